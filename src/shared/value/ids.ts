// Placeholders with one label must match equal values, and those with other labels different ones.
// A label is given as in `_any(String, "id1")`, or by a group of a pattern, `(?<id1>…)`.
// It holds within one check, except that `uid1` stands for the same value all through a file.
import { fingerprint } from "./fingerprint.ts";
import { matches } from "./matches.ts";
import { isOrdered } from "./ordered.ts";
import { pairUp } from "./pair_up.ts";
import { isPartial, narrowTo } from "./partial.ts";
import {
  childrenOf,
  hasPart,
  isNode,
  isPlaceholder,
  mapChildren,
  type ObjectNode,
  type PlaceholderNode,
  type Tree,
} from "./tree.ts";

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
  return Object.entries(groups!).filter(([name, id]) => /^u?id\d+$/.test(name) && id !== undefined);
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
