import { UserError } from "../base/errors.ts";

/**
 * A value as plain data that survives JSON exactly. Strings, booleans, `null`, ordinary numbers
 * and plain arrays stand for themselves; everything else is a node.
 */
export type Tree = string | number | boolean | null | Tree[] | TreeNode;

/** Every tree that is not its own JSON form. */
export type TreeNode =
  | { kind: "undefined" }
  | { kind: "hole" }
  | { kind: "number"; text: "NaN" | "Infinity" | "-Infinity" | "-0" }
  | { kind: "bigint"; text: string }
  | SymbolNode
  /** A value that cannot be read. Only its name, or that of its class, is compared. */
  | { kind: "function" | "opaque"; name: string; id?: Identity }
  /** A built-in whose whole state is a text, such as a Date. */
  | { kind: "text"; name: string; text: string }
  /** A built-in whose whole state is a list of simple items, such as a typed array. */
  | { kind: "list"; name: string; items: Tree[] }
  | { kind: "set"; members: Tree[]; ordered?: boolean }
  | { kind: "map"; entries: Entry[]; ordered?: boolean }
  | ObjectNode
  /** A cycle: the enclosing array, set, map or object that is `up` levels out (1 is the parent). */
  | { kind: "cycle"; up: number }
  | PlaceholderNode;

/** Tells apart classes, symbols or functions that share a name. It is never saved. */
export type Identity = number;

/** A symbol: made by `Symbol()`, by `Symbol.for()`, or a member of `Symbol`. */
export interface SymbolNode {
  kind: "symbol";
  scope: "unique" | "registered" | "known";
  text?: string;
  id?: Identity;
}

/** A plain object (it has no `name`), an instance, or a built-in that has fields of its own. */
export interface ObjectNode {
  kind: "object";
  name?: string;
  id?: Identity;
  /** The classes it inherits from. They count for `_any` alone, and are not saved. */
  parents?: { name: string; id?: Identity }[];
  /** What it holds apart from its fields: a built-in's content, or a view of private state. */
  state?: Tree;
  fields: Field[];
  /** Set in an expected value where order counts. All that is inside it has this too. */
  ordered?: boolean;
  /** Set in an expected value that ignores the class and the other keys. */
  partial?: boolean;
}

/** A placeholder in an expected value, such as `_any(String)`. */
export type PlaceholderNode =
  & (
    | { kind: "any"; name: string; id?: Identity; label?: string }
    | { kind: "match"; source: string; flags: string }
    | { kind: "near"; value: number; tolerance: number }
  )
  /** Set where the value fits, but is not the id that its label stands for. */
  & { hasWrongId?: boolean };

/** A property of an object. */
export type Field = [key: string | SymbolNode, value: Tree];

/** An entry of a Map. */
export type Entry = [key: Tree, value: Tree];

/** The most levels that a value may nest. */
export const MAX_DEPTH = 500;

/** The most levels that a tree may nest: an object and its `state` are two levels of one value. */
export const MAX_TREE_DEPTH = 2 * MAX_DEPTH + 2;

/** The most bytes that a saved value may take. */
export const MAX_SIZE = 8 * 1024 * 1024;

/** The error for a value beyond {@link MAX_SIZE}. */
export function tooLarge(): UserError {
  return new UserError(
    "The value is too large: a saved value may take 8 MiB. Test a part of it, or its length or hash.",
  );
}

/** The error for a value beyond {@link MAX_DEPTH}. */
export function tooDeep(): UserError {
  return new UserError(
    `The value is nested too deeply: a saved value may have ${MAX_DEPTH} levels. Test a part of it.`,
  );
}

/** Whether a tree is a node, and not its own JSON form. */
export function isNode(tree: Tree | undefined): tree is TreeNode {
  return typeof tree === "object" && tree !== null && !Array.isArray(tree);
}

/** Whether a tree is a placeholder. */
export function isPlaceholder(tree: Tree): tree is PlaceholderNode {
  return isNode(tree) && (tree.kind === "any" || tree.kind === "match" || tree.kind === "near");
}

/** Whether a tree is an object, of any class. */
export function isObjectNode(tree: Tree | undefined): tree is ObjectNode {
  return isNode(tree) && tree.kind === "object";
}

/** The parts of a tree. A field or an entry is one part: a list of its key and its value. */
export function childrenOf(tree: Tree): Tree[] {
  if (!isNode(tree)) return Array.isArray(tree) ? tree : [];
  if (tree.kind === "object") {
    return tree.state === undefined ? tree.fields : [tree.state, ...tree.fields];
  }
  if (tree.kind === "list") return tree.items;
  return tree.kind === "set" ? tree.members : tree.kind === "map" ? tree.entries : [];
}

/** A copy of a tree, with each of {@link childrenOf} changed. */
export function mapChildren(tree: Tree, change: (child: Tree) => Tree): Tree {
  const parts = childrenOf(tree).map((child) => change(child));
  if (!isNode(tree)) return Array.isArray(tree) ? parts : tree;
  if (tree.kind === "object") {
    const state = tree.state === undefined ? {} : { state: parts.shift() };
    return { ...tree, ...state, fields: parts as Field[] };
  }
  if (tree.kind === "list") return { ...tree, items: parts };
  if (tree.kind === "set") return { ...tree, members: parts };
  return tree.kind === "map" ? { ...tree, entries: parts as Entry[] } : tree;
}

/** Whether a tree, or a part of it at any depth, passes a test. */
export function hasPart(tree: Tree, test: (part: Tree) => boolean): boolean {
  if (test(tree)) return true;
  if (typeof tree !== "object") return false;
  for (const child of childrenOf(tree)) if (hasPart(child, test)) return true;
  return false;
}

/** The tree of a number. */
export function numberTree(value: number): Tree {
  if (Object.is(value, -0)) return { kind: "number", text: "-0" };
  if (Number.isFinite(value)) return value;
  return { kind: "number", text: String(value) as "NaN" | "Infinity" | "-Infinity" };
}

/** The class of the value that a tree stands for, as `_any` names it. */
export function classOf(tree: Tree): string | undefined {
  if (tree === null) return undefined;
  if (typeof tree === "string") return "String";
  if (typeof tree === "number") return "Number";
  if (typeof tree === "boolean") return "Boolean";
  if (Array.isArray(tree)) return "Array";
  switch (tree.kind) {
    case "object":
      return tree.name ?? "Object";
    case "opaque":
    case "text":
    case "list":
      return tree.name;
    default:
      return CLASS_OF_KIND[tree.kind];
  }
}

const CLASS_OF_KIND: Partial<Record<TreeNode["kind"], string>> = {
  number: "Number",
  bigint: "BigInt",
  symbol: "Symbol",
  function: "Function",
  set: "Set",
  map: "Map",
};

/** The tree of a symbol, without its identity. */
export function symbolTree(value: symbol): SymbolNode {
  const text = value.description;
  if (Symbol.keyFor(value) !== undefined) return { kind: "symbol", scope: "registered", text };
  if (text?.startsWith("Symbol.") && Reflect.get(Symbol, text.slice(7)) === value) {
    return { kind: "symbol", scope: "known", text: text.slice(7) };
  }
  return { kind: "symbol", scope: "unique", ...text === undefined ? {} : { text } };
}

/** Matches a placeholder's label, such as `id1` or `uid2`. */
export const ID_LABEL = /^u?id\d+$/;
