import { diffArrays } from "./diff_package.ts";
import { UserError } from "../../../shared/base/errors.ts";
import { matches, sameIdentity, sameLabel } from "../../../shared/value/matches.ts";
import { revise } from "./revise.ts";
import { toDiffLines } from "./to_yaml.ts";
import { isNode, type Tree } from "../../../shared/value/tree.ts";

/** A line of the two YAML forms. Its text is raw: it may hold control characters. */
export interface DiffLine {
  kind: "same" | "saved" | "actual";
  text: string;
}

/** Bounds on the search for the shortest diff. Long runs of repeated lines need the second. */
const SEARCH_LIMITS = { maxEditLength: 1000, timeout: 250 };

/** A line diff of two values. It holds a changed line exactly when they do not match. */
export function diffTrees(expected: Tree, actual: Tree): DiffLine[] {
  const notes = new Map<Tree, string>();
  const aligned = revise(expected, actual, (saved, found) => {
    const note = hiddenDifference(saved, found);
    if (note === undefined) return found;
    const copy = { ...found as object } as Tree;
    notes.set(copy, note);
    return copy;
  });
  let lines: DiffLine[];
  try {
    lines = diffLines(toDiffLines(expected), toDiffLines(aligned, notes));
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    if (matches(expected, actual)) return [];
    return [{ kind: "actual", text: "# the values differ, but are too large to show" }];
  }
  if (lines.every(({ kind }) => kind === "same") && !matches(expected, actual)) {
    const text = "# written alike, but a symbol, function or class in it is not the same one";
    lines.push({ kind: "actual", text });
  }
  return lines;
}

/** Why two nodes differ, where their YAML would not say. */
function hiddenDifference(saved: Tree, found: Tree): string | undefined {
  if (!isNode(saved) || !isNode(found)) return undefined;
  if (!sameLabel(saved, found) || sameIdentity(saved, found)) return undefined;
  if (found.kind === "opaque") return "another object, and its content cannot be read";
  return `another ${found.kind === "object" ? "class" : found.kind} of the same name`;
}

function diffLines(saved: string[], actual: string[]): DiffLine[] {
  const lines: DiffLine[] = [];
  const add = (kind: DiffLine["kind"], texts: string[]): void => {
    for (const text of texts) lines.push({ kind, text });
  };
  const shorter = Math.min(saved.length, actual.length);
  let head = 0, tail = 0;
  while (head < shorter && saved[head] === actual[head]) head++;
  while (head + tail < shorter && saved.at(-1 - tail) === actual.at(-1 - tail)) tail++;
  const before = saved.slice(head, saved.length - tail);
  const after = actual.slice(head, actual.length - tail);

  add("same", saved.slice(0, head));
  const changes = diffArrays(before, after, SEARCH_LIMITS);
  for (const { added, removed, value } of changes ?? []) {
    add(added ? "actual" : removed ? "saved" : "same", value);
  }
  // Too many changes for the search: compare line against line.
  const longer = Math.max(before.length, after.length);
  for (let at = 0; !changes && at < longer;) {
    const start = at, isSame = before[at] === after[at];
    while (at < longer && (before[at] === after[at]) === isSame) at++;
    add(isSame ? "same" : "saved", before.slice(start, at));
    if (!isSame) add("actual", after.slice(start, at));
  }
  add("same", saved.slice(saved.length - tail));
  return lines;
}

/** A piece of a line, and whether the other line lacks it. */
export interface Span {
  text: string;
  isChanged: boolean;
}

/** Splits two versions of a line into the words that they share and those that they do not. */
export function diffWords(saved: string, actual: string): [Span[], Span[]] {
  const words = (text: string): string[] => text.match(/[\p{L}\p{N}\p{M}_]+|[^]/gu) ?? [];
  const changes = diffArrays(words(saved), words(actual), { maxEditLength: 100 });
  if (!changes) return [[{ text: saved, isChanged: true }], [{ text: actual, isChanged: true }]];
  const side = (other: "added" | "removed"): Span[] =>
    changes.filter((change) => !change[other])
      .map(({ value, added, removed }) => ({ text: value.join(""), isChanged: added || removed }));
  return [side("added"), side("removed")];
}
