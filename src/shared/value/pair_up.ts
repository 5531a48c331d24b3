import { fingerprint } from "./fingerprint.ts";
import { isNode, type Tree } from "./tree.ts";

/** The items of an array, or the fields of an object, by their index or name. */
function keyedParts(tree: Tree): [step: unknown, child: Tree][] {
  if (Array.isArray(tree)) return [...tree.entries()];
  if (!isNode(tree) || tree.kind !== "object") return [];
  const fields = tree.fields.filter(([key]) => typeof key === "string");
  // A partial object may name the fields of the state.
  return tree.state === undefined ? fields : [...keyedParts(tree.state), ...fields];
}

const INDEXED_LEVELS = 3;

/** A key for each part near the top that has no placeholder. What matches has the same keys. */
function indexKeys(tree: Tree, path = "", level = 1): string[] {
  return keyedParts(tree).flatMap(([step, child]) => {
    const hash = fingerprint(child), own = `${path}/${step}`;
    const inner = level < INDEXED_LEVELS ? indexKeys(child, own, level + 1) : [];
    return Number.isNaN(hash) ? inner : [`${own} ${hash}`, ...inner];
  });
}

/** Returns a function that narrows the candidates to those that a pattern could match. */
function indexOf(actual: readonly Tree[], candidates: number[]): (pattern: Tree) => number[] {
  const holders = new Map<string, number[]>();
  for (const at of candidates) {
    for (const key of indexKeys(actual[at])) {
      if (!holders.get(key)?.push(at)) holders.set(key, [at]);
    }
  }
  return (pattern) =>
    indexKeys(pattern).map((key) => holders.get(key) ?? [])
      .reduce((fewest, next) => next.length < fewest.length ? next : fewest, candidates);
}

/**
 * Pairs as many expected items as possible with actual items of their own, in any order.
 * Returns the actual index for each expected item, or -1.
 */
export function pairUp(
  expected: readonly Tree[],
  actual: readonly Tree[],
  fits: (expected: Tree, actual: Tree) => boolean,
): number[] {
  const partners = expected.map(() => -1);
  const buckets = Map.groupBy([...actual.keys()].reverse(), (at) => fingerprint(actual[at]));
  const patterns: number[] = [];
  // Items without placeholders go first: the actual items that fit one are interchangeable.
  expected.forEach((item, index) => {
    const hash = fingerprint(item);
    if (Number.isNaN(hash)) return void patterns.push(index);
    const bucket = buckets.get(hash) ?? [];
    const found = bucket.findLastIndex((at) => fits(item, actual[at]));
    if (found >= 0) partners[index] = bucket.splice(found, 1)[0];
  });

  const candidates = [...buckets.values()].flat().sort((a, b) => a - b);
  const free = new Set(candidates);
  const owners = new Map<number, number>();
  const choices = new Map<number, number[]>();
  let narrow: ((pattern: Tree) => number[]) | undefined;
  const choicesOf = (index: number): number[] => {
    if (!choices.has(index)) {
      narrow ??= indexOf(actual, candidates);
      choices.set(index, narrow(expected[index]).filter((at) => fits(expected[index], actual[at])));
    }
    return choices.get(index)!;
  };
  const assign = (index: number, at: number): void => {
    partners[index] = at;
    owners.set(at, index);
    free.delete(at);
  };
  // Searches, breadth first, for a chain of swaps that frees an item for `start`.
  const augment = (start: number): void => {
    const reachedFrom = new Map<number, number>();
    const queue = [start];
    for (const index of queue) {
      for (const at of choicesOf(index)) {
        if (reachedFrom.has(at)) continue;
        reachedFrom.set(at, index);
        if (free.has(at)) {
          for (let next = at; next >= 0;) {
            const taker = reachedFrom.get(next)!;
            const released = partners[taker];
            assign(taker, next);
            next = released;
          }
          return;
        }
        queue.push(owners.get(at)!);
      }
    }
  };
  for (const index of patterns) {
    const first = free.values().next().value;
    if (first === undefined) break;
    if (fits(expected[index], actual[first])) assign(index, first);
    else augment(index);
  }
  return partners;
}
