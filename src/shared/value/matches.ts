import { BOX_CLASSES, BUILTIN_CLASSES } from "./classes.ts";
import {
  childrenOf,
  classOf,
  type Field,
  hasPart,
  ID_LABEL,
  type Identity,
  isNode,
  isPlaceholder,
  mapChildren,
  type ObjectNode,
  type PlaceholderNode,
  type Tree,
  type TreeNode,
} from "./tree.ts";
import { isOrdered, isPartial, narrowTo } from "./marked.ts";
import { pairUp } from "./pair_up.ts";
import { fingerprint } from "./fingerprint.ts";

/** Whether the actual value is the expected one. Only `expected` may hold placeholders. */
export function matches(expected: Tree, actual: Tree): boolean {
  if (Array.isArray(expected)) return Array.isArray(actual) && inOrder(expected, actual);
  if (!isNode(expected)) return expected === actual;
  if (isPlaceholder(expected)) return placeholderMatches(expected, actual);
  if (!isNode(actual) || expected.kind !== actual.kind) return false;
  if (isPartial(expected)) actual = narrowTo(expected, actual as ObjectNode);
  if (!sameLabel(expected, actual) || !sameIdentity(expected, actual)) return false;
  const sameItems = isOrdered(expected) ? inOrder : inAnyOrder;
  switch (expected.kind) {
    case "object": {
      const { state, fields } = actual as typeof expected;
      const sameState = expected.state === undefined || state === undefined
        ? expected.state === state
        : matches(expected.state, state);
      return sameState && (expected.ordered ? inOrder : sameFields)(expected.fields, fields);
    }
    case "list":
      return inOrder(expected.items, (actual as typeof expected).items);
    case "set":
      return sameItems(expected.members, (actual as typeof expected).members);
    case "map":
      return sameItems(expected.entries, (actual as typeof expected).entries);
    default:
      return true;
  }
}

/** Whether two nodes have the same kind, name and text. Their children are not compared. */
export function sameLabel(a: TreeNode, b: TreeNode): boolean {
  type Label = { kind: string; name?: string; text?: string; scope?: string; up?: number };
  const x: Label = a, y: Label = b;
  return x.kind === y.kind && x.name === y.name && x.text === y.text && x.scope === y.scope &&
    x.up === y.up;
}

/** False when two nodes are known to stand for different classes, symbols or functions. */
export function sameIdentity(a: object, b: object): boolean {
  const x = (a as { id?: Identity }).id, y = (b as { id?: Identity }).id;
  return x === undefined || y === undefined || x === y;
}

function inOrder(expected: Tree[], actual: Tree[]): boolean {
  if (expected.length !== actual.length) return false;
  for (let at = 0; at < expected.length; at++) if (!matches(expected[at], actual[at])) return false;
  return true;
}

function inAnyOrder(expected: Tree[], actual: Tree[]): boolean {
  if (expected.length !== actual.length) return false;
  if (expected.length === 1) return matches(expected[0], actual[0]);
  return !pairUp(expected, actual, matches).includes(-1);
}

function sameFields(expected: Field[], actual: Field[]): boolean {
  if (expected.length !== actual.length) return false;
  for (let at = 0; at < expected.length; at++) {
    if (typeof expected[at][0] !== "string" || expected[at][0] !== actual[at][0]) {
      return inAnyOrder(expected.slice(at), actual.slice(at));
    }
    if (!matches(expected[at][1], actual[at][1])) return false;
  }
  return true;
}

/** Whether a tree is `NaN` or an invalid date: what a number or a date becomes when it goes wrong. */
export function isInvalid(tree: Tree | undefined): boolean {
  if (!isNode(tree)) return false;
  if (tree.kind === "object") return isInvalid(tree.state);
  if (tree.kind === "list") return tree.name === "Number" && isInvalid(tree.items[0]);
  return (tree.kind === "number" && tree.text === "NaN") ||
    (tree.kind === "text" && tree.name === "Date" && tree.text === "Invalid Date");
}

function placeholderMatches(placeholder: PlaceholderNode, actual: Tree): boolean {
  if (placeholder.hasWrongId) return false;
  // In a report, a pattern stands for the actual value of an Authorization or Cookie header.
  if (isPlaceholder(actual)) {
    return placeholder.kind === "any"
      ? placeholder.name === "String"
      : JSON.stringify(placeholder) === JSON.stringify(actual);
  }
  if (placeholder.kind === "match") {
    return typeof actual === "string" &&
      new RegExp(placeholder.source, placeholder.flags).test(actual);
  }
  if (placeholder.kind === "near") {
    const { value, tolerance } = placeholder;
    const number = isNode(actual) && actual.kind === "number" ? Number(actual.text) : actual;
    // Bounds, since 1.51 - 1.5 comes out a hair above 0.01.
    return typeof number === "number" && Number.isFinite(number) &&
      number >= value - tolerance && number <= value + tolerance;
  }
  if (/^(Number|Date)$/.test(placeholder.name) && isInvalid(actual)) return false;
  const name = classOf(actual);
  const kind = isNode(actual) ? actual.kind : undefined;
  const isPrimitive = BOX_CLASSES.has(name ?? "") && kind !== "list" && kind !== "object";
  if (placeholder.name === "Object") return kind === "cycle" || (!!name && !isPrimitive);
  if (!isNode(actual) || actual.kind !== "object") return name === placeholder.name;
  return [{ name, id: actual.id }, ...actual.parents ?? []].some((type) =>
    type.name === placeholder.name &&
    (BUILTIN_CLASSES.has(type.name) || sameIdentity(placeholder, type))
  );
}

// Placeholders with one label must match equal values, and those with other labels different ones.
// A label is given as in `_any(String, "id1")`, or by a group of a pattern, `(?<id1>…)`.
// It holds within one check, except that `uid1` stands for the same value all through a file.

/** The value of each `uid` label that a file's checks have matched so far. */
export type FileIds = Map<string, string>;

function hasLabel(tree: Tree): boolean {
  return isNode(tree) &&
    (tree.kind === "any"
      ? tree.label !== undefined
      : tree.kind === "match" && /\(\?<u?id\d+>/.test(tree.source));
}

function idsIn(node: PlaceholderNode, actual: Tree): [label: string, id: Tree][] {
  if (node.kind !== "match") return node.kind === "any" ? [[node.label!, actual]] : [];
  const { groups } = new RegExp(node.source, node.flags).exec(actual as string)!;
  return Object.entries(groups!).filter(([name, id]) => ID_LABEL.test(name) && id !== undefined);
}

/** For trees that match, marks each placeholder that breaks the rule. If none does, returns nothing. */
export function markWrongIds(expected: Tree, actual: Tree, inFile?: FileIds): Tree | undefined {
  const idsByLabel = new Map<string, string>(), taken = new Set<string>();
  let isWrong = false;
  const fits = ([label, id]: [string, Tree]): boolean => {
    // The number 17 is the id in "/orders/17".
    const text = typeof id === "object" ? `#${fingerprint(id)}` : `=${id}`;
    if ((inFile?.get(label) ?? text) !== text) return false;
    if (idsByLabel.has(label)) return idsByLabel.get(label) === text;
    idsByLabel.set(label, text);
    return !taken.has(text) && !!taken.add(text);
  };
  const walk = (saved: Tree, found: Tree): Tree => {
    if (!hasPart(saved, hasLabel)) return saved;
    if (isPlaceholder(saved)) {
      if (idsIn(saved, found).every(fits)) return saved;
      isWrong = true;
      return { ...saved, hasWrongId: true };
    }
    const parts = childrenOf(isPartial(saved) ? narrowTo(saved, found as ObjectNode) : found);
    const partners = isNode(saved) && saved.kind !== "list" && !isOrdered(saved)
      ? pairUp(childrenOf(saved), parts, matches)
      : [...parts.keys()];
    let at = 0;
    return mapChildren(saved, (part) => walk(part, parts[partners[at++]]));
  };
  const marked = walk(expected, actual);
  if (isWrong) return marked;
  for (const [label, text] of idsByLabel) if (label.startsWith("uid")) inFile?.set(label, text);
}

/** Whether the actual value is the expected one, with its ids as the labels say. */
export function matchesWithIds(expected: Tree, actual: Tree, inFile?: FileIds): boolean {
  return matches(expected, actual) && markWrongIds(expected, actual, inFile) === undefined;
}
