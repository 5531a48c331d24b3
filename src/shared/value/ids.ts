// Placeholders with one label must match equal values, and those with other labels different ones.
// A label is given as in `_any(String, "id1")`, or by a group of a pattern, `(?<id1>…)`.
import { fingerprint } from "./fingerprint.ts";
import { matches } from "./matches.ts";
import { isOrdered } from "./ordered.ts";
import { pairUp } from "./pair_up.ts";
import { isPartial, narrowTo } from "./partial.ts";
import { childrenOf, hasPart, isNode, isPlaceholder, mapChildren } from "./tree.ts";
import type { ObjectNode, PlaceholderNode, Tree } from "./tree.ts";

function hasLabel(tree: Tree): boolean {
  return isNode(tree) &&
    (tree.kind === "any"
      ? tree.label !== undefined
      : tree.kind === "match" && /\(\?<id\d+>/.test(tree.source));
}

function idsIn(node: PlaceholderNode, actual: Tree): [label: string, id: Tree][] {
  if (node.kind !== "match") return node.kind === "any" ? [[node.label!, actual]] : [];
  const { groups } = new RegExp(node.source, node.flags).exec(actual as string)!;
  return Object.entries(groups!).filter(([name, id]) => /^id\d+$/.test(name) && id !== undefined);
}

/** For trees that match, marks each placeholder that breaks the rule. If none does, returns nothing. */
export function markWrongIds(expected: Tree, actual: Tree): Tree | undefined {
  const idsByLabel = new Map<string, string>(), taken = new Set<string>();
  let isWrong = false;
  const fits = ([label, id]: [string, Tree]): boolean => {
    // The number 17 is the id in "/orders/17".
    const text = typeof id === "object" ? `#${fingerprint(id)}` : `=${id}`;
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
  return isWrong ? marked : undefined;
}

/** Whether the actual value is the expected one, with its ids as the labels say. */
export function matchesWithIds(expected: Tree, actual: Tree): boolean {
  return matches(expected, actual) && markWrongIds(expected, actual) === undefined;
}
