import { UserError } from "../../../shared/base/errors.ts";
import {
  ERROR_CLASSES,
  LIST_CLASSES,
  RESERVED_TAGS,
  TEXT_CLASSES,
} from "../../../shared/value/classes.ts";
import { fromTree } from "../../../shared/value/from_tree.ts";
import { isTree } from "../../../shared/value/is_tree.ts";
import {
  type Entry,
  type Field,
  isNode,
  numberTree,
  type ObjectNode,
  type Tree,
} from "../../../shared/value/tree.ts";
import { markOrdered } from "../../../shared/value/marked.ts";
import { matching, near } from "../../../shared/value/placeholders.ts";
import { toTree } from "../../../shared/value/to_tree.ts";

/** The meaning of a bare scalar in YAML's core schema. */
export function plainScalar(text: string): Tree {
  if (/^(?:|~|null|Null|NULL)$/.test(text)) return null;
  if (/^(?:true|True|TRUE)$/.test(text)) return true;
  if (/^(?:false|False|FALSE)$/.test(text)) return false;
  if (/^\.(?:nan|NaN|NAN)$/.test(text)) return numberTree(NaN);
  if (/^[-+]?\.(?:inf|Inf|INF)$/.test(text)) return numberTree(text[0] === "-" ? -1 / 0 : 1 / 0);
  const isNumber = /^(?:[-+]?(?:\.\d+|\d+(?:\.\d*)?)(?:[eE][-+]?\d+)?|0o[0-7]+|0x[\da-fA-F]+)$/;
  return isNumber.test(text) ? numberTree(Number(text)) : text;
}

/** The meaning of a tagged scalar. `text` is `undefined` where nothing follows the tag. */
export function taggedScalar(tag: string, given: string | undefined): Tree {
  const text = given ?? "";
  if (TEXT_CLASSES.has(tag)) {
    const node: Tree = { kind: "text", name: tag, text };
    return text.includes("<secret:") ? node : toTree(fromTree(node)).tree;
  }
  switch (tag) {
    case "!str":
      return text;
    case "!null":
    case "!bool":
    case "!int":
    case "!float":
      return plainScalar(text);
    case "undefined":
    case "hole":
      if (text) throw new UserError(`!${tag} takes no value`);
      return { kind: tag };
    case "bigint":
      if (!/^-?\d+$/.test(text)) throw new UserError("!bigint needs digits, as in !bigint 12");
      return { kind: "bigint", text: String(BigInt(text)) };
    case "symbol":
      return { kind: "symbol", scope: "unique", ...(given === undefined ? {} : { text }) };
    case "symbol.for":
      return { kind: "symbol", scope: "registered", text };
    case "symbol.known":
      return checked({ kind: "symbol", scope: "known", text }, `there is no Symbol.${text}`);
    case "function":
    case "opaque":
      return { kind: tag, name: text };
    case "any": {
      const [, name, label] = /^(.*?)(?: (u?id\d+))?$/s.exec(text)!;
      const node: Tree = { kind: "any", name, ...label && { label } };
      return checked(node, "!any needs a class, as in !any String");
    }
    case "match": {
      const [, source = text, flags] = /^\/(.+)\/([dgimsuvy]*)$/s.exec(text) ?? [];
      if (!text) throw new UserError("!match needs a pattern, as in !match ^id-");
      return matching(new RegExp(source, flags)).node;
    }
    default:
      throw misplaced(tag, "a single value");
  }
}

/** The meaning of a list with this tag, or none. */
export function taggedList(tag: string | undefined, items: Tree[]): Tree {
  if (tag === undefined || tag === "!seq") return items;
  if (tag === "ordered") return markOrdered(items);
  if (items.some(isHole)) throw misplacedHole();
  if (tag === "Set") return { kind: "set", members: items };
  if (LIST_CLASSES.has(tag)) {
    const list: Tree = { kind: "list", name: tag, items };
    return checked(list, `!${tag} cannot hold a cycle`);
  }
  if (tag !== "near") throw misplaced(tag, "a list");
  if (items.length !== 2) throw new UserError("!near needs two numbers, as in !near [1.5, 0.01]");
  const numbers = items.map((n) => isNode(n) && n.kind === "number" ? Number(n.text) : n);
  return near(numbers[0], numbers[1]).node;
}

/** The meaning of a mapping with this tag, or none. `state` is what stood under the `=` key. */
export function taggedMapping(tag: string | undefined, entries: Entry[], state?: Tree): Tree {
  if (isHole(state) || entries.some((entry) => entry.some(isHole))) throw misplacedHole();
  if (tag === "ordered") {
    if (state === undefined) return markOrdered(taggedMapping(undefined, entries));
    if (entries.length > 0) throw new UserError("!ordered takes either keys, or one value under =");
    return markOrdered(state);
  }
  if (tag === "partial") {
    if (entries.length === 0 || state !== undefined) {
      throw new UserError("!partial needs some keys");
    }
    return { ...taggedMapping(undefined, entries) as ObjectNode, partial: true };
  }
  if (tag === "Map" && state === undefined) return { kind: "map", entries };
  const isPlain = tag === undefined || tag === "!map" || (tag === "Object" && state === undefined);
  if (!isPlain && (tag.startsWith("!") || RESERVED_TAGS.has(tag))) {
    throw misplaced(tag, "a mapping");
  }
  if (entries.some(([key]) => typeof key !== "string" && !(isNode(key) && key.kind === "symbol"))) {
    throw new UserError("an object's key must be a string or a symbol; for other keys use !Map");
  }
  const fields = entries as Field[];
  if (isPlain) return { kind: "object", fields };
  if (ERROR_CLASSES.has(tag) && !fields.some(([key]) => key === "name")) {
    fields.unshift(["name", tag]);
  }
  const node: ObjectNode = { kind: "object", name: tag, fields };
  return state === undefined ? node : { ...node, state };
}

/** Whether a tree is a hole in an array. */
export function isHole(tree: Tree | undefined): boolean {
  return isNode(tree) && tree.kind === "hole";
}

/** The error for a hole outside an array. */
export function misplacedHole(): UserError {
  return new UserError("!hole can only be an item of an array");
}

function checked(tree: Tree, complaint: string): Tree {
  if (!isTree(tree)) throw new UserError(complaint);
  return tree;
}

function misplaced(tag: string, shape: string): UserError {
  const isKnown = RESERVED_TAGS.has(tag) || TEXT_CLASSES.has(tag) || LIST_CLASSES.has(tag) ||
    tag === "Set" || tag === "Map";
  if (isKnown) return new UserError(`!${tag} cannot be used on ${shape}`);
  const hint = "a class's tag stands before its fields";
  return new UserError(`unknown tag !${tag} before ${shape} (${hint})`);
}
