import { types } from "../deno/native_types.ts";
import { cleanMessage, quotesCell } from "../code/generated_names.ts";
import { messageOf, UserError } from "../base/errors.ts";
import { readWithRetry, resumed, type Soon } from "../shield/shield.ts";
import { currentFormat } from "./formats.ts";
import { builtinAncestor, contentOf } from "./builtins.ts";
import {
  BUILTIN_CLASSES,
  className,
  ERROR_CLASSES,
  isBuiltin,
  isObjectPrototype,
  OBJECT_CREATE,
  prototypesOf,
} from "./classes.ts";
import { Deferred, type ShortForm } from "./forms/form.ts";
import * as hidden from "./hidden_state.ts";
import { ownKeys, readProperty, withoutIndexes } from "./own_keys.ts";
import {
  type Field,
  type Identity,
  MAX_DEPTH,
  MAX_SIZE,
  numberTree,
  type ObjectNode,
  type SymbolNode,
  symbolTree,
  tooDeep,
  tooLarge,
  type Tree,
} from "./tree.ts";
import { markOrdered } from "./marked.ts";
import { Marked, Placeholder } from "./placeholders.ts";
import { essentialKeys } from "./forms/packages.ts";
import { proxiedCollection, shortFormOf } from "./forms/short_forms.ts";
import { memberCode, uncheckedParts } from "./unchecked.ts";

/** How to read a value. */
export interface ReadOptions {
  /** Read placeholders as placeholders. Only for an expected value. */
  placeholders?: boolean;
  /** Save an unreadable top-level value as a tag, instead of refusing it. */
  allowUnreadable?: boolean;
  /** Also warn of each visible part that is not compared. */
  notesUnchecked?: boolean;
  /** What advice calls the value, in place of `_`. Empty if no expression gives it. */
  code?: string;
  /** Share one of these between two readings, to tell apart things that have the same name. */
  identities?: Map<unknown, Identity>;
  /** Collects the parts to await; see {@link afterLoading}. Without it, such a value is refused. */
  loads?: Load[];
}

/** Awaits one part of a value, and puts it in the tree. */
export type Load = () => Promise<void>;

/** A value as it was read. A `format` older than this one would compare less of it. */
export interface Reading {
  tree: Tree;
  warnings: string[];
  format: number;
}

/** Calls `finish` once the trees are complete: at once, if there is nothing to await. */
export function afterLoading<T>(loads: Load[], finish: () => T): Soon<T> {
  if (loads.length === 0) return finish();
  return resumed(Promise.all(loads.map((load) => load()))).then(finish);
}

/** Reads a live value. Throws a `UserError` if it is unreadable or beyond a limit. */
export function toTree(value: unknown, options: ReadOptions = {}): Reading {
  try {
    return readWithRetry(() => {
      const reader = new Reader(options), tree = reader.read(value);
      return { tree, warnings: [...reader.warnings.values()], format: reader.format };
    });
  } catch (error) {
    if (error instanceof UserError) throw error;
    throw new UserError(`Cannot read the value: ${messageOf(error)}`);
  }
}

const UNDEFINED: Tree = { kind: "undefined" };
const HOLE: Tree = { kind: "hole" };
const EXPOSE = "give its class a toJSON() or getters, or test what its methods return";
const MIN_CACHED_SIZE = 256;
const MAX_WARNINGS = 10;

class Reader {
  readonly warnings = new Map<string, string>();
  format = 1;
  /** The object at each level of the tree; `undefined` for the level of a built-in's content. */
  readonly #open: (object | undefined)[] = [];
  /** The keys that lead to the part being read; `undefined` for a step that has no expression. */
  readonly #path: (PropertyKey | undefined)[] = [];
  /** Large parts already read, so that a value shared many times over is refused at once. */
  readonly #known = new Map<object, { tree: Tree; size: number; height: number }>();
  /** A lower bound on the bytes that the saved form takes. */
  #size = 0;
  #depth = 0;
  #deepest = 0;
  #cycles = 0;

  constructor(private readonly options: ReadOptions) {}

  read(value: unknown): Tree {
    this.#spend(typeof value === "string" ? value.length + 2 : 2);
    switch (typeof value) {
      case "string":
        // Code may have copied a message from an error that no `catch` had tidied.
        return quotesCell(value) && currentFormat() >= 3 ? cleanMessage(value) : value;
      case "boolean":
        return value;
      case "number":
        return numberTree(value);
      case "undefined":
        return UNDEFINED;
      case "bigint":
        // Decimal digits are slow to find, so the size is first checked in hexadecimal.
        this.#spend(value.toString(16).length - 1);
        return { kind: "bigint", text: String(value) };
      case "symbol":
        return this.#symbol(value);
      case "function": {
        this.#unreadable(value, "a function", hidden.adviceIfUnreadable(value)!);
        const name = typeof value.name === "string" ? value.name : "";
        return { kind: "function", name, ...this.#identify(value) };
      }
      default:
        return value === null ? null : this.#reference(value as object);
    }
  }

  #symbol(value: symbol): SymbolNode {
    this.#spend(value.description?.length ?? 0);
    const node = symbolTree(value);
    return node.scope === "unique" ? { ...node, ...this.#identify(value) } : node;
  }

  #reference(value: object): Tree {
    if (Placeholder.is(value) || Marked.is(value)) {
      if (!this.options.placeholders) {
        return this.#opaque(value, "it belongs in the expected value, as in _eql(_any(String))");
      }
      if (Marked.is(value)) {
        const content = this.read(value.content);
        if (value.mark === "ordered") return markOrdered(content);
        return { ...content as ObjectNode, partial: true };
      }
      const { node, classPrototype } = value;
      return classPrototype ? { ...node, ...this.#identifyClass(classPrototype) } : node;
    }
    const level = this.#open.lastIndexOf(value);
    if (level >= 0) {
      this.#cycles++;
      this.#spend(2 * this.#depth);
      return { kind: "cycle", up: this.#open.length - level };
    }
    const known = this.#known.get(value);
    if (known) {
      this.#spend(known.size);
      this.#reach(this.#depth + known.height);
      return known.tree;
    }
    const size = this.#size, cycles = this.#cycles, deepest = this.#deepest;
    this.#deepest = 0;
    this.#reach(++this.#depth);
    this.#open.push(value);
    const tree = this.#object(value);
    this.#open.pop();
    this.#depth--;
    if (cycles === this.#cycles && this.#size - size > MIN_CACHED_SIZE) {
      const height = this.#deepest - this.#depth;
      this.#known.set(value, { tree, size: this.#size - size, height });
    }
    this.#deepest = Math.max(deepest, this.#deepest);
    return tree;
  }

  #object(value: object): Tree {
    const { identities, placeholders } = this.options;
    // A literal in an expected value means just what it says.
    const short = shortFormOf(
      value,
      (rule, kind) => rule.isForSavingOnly ? !identities : !(placeholders && kind === "plain"),
    );
    if (short) {
      if (!short.rule.isOnlyClearer) this.format = Math.max(this.format, short.rule.since);
      return this.#unaddressed(() => this.#shortNode(value, short));
    }
    const prototype = Object.getPrototypeOf(value);
    // A query of Prisma's is a plain object until it is awaited.
    const isQuery = "then" in value && "catch" in value && hidden.adviceIfUnreadable(value);
    if (isObjectPrototype(prototype) && !Array.isArray(value) && !isQuery) {
      const node: ObjectNode = { kind: "object", fields: this.#fields(value, ownKeys(value)) };
      if (types.isArgumentsObject(value)) node.name = "Arguments";
      else this.#noteUnchecked(value, []);
      return node;
    }
    const isArray = Array.isArray(value);
    if (!isArray && hidden.adviceIfUnreadable(value)) {
      return this.#opaque(value, hidden.adviceIfUnreadable(value, this.#code())!);
    }

    const content = isArray ? undefined : contentOf(value);
    const held = proxiedCollection(value) ?? value;
    const builtin = isArray
      ? "Array"
      : content?.name ?? (types.isMap(held) ? "Map" : types.isSet(held) ? "Set" : undefined);
    const length = isArray ? value.length : content && "items" in content && content.items.length;
    if (length && this.#size + 2 * length > MAX_SIZE) throw tooLarge();
    const isIndexed = isArray || types.isTypedArray(value) || builtin === "String";
    const keys = isIndexed ? withoutIndexes(ownKeys(value)) : ownKeys(value);
    if (content && "text" in content) keys.push(...(content.extras ?? []).map(([key]) => key));

    const readContent = (): Tree => {
      if (isArray) return this.#collection(held);
      if (!content) return this.#unaddressed(() => this.#collection(held));
      const { name } = content;
      if ("text" in content) return { kind: "text", name, text: this.read(content.text) as string };
      return { kind: "list", name, items: Array.from(content.items, (item) => this.read(item)) };
    };
    if (builtin === className(prototype) && keys.length === 0) {
      this.#noteUnchecked(value, keys);
      return readContent();
    }
    if (builtin === undefined) return this.#instance(value, keys);
    this.#open.push(undefined);
    const state = readContent();
    this.#open.pop();
    return this.#instance(value, keys, state);
  }

  #shortNode(value: object, form: ShortForm): Tree {
    const { name, fields = {}, notes = [] } = form;
    const node: ObjectNode = { kind: "object", ...this.#classOf(value), fields: [] };
    if (name !== undefined && name !== node.name) {
      node.parents = [{ name: node.name!, id: node.id }, ...node.parents ?? []];
      Object.assign(node, { name, id: undefined });
    }
    if ("state" in form) node.state = this.read(form.state);
    node.fields = Object.entries(fields).map(([key, part]) =>
      part instanceof Deferred ? this.#defer(node, key, part) : this.#fields(fields, [key])[0]
    );
    if (this.options.notesUnchecked) { for (const note of notes) this.#warn(note, note); }
    return node;
  }

  #defer(node: ObjectNode, key: string, { load }: Deferred): Field {
    const field: Field = [key, HOLE];
    const { loads } = this.options;
    if (!loads) {
      throw new UserError(`The value's ${key} has to be awaited, which is not possible here`);
    }
    const fill = (part: unknown): void => {
      if (part === undefined) node.fields.splice(node.fields.indexOf(field), 1);
      else field[1] = this.#unaddressed(() => this.read(part));
    };
    loads.push(() => resumed(load()).then(fill));
    return field;
  }

  #classOf(value: object): Pick<ObjectNode, "name" | "id" | "parents"> {
    const prototype = Object.getPrototypeOf(value), name = className(prototype);
    const parents = prototypesOf(value).slice(1)
      .map((up) => ({ name: className(up), ...this.#identifyClass(up) }));
    this.#spend(name.length);
    return {
      name,
      ...name !== OBJECT_CREATE && this.#identifyClass(prototype),
      ...parents.length > 0 && { parents },
    };
  }

  #collection(value: object): Tree {
    if (Array.isArray(value)) {
      const items: Tree[] = [];
      for (let index = 0, { length } = value; index < length; index++) {
        if (Object.hasOwn(value, index)) items.push(this.#property(value, index));
        else {
          this.#spend(2);
          items.push(HOLE);
        }
      }
      return items;
    }
    if (types.isSet(value)) {
      const members = Array.from(Set.prototype.values.call(value), (member) => this.read(member));
      return { kind: "set", members };
    }
    const entries = Map.prototype.entries.call(value);
    return { kind: "map", entries: Array.from(entries, ([k, v]) => [this.read(k), this.read(v)]) };
  }

  #instance(value: object, keys: (string | symbol)[], state?: Tree): Tree {
    const chain = prototypesOf(value);
    const name = className(Object.getPrototypeOf(value));
    const ancestor = builtinAncestor(value);
    const isError = types.isNativeError(value) || ERROR_CLASSES.has(ancestor ?? "");
    if (ancestor && state === undefined && !isError) {
      const advice = `it is a proxy or an imitation, so copy it into a real ${ancestor}`;
      return this.#opaque(value, advice);
    }
    if (isError) {
      keys = ["name", "message", ...Object.getOwnPropertyNames(value), ...keys]
        .filter((key) => key !== "stack");
      if (!this.options.placeholders) keys = essentialKeys(value, keys);
    }
    const ownClasses = chain.filter((prototype) => !isBuiltin(prototype));
    const isPrivate = ownClasses.some(hidden.hasPrivateState);
    if (name === OBJECT_CREATE) state ??= this.read(chain[0]);
    else if (isPrivate || (keys.length === 0 && state === undefined && chain.length > 0)) {
      const description = hidden.selfDescription(value);
      const shown = [...hidden.getterNames(ownClasses), ...Object.getOwnPropertyNames(value)]
        .filter((key) => !(isError && key === "stack") && !keys.includes(key))
        .filter((key) => state === undefined || !Object.hasOwn(value, key))
        .filter((key) => !hidden.makesEndlessInstances(value, key, this.#open));
      if (isPrivate && description === undefined && shown.length === 0) {
        if (keys.length === 0 && state === undefined) return this.#opaque(value, EXPOSE);
        const warning = `The private state of ${name}${this.#place()} is not compared: ${EXPOSE}.`;
        if (!this.options.notesUnchecked) this.#warn(name, warning);
      }
      keys = [...keys, ...shown];
      if (description !== undefined) {
        if (state === undefined) state = this.#unaddressed(() => this.read(description));
        else keys.push(DESCRIPTION);
      }
    }
    this.#noteUnchecked(value, keys);
    const fields = this.#fields(value, [...new Set(keys)]);
    if (isError && typeof fields[1][1] === "string") fields[1][1] = cleanMessage(fields[1][1]);
    const node: ObjectNode = { kind: "object", ...this.#classOf(value), fields };
    if (state !== undefined) node.state = state;
    return node;
  }

  #fields(owner: object, keys: (string | symbol)[]): Field[] {
    return keys.map((key) => [this.read(key) as Field[0], this.#property(owner, key)]);
  }

  #property(owner: object, key: PropertyKey): Tree {
    let value: unknown;
    try {
      value = key === DESCRIPTION ? hidden.selfDescription(owner) : readProperty(owner, key);
    } catch (error) {
      const name = `getter that throws ${cleanMessage(messageOf(error))}`;
      this.#warn(name, `The getter ${String(key)}${this.#place()} throws; only that is compared.`);
      return { kind: "opaque", name };
    }
    this.#path.push(key);
    const tree = this.read(value);
    this.#path.pop();
    return tree;
  }

  #opaque(value: object, advice: string): Tree {
    const tag = Reflect.get(value, Symbol.toStringTag);
    const named = className(Object.getPrototypeOf(value));
    const name = named === OBJECT_CREATE && typeof tag === "string" ? tag : named;
    this.#unreadable(value, `${/^[AEIO]/i.test(name) ? "an" : "a"} ${name}`, advice);
    return { kind: "opaque", name, ...this.#identify(value) };
  }

  #unreadable(value: object, what: string, advice: string): void {
    if ((this.#open[0] ?? value) !== value) {
      this.#warn(what, `Cannot read ${what}${this.#place()}; only its name is saved (${advice}).`);
    } else if (!this.options.allowUnreadable) {
      throw new UserError(`Cannot test ${what}, as its content cannot be read: ${advice}.`);
    }
  }

  #warn(topic: string, warning: string): void {
    if (this.warnings.size < MAX_WARNINGS && !this.warnings.has(topic)) {
      this.warnings.set(topic, warning);
    }
  }

  #noteUnchecked(value: object, compared: PropertyKey[]): void {
    if (!this.options.notesUnchecked) return;
    // The items of a list tend to be alike, and one note does for them all.
    for (const note of uncheckedParts(value, compared, this.#code())) {
      this.#warn(note.replace(/( at _\S*)? (is|are) not compared.*/, ""), note);
    }
  }

  /** Reads a part that no expression leads to, such as a member of a Set. */
  #unaddressed(read: () => Tree): Tree {
    this.#path.push(undefined);
    const tree = read();
    this.#path.pop();
    return tree;
  }

  /** An expression for the part being read, if there is a short one. */
  #code(): string | undefined {
    const code = this.#path.reduce<string | undefined>(
      (outer, key) => key === undefined ? undefined : memberCode(outer, key),
      (this.options.code ?? "_") || undefined,
    );
    return code && code.length < 200 ? code : undefined;
  }

  #place(): string {
    const code = this.#path.length > 0 && this.#code();
    return code ? ` at ${code}` : "";
  }

  /** A built-in is identified by its name, so that it equals the same class of another realm. */
  #identifyClass(prototype: object): { id?: Identity } {
    const name = className(prototype);
    return this.#identify(BUILTIN_CLASSES.has(name) ? name : prototype);
  }

  #identify(thing: unknown): { id?: Identity } {
    const { identities } = this.options;
    return identities ? { id: identities.getOrInsert(thing, identities.size) } : {};
  }

  #spend(bytes: number): void {
    if ((this.#size += bytes) > MAX_SIZE) throw tooLarge();
  }

  #reach(depth: number): void {
    if (depth > MAX_DEPTH) throw tooDeep();
    this.#deepest = Math.max(this.#deepest, depth);
  }
}

/** The key for a self-description where a built-in's content already fills `state`. */
const DESCRIPTION = Symbol.for("irt.description");
