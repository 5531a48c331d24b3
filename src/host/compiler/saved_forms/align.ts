// Decides which item of a saved list became which item of the actual one, so that comments and
// placeholders stay with their items when others are added, removed, changed or moved.
import { fingerprint } from "../../../shared/value/fingerprint.ts";
import { matches } from "../../../shared/value/matches.ts";
import { pairUp } from "../../../shared/value/pair_up.ts";
import { isNode, type Tree } from "../../../shared/value/tree.ts";

/** A field's value that more items than this share says little about which item is which. */
const MAX_SHARERS = 20;

/** One text for each field or cell of an item, at any depth, made of its path and its value. */
function featuresOf(tree: Tree, path = "", found: string[] = []): string[] {
  if (Array.isArray(tree)) tree.forEach((item, at) => featuresOf(item, `${path}[${at}]`, found));
  else if (isNode(tree) && tree.kind === "object") {
    if (tree.state !== undefined) featuresOf(tree.state, `${path}=`, found);
    for (const [key, value] of tree.fields) featuresOf(value, `${path}.${key}`, found);
  } else if (path && !Number.isNaN(fingerprint(tree))) found.push(`${path} ${fingerprint(tree)}`);
  return found;
}

/** A name, or the first field, tends to say which item it is. A quantity does not. */
function weightOf(feature: string, position: number): number {
  if (/^\.(_?id|key|sku|name|slug|code) |^\.input\b/.test(feature)) return 100;
  return position === 0 ? 10 : 1;
}

type Pair = [saved: number, actual: number];

/** The pairs of items that have a field in common, the most alike first. */
function similarPairs(saved: Map<number, Tree>, actual: Map<number, Tree>): Pair[] {
  const index = (items: Map<number, Tree>): Map<string, { at: number; weight: number }[]> =>
    Map.groupBy(
      [...items].flatMap(([at, item]) =>
        featuresOf(item).map((feature, n) => ({ at, feature, weight: weightOf(feature, n) }))
      ),
      ({ feature }) => feature,
    );
  const before = index(saved), scores = new Map<string, number>();
  for (const [feature, holders] of index(actual)) {
    const others = before.get(feature) ?? [];
    if (Math.max(holders.length, others.length) > MAX_SHARERS) continue;
    for (const { at: from, weight } of others) {
      for (const { at: to } of holders) {
        const share = weight / (holders.length * others.length);
        scores.set(`${from} ${to}`, (scores.get(`${from} ${to}`) ?? 0) + share);
      }
    }
  }
  const distance = ([from, to]: Pair): number => Math.abs(from - to);
  return [...scores].map(([key, score]) => ({ pair: key.split(" ").map(Number) as Pair, score }))
    .sort((a, b) => b.score - a.score || distance(a.pair) - distance(b.pair))
    .map(({ pair }) => pair);
}

/** For each actual item, the index of the saved item that it used to be, or -1 if it is new. */
export function alignItems(savedItems: Tree[], actualItems: Tree[]): number[] {
  const origins = actualItems.map(() => -1);
  const [saved, actual] = [new Map(savedItems.entries()), new Map(actualItems.entries())];
  const pair = (from: number, to: number): boolean => {
    if (!saved.has(from) || !actual.has(to)) return false;
    origins[to] = from;
    return saved.delete(from) && actual.delete(to);
  };
  const pairIfEqual = (from: number, to: number): boolean =>
    saved.has(from) && actual.has(to) && matches(savedItems[from], actualItems[to]) &&
    pair(from, to);

  for (let at = 0; pairIfEqual(at, at);) at++;
  for (let back = 1; pairIfEqual(savedItems.length - back, actualItems.length - back);) back++;
  if (savedItems.length === actualItems.length) {
    // An edit in place is likelier than a move, but only among the items that repeat.
    const counts = Map.groupBy(actual.values(), fingerprint);
    for (const [at, item] of actual) {
      if ((counts.get(fingerprint(item))?.length ?? 0) > 1) pairIfEqual(at, at);
    }
  }
  const [savedLeft, actualLeft] = [[...saved.keys()], [...actual.keys()]];
  pairUp([...saved.values()], [...actual.values()], matches)
    .forEach((partner, at) => pair(savedLeft[at], actualLeft[partner]));
  for (const [from, to] of similarPairs(saved, actual)) pair(from, to);
  // What is left has changed wholly. It takes the place of what stood after the same neighbour.
  origins.forEach((_, to) => {
    if (to === 0 || origins[to - 1] >= 0) pair(to === 0 ? 0 : origins[to - 1] + 1, to);
  });
  return origins;
}
