import { markWrongIds, matches } from "../../../shared/value/matches.ts";
import {
  type Entry,
  type Field,
  isNode,
  isObjectNode,
  type ObjectNode,
  type Tree,
} from "../../../shared/value/tree.ts";
import { isOrdered, isPartial, markOrdered, narrowTo } from "../../../shared/value/marked.ts";
import { pairUp } from "../../../shared/value/pair_up.ts";
import { alignItems } from "./align.ts";
import { updatePattern } from "./text_patterns.ts";

/** The actual value, with the expected one's order of keys and its placeholders that still match. */
export function acceptActual(expected: Tree, actual: Tree): Tree {
  const tree = revise(expected, actual, keepWildcards, likeSiblings);
  // Ids can be compared only once all else matches.
  const marked = matches(tree, actual) && markWrongIds(tree, actual);
  return marked ? revise(marked, actual, (_expected, found) => found) : tree;
}

/** Saved as it is, a text that had a pattern would hold this run's ids, and fail the next. */
function keepWildcards(saved: Tree, found: Tree): Tree {
  if (!isNode(saved) || saved.kind !== "match" || typeof found !== "string") return found;
  const source = !saved.flags && updatePattern(saved.source, found);
  return source && matches({ ...saved, source }, found) ? { ...saved, source } : found;
}

/** A placeholder that leaves open which id it is. */
function withoutLabels(tree: Tree): Tree {
  if (isNode(tree) && tree.kind === "any") return { ...tree, label: undefined };
  if (!isNode(tree) || tree.kind !== "match" || tree.source.includes("\\k<")) return tree;
  return { ...tree, source: tree.source.replace(/\(\?<u?id\d+>/g, "(") };
}

/** Gives a new list item each placeholder that all the saved items have in the same place. */
function likeSiblings(item: Tree, labelled: Tree[]): Tree {
  const siblings = labelled.map(withoutLabels), [first] = siblings;
  if (isNode(first) && (first.kind === "any" || first.kind === "match")) {
    const text = JSON.stringify(first);
    const isShared = siblings.every((each) => JSON.stringify(each) === text);
    return isShared && matches(first, item) ? first : item;
  }
  if (Array.isArray(item)) {
    const inner = siblings.flatMap((each) => Array.isArray(each) ? each : []);
    return item.map((part) => likeSiblings(part, inner));
  }
  if (!isObjectNode(item) || siblings.length === 0) return item;
  if (siblings.every(isPartial)) item = narrowed(first as ObjectNode, item);
  const objects = siblings.filter(isObjectNode);
  const fields = item.fields.map(([key, value]): Field => {
    const values = objects.flatMap(({ fields }) => fields.filter(([own]) => own === key));
    return [key, likeSiblings(value, values.map(([, saved]) => saved))];
  });
  if (item.state === undefined) return { ...item, fields };
  return { ...item, fields, state: likeSiblings(item.state, objects.map((o) => o.state ?? null)) };
}

/** With none of its keys left, a partial object would pass for anything. */
function narrowed(partial: ObjectNode, actual: ObjectNode): ObjectNode {
  const part = narrowTo(partial, actual);
  return part.fields.length > 0 ? part : actual;
}

/** How many saved items a new one is modelled on. */
const MAX_SIBLINGS = 50;

/**
 * Walks two trees side by side, keeping what matches of `expected` and the rest of `actual`.
 * `onDifference` chooses what replaces a part that differs, once its content has been revised.
 */
export function revise(
  expected: Tree,
  actual: Tree,
  onDifference: Walk<Tree>,
  onNewItem: (item: Tree, siblings: Tree[]) => Tree = (item) => item,
): Tree {
  const inOrder = (saved: Tree[], found: Tree[], walkItem: Walk<Tree>): Tree[] => {
    const siblings = saved.slice(0, MAX_SIBLINGS);
    return alignItems(saved, found).map((from, at) =>
      from < 0 ? onNewItem(found[at], siblings) : walkItem(saved[from], found[at])
    );
  };
  const walk = (saved: Tree, found: Tree): Tree => {
    if (matches(saved, found)) return saved;
    const revised = walkInside(saved, found);
    return onDifference(saved, isOrdered(saved) ? markOrdered(revised) : revised);
  };
  const walkPair = (saved: Entry, found: Entry): Entry => [
    matches(saved[0], found[0]) ? saved[0] : found[0],
    walk(saved[1], found[1]),
  ];
  const walkInside = (saved: Tree, found: Tree): Tree => {
    if (Array.isArray(saved) && Array.isArray(found)) return inOrder(saved, found, walk);
    if (!isNode(saved) || !isNode(found)) return found;
    const hasActualOrder = saved.kind === found.kind && isOrdered(saved);
    const arrange = <T>(items: Paired<T>[]): T[] =>
      (hasActualOrder ? items.sort((a, b) => a[1] - b[1]) : items).map(([item]) => item);
    if (saved.kind === "set" && found.kind === "set") {
      return { ...found, members: arrange(byContent(saved.members, found.members, walk)) };
    }
    if (saved.kind === "map" && found.kind === "map") {
      return { ...found, entries: arrange(byKey(saved.entries, found.entries, walkPair)) };
    }
    if (saved.kind === "list" && found.kind === "list") {
      return found.name === "Headers" || found.items.length < MAX_SIBLINGS
        ? { ...found, items: inOrder(saved.items, found.items, (a, b) => matches(a, b) ? a : b) }
        : found;
    }
    if (saved.kind !== "object" || found.kind !== "object") return found;
    if (saved.partial) found = narrowed(saved, found);
    const fields = arrange(byKey(saved.fields, found.fields, walkPair)) as Field[];
    if (saved.state === undefined || found.state === undefined) return { ...found, fields };
    return { ...found, fields, state: walk(saved.state, found.state) };
  };
  return walk(expected, actual);
}

type Walk<T> = (expected: T, actual: T) => T;

/** A revised item, and the index of the actual one that it stands for. */
type Paired<T> = [item: T, at: number];

/** Given the expected and actual items that are still unpaired, returns the partner of each. */
type Pairing<T> = (expected: T[], actual: T[]) => number[];

const whole: Pairing<Tree> = (expected, actual) => pairUp(expected, actual, matches);

function byContent(expected: Tree[], actual: Tree[], walk: Walk<Tree>): Paired<Tree>[] {
  const inTurn: Pairing<Tree> = (saved, found) => saved.map((_, at) => at < found.length ? at : -1);
  return inAnyOrder(expected, actual, [whole, inTurn], walk);
}

function byKey(expected: Entry[], actual: Entry[], walk: Walk<Entry>): Paired<Entry>[] {
  const isAligned = expected.length === actual.length &&
    expected.every(([key], at) => typeof key !== "object" && key === actual[at][0]);
  if (isAligned) return expected.map((entry, at) => [walk(entry, actual[at]), at]);
  const keys = (entries: Entry[]): Tree[] => entries.map(([key]) => key);
  const sameKey: Pairing<Entry> = (saved, found) => whole(keys(saved), keys(found));
  // Where every key names one entry, there is no need to search by value.
  const isSimple = expected.every(([key]) => typeof key !== "object");
  return inAnyOrder(expected, actual, isSimple ? [sameKey] : [whole, sameKey], walk);
}

/** Pairs items by each rule in turn. The result has the expected order, then the new items. */
function inAnyOrder<T>(expected: T[], actual: T[], rules: Pairing<T>[], walk: Walk<T>) {
  const partners = new Map<number, number>();
  const free = new Set(actual.keys());
  for (const rule of rules) {
    const saved = [...expected.keys()].filter((at) => !partners.has(at));
    const found = [...free];
    rule(saved.map((at) => expected[at]), found.map((at) => actual[at])).forEach((match, at) => {
      if (match < 0) return;
      partners.set(saved[at], found[match]);
      free.delete(found[match]);
    });
  }
  const kept = [...partners].sort(([a], [b]) => a - b).map((
    [a, b],
  ): Paired<T> => [walk(expected[a], actual[b]), b]);
  return kept.concat([...free].map((at) => [actual[at], at]));
}
