import { indentAt } from "../../../shared/base/lines.ts";
import { type AstNode, dottedName, unwrapTypes } from "../../compiler/syntax/ast.ts";
import { quote, quoteLike } from "../../compiler/saved_forms/quote.ts";
import type { SourceOptions } from "../../compiler/saved_forms/literal.ts";
import { toLiteral } from "../../compiler/saved_forms/to_assertion.ts";
import { type Entry, isNode, type Tree } from "../../../shared/value/tree.ts";
import { isPartial, markOrdered } from "../../../shared/value/marked.ts";
import { alignItems } from "../../compiler/saved_forms/align.ts";
import { type Globals, isLiteral } from "../../compiler/syntax/saved_value.ts";
import { applyPatches, shifted } from "../../run/files/edited_file.ts";
import type { Patch } from "../../run/files/moved_patches.ts";
import { isPlainList, type ListChange, listPatches } from "./list_patches.ts";

function isSame(a: Tree, b: Tree): boolean {
  return a === b || (typeof a === "object" && JSON.stringify(a) === JSON.stringify(b));
}

function plainFields(tree: Tree): Entry[] | undefined {
  const isPlain = isNode(tree) && tree.kind === "object" && tree.name === undefined &&
    tree.state === undefined;
  return isPlain ? tree.fields : undefined;
}

function primitiveOf(node: AstNode | null | undefined): unknown {
  return node?.type === "Literal" && !node.regex && !node.bigint ? node.value : undefined;
}

function keyOf({ key, computed }: AstNode): string | undefined {
  if (!key) return undefined; // A spread.
  const name = !computed && key.type === "Identifier" ? key.name : primitiveOf(key);
  return name === undefined || (name === "__proto__" && !computed) ? undefined : String(name);
}

/** A literal whose items are found by key. */
interface Keyed {
  list: AstNode;
  items: AstNode[];
  keyOf(item: AstNode): unknown;
  valueOf(item: AstNode): AstNode;
  write(entry: Entry, indent: string): string | undefined;
}

/** Changes a literal from one value to another, and leaves the parts that stay as they are written. */
export class LiteralPatcher {
  constructor(private readonly text: string, private readonly options: SourceOptions & Globals) {}

  /** Returns `undefined` if the literal has to be replaced whole. */
  inside(wrapped: AstNode, from: Tree, to: Tree): Patch[] | undefined {
    const node = unwrapTypes(wrapped);
    const { start, end, type } = node;
    const isSingleQuoted = type === "Literal" && this.text[start] === "'";
    if (isSingleQuoted && typeof to === "string" && !to.includes("\n")) {
      return [{ start, end, text: quoteLike("'", to, this.options.asciiOnly) }];
    }
    if (type === "CallExpression" && node.callee.name === "_ordered" && Object(to) === to) {
      // Items are patched by key, which would keep their old order.
      if (!isLiteral(node, this.options)) return undefined;
      const [{ start, end }] = node.arguments;
      const text = this.#write(markOrdered(to, false), indentAt(this.text, start));
      return text === undefined ? undefined : [{ start, end, text }];
    }
    if (type === "ArrayExpression" && Array.isArray(from) && Array.isArray(to)) {
      return this.#inOrder(node, from, to);
    }
    const [before, after] = [plainFields(from), plainFields(to)];
    const isStillPartial = isPartial(from) === isPartial(to);
    if (type === "CallExpression" && node.callee.name === "_partial" && isStillPartial) {
      return this.inside(node.arguments[0], from, to);
    }
    if (type === "ObjectExpression" && before && after && isStillPartial) {
      return this.#byKey(before, after, {
        list: node,
        items: node.properties,
        keyOf,
        valueOf: (property) => property.value,
        write: (entry, indent) => this.#property(entry, indent),
      });
    }
    const list = type === "NewExpression" ? node.arguments[0] : undefined;
    if (list?.type !== "ArrayExpression" || !isNode(from) || !isNode(to)) return undefined;
    if (from.kind === "list" && to.kind === "list" && to.name === dottedName(node.callee)) {
      return to.name.endsWith("Array") ? this.#inOrder(list, from.items, to.items) : undefined;
    }
    if (from.kind === "map" && to.kind === "map") {
      return this.#byKey(from.entries, to.entries, {
        list,
        items: list.elements,
        keyOf: (pair) => pair.elements?.[1] ? primitiveOf(pair.elements[0]) : undefined,
        valueOf: (pair) => pair.elements[1],
        write: (entry, indent) => this.#write(entry, indent),
      });
    }
    if (from.kind !== "set" || to.kind !== "set") return undefined;
    const entries = (members: Tree[]): Entry[] => members.map((member) => [member, member]);
    return this.#byKey(entries(from.members), entries(to.members), {
      list,
      items: list.elements,
      keyOf: primitiveOf,
      valueOf: (member) => member,
      write: ([member], indent) => this.#write(member, indent),
    });
  }

  #part(node: AstNode, from: Tree, to: Tree): Patch[] | undefined {
    if (isSame(from, to)) return [];
    const patches = this.inside(node, from, to);
    if (patches || !isLiteral(node, this.options)) return patches;
    const { start, end } = unwrapTypes(node);
    const text = this.#write(to, indentAt(this.text, start));
    return text === undefined ? undefined : [{ start, end, text }];
  }

  /** A hole has no text, and cannot be put in on its own. */
  #write(tree: Tree, indent: string): string | undefined {
    return toLiteral(tree, { ...this.options, indent }) || undefined;
  }

  #property([key, value]: Entry, indent: string): string | undefined {
    const written = this.#write(value, indent);
    if (typeof key !== "string" || key === "__proto__") {
      const name = this.#write(key, indent);
      return name && written && `[${name}]: ${written}`;
    }
    const name = /^[A-Za-z_$][\w$]*$/.test(key) ? key : quote(key, this.options.asciiOnly);
    return written && `${name}: ${written}`;
  }

  #inOrder(list: AstNode, from: Tree[], to: Tree[]): Patch[] | undefined {
    const items: AstNode[] = list.elements;
    if (items.length !== from.length || !isPlainList(this.text, list, items)) return undefined;
    if (to.length === 0 || items.some(({ type }) => type === "SpreadElement")) return undefined;
    const origins = alignItems(from, to), staying = longestRisingRun(origins);
    const change: ListChange = { items, removed: new Set(items), added: new Map() };
    const changed: Patch[] = [];
    let after: AstNode | undefined;
    for (const [at, origin] of origins.entries()) {
      const item: AstNode | undefined = items[origin];
      const patches = item ? this.#part(item, from[origin], to[at]) : [];
      if (!patches) return undefined;
      if (staying.has(origin)) {
        change.removed.delete(after = item);
        for (const patch of patches) changed.push(patch);
        continue;
      }
      const code = item
        ? patchedSource(this.text, item, patches).replace(/\r\n?/g, "\n")
        : this.#write(to[at], indentAt(this.text, (after ?? items[0]).start));
      if (code === undefined) return undefined;
      change.added.getOrInsert(after, []).push({ code, movedFrom: item });
    }
    const paired = new Set(origins), gone = items.filter((_, at) => !paired.has(at));
    return after && this.#mayRemove(gone)
      ? [...changed, ...listPatches(this.text, change)]
      : undefined;
  }

  /** Code that the user wrote is never deleted. */
  #mayRemove(items: AstNode[]): boolean {
    return items.every((item) => isLiteral(item, this.options));
  }

  #byKey(from: Entry[], to: Entry[], literal: Keyed): Patch[] | undefined {
    const { list, items } = literal;
    if (items.length !== from.length || !isPlainList(this.text, list, items)) return undefined;
    const [before, wanted] = [new Map<unknown, Tree>(from), new Map<unknown, Tree>(to)];
    const keys = new Map(items.map((item) => [literal.keyOf(item), item]));
    if (keys.size !== items.length || wanted.size !== to.length) return undefined;
    if (![...keys.keys()].every((key) => before.has(key))) return undefined;
    const kept = [...keys].filter(([key]) => wanted.has(key));
    const after = kept.at(-1)?.[1];
    if (!after) return undefined;
    const indent = indentAt(this.text, after.start);
    const added = to.filter(([key]) => !keys.has(key)).map((entry) => literal.write(entry, indent));
    const changed = kept.map(([key, item]) =>
      this.#part(literal.valueOf(item), before.get(key)!, wanted.get(key)!)
    );
    const removed = items.filter((item) => !wanted.has(literal.keyOf(item)));
    if (changed.includes(undefined) || added.includes(undefined)) return undefined;
    if (!this.#mayRemove(removed)) return undefined;
    const moves = listPatches(this.text, {
      items,
      removed: new Set(removed),
      added: new Map(added.length > 0 ? [[after, added.map((code) => ({ code: code! }))]] : []),
    });
    return [...(changed as Patch[][]).flat(), ...moves];
  }
}

/** The source of a node, with patches that are placed by their offsets in the whole text. */
export function patchedSource(text: string, { start, end }: AstNode, patches: Patch[]): string {
  return applyPatches(text.slice(start, end), shifted(patches, -start));
}

/** The most indexes that are already in order, ignoring -1. Those items need not move. */
function longestRisingRun(indexes: number[]): Set<number> {
  const tails: number[] = [], previous = new Map<number, number | undefined>();
  for (const index of indexes.filter((each) => each >= 0)) {
    const length = tails.findLastIndex((tail) => tail < index) + 1;
    previous.set(tails[length] = index, tails[length - 1]);
  }
  const run = new Set<number>();
  for (let at = tails.at(-1); at !== undefined; at = previous.get(at)) run.add(at);
  return run;
}
