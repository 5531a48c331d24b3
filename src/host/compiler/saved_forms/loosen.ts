// Widens a saved value just enough to fit another run's value too. It never changes the shape.
import { escapeRegExp } from "../../../shared/base/text.ts";
import { isInvalid, matches, matchesWithIds, sameLabel } from "../../../shared/value/matches.ts";
import {
  childrenOf,
  classOf,
  hasPart,
  isNode,
  isObjectNode,
  isPlaceholder,
  mapChildren,
  type Tree,
} from "../../../shared/value/tree.ts";
import { isOrdered, isPartial, narrowTo } from "../../../shared/value/marked.ts";
import { pairUp } from "../../../shared/value/pair_up.ts";
import { type Change, splitChanges, widenPattern } from "./text_patterns.ts";

/** A changing part that may be an id. `column` is its path, without the indexes of lists. */
interface Occurrence {
  saved: string;
  actual: string;
  column: string;
  /** Whether it could equal another id by chance, as small numbers from two tables do. */
  isSerial: boolean;
}

/** Returns the label of a changing part, if it gets one. */
type Labeller = (part: Occurrence) => string | undefined;

const ID_KEY = /(\b|_)(id|ID|uuid)s?\W*$|[a-z]I[dD]s?\W*$/;
const TOKEN = /^(?=.*[A-Za-z])(?!\d{4}-\d\d-\d\d)[\w-]{12,}$/;

function occurrence(saved: unknown, actual: unknown, column: string): Occurrence | undefined {
  const texts = { saved: String(saved), actual: String(actual), column };
  if (TOKEN.test(texts.saved) && TOKEN.test(texts.actual)) return { ...texts, isSerial: false };
  return ID_KEY.test(column) ? { ...texts, isSerial: texts.saved.length < 6 } : undefined;
}

/** The source of a pattern for both texts, in which only the parts that differ are open. */
function patternFor(
  parts: (string | Change)[],
  labelOf: (change: Change) => string | undefined = () => undefined,
): string {
  const used = new Set<string>();
  const pieces = parts.map((part) => {
    if (typeof part === "string") return escapeRegExp(part);
    const label = labelOf(part);
    if (!label) return part.pattern;
    return used.has(label) ? `\\k<${label}>` : used.add(label) && `(?<${label}>${part.pattern})`;
  });
  return `^${pieces.join("")}$`;
}

/** A pattern for the texts of two errors, if they are of one kind. */
export function loosenError(saved: string, actual: string): string | undefined {
  const parts = splitChanges(saved, actual), [start] = parts;
  return typeof start === "string" && start.includes(": ") ? patternFor(parts) : undefined;
}

/** For each part of `saved`, the part of `actual` that stands in its place, if the shapes agree. */
function partners(saved: Tree, actual: Tree): Tree[] | undefined {
  if (isPartial(saved) && isObjectNode(actual)) actual = narrowTo(saved, actual);
  const isAlike = Array.isArray(saved)
    ? Array.isArray(actual)
    : isNode(saved) && isNode(actual) && sameLabel(saved, actual);
  const [before, after] = [childrenOf(saved), childrenOf(actual)];
  if (!isAlike || before.length !== after.length) return undefined;
  if (!isNode(saved) || saved.kind === "list") return after;
  if (isObjectNode(saved) && isObjectNode(actual)) {
    const keys = [saved, actual].map(({ fields }) => fields.map(([key]) => key));
    const order = pairUp(keys[0], keys[1], matches);
    if (order.includes(-1)) return undefined;
    const fields = order.map((at) => actual.fields[at]);
    return saved.state === undefined ? fields : [actual.state!, ...fields];
  }
  if (isOrdered(saved)) return after;
  const keyOf = (part: Tree): Tree => saved.kind === "map" ? (part as Tree[])[0] : part;
  const order = pairUp(before.map(keyOf), after.map(keyOf), matches), taken = new Set(order);
  const rest = after.filter((_, at) => !taken.has(at)).reverse();
  return order.map((at) => at < 0 ? rest.pop()! : after[at]);
}

function widen(expected: Tree, found: Tree, labeller: Labeller): Tree {
  const labelOf = (saved: unknown, actual: unknown, column?: string): string | undefined => {
    const part = column === undefined ? undefined : occurrence(saved, actual, column);
    return part && labeller(part);
  };
  // The members of a Set or a Map have no fixed place, so they get no column and no label.
  const walk = (saved: Tree, actual: Tree, column?: string): Tree => {
    if (matches(saved, actual)) return saved;
    const name = classOf(actual);
    const isBytes = name === "Buffer" ||
      (isNode(actual) && actual.kind === "list" && name !== "Headers");
    if (!isBytes && childrenOf(saved).length + childrenOf(actual).length > 0) {
      const others = partners(saved, actual)?.values();
      if (!others) return saved;
      const hasPlaces = column !== undefined && classOf(saved) !== "Set" &&
        classOf(saved) !== "Map";
      return mapChildren(saved, (part) => {
        const key = isObjectNode(saved) && part !== saved.state ? `.${(part as Tree[])[0]}` : "";
        return walk(part, others.next().value!, hasPlaces ? column + key : undefined);
      });
    }
    const own = !isPlaceholder(saved)
      ? classOf(saved)
      : { any: "", match: "String", near: "Number" }[saved.kind];
    if (!name || name !== own || isInvalid(saved) || isInvalid(actual)) return saved;
    if (typeof actual === "string") {
      const parts = typeof saved === "string"
        ? splitChanges(saved, actual)
        : isPlaceholder(saved) && saved.kind === "match" && !saved.flags
        ? widenPattern(saved.source, actual) ?? []
        : [];
      if (parts.some((part) => typeof part === "string" && /[\p{L}\p{N}]/u.test(part))) {
        // A part of an earlier pattern has its label already.
        const labelFor = (part: Change): string | undefined =>
          part.saved.includes("\0") ? undefined : labelOf(part.saved, part.actual, column);
        const source = patternFor(parts, labelFor);
        return { kind: "match", source, flags: "" };
      }
    }
    const label = typeof saved === "object" ? undefined : labelOf(saved, actual, column);
    return { kind: "any", name, ...label && { label } };
  };
  return walk(expected, found, "");
}

function occurrencesIn(expected: Tree, actual: Tree): Occurrence[] {
  const parts: Occurrence[] = [];
  widen(expected, actual, (part) => void parts.push(part));
  return parts;
}

/** The `uid` label of each saved id that several checks share. */
export type SharedIds = ReadonlyMap<string, string>;

/** Finds the random ids that these checks of a file have in common, in both of their runs. */
export function sharedIds(checks: { expected?: Tree; actual?: Tree }[], file: string): SharedIds {
  const parts = checks.flatMap(({ expected = null, actual = null }, check) =>
    occurrencesIn(expected, actual).map((part) => ({ ...part, check }))
  );
  const random = parts.filter(({ isSerial, saved }) => !isSerial && /[a-z]/i.test(saved));
  const shared = [...Map.groupBy(random, ({ saved }) => saved)].filter(([, [first, ...rest]]) =>
    rest.some(({ check }) => check !== first.check) &&
    rest.every(({ actual }) => actual === first.actual)
  );
  const last = Math.max(0, ...file.match(/(?<=\buid)\d+/g)?.map(Number) ?? []);
  return new Map(shared.map(([id], at) => [id, `uid${last + at + 1}`]));
}

/** Labels the ids that say something: those that repeat, and those that must differ. */
function labellerFor(parts: Occurrence[], firstFree: number, shared: SharedIds): Labeller {
  const serials = parts.filter(({ isSerial }) => isSerial);
  // Only the serial numbers of one column are sure to differ. Another `id` is another table's.
  const [main = []] = [...Map.groupBy(serials, ({ column }) => column).values()]
    .sort((a, b) => b.length - a.length);
  const known = new Set(main.map(({ saved, actual }) => `${saved} ${actual}`));
  const owner = serials.find(({ column }) => /\.id$/.test(column))?.column;
  const isSure = ({ isSerial, saved, actual, column }: Occurrence): boolean =>
    !isSerial || (known.has(`${saved} ${actual}`) && (column === owner || !/\.id$/.test(column)));
  const sure = parts.filter(isSure);
  const ids = [...new Set(sure.map(({ saved }) => saved)).difference(shared)];
  const labels = new Map(ids.map((id, at) => [id, `id${firstFree + at}`]));
  return (part) =>
    shared.get(part.saved) ??
      (sure.length > 1 && isSure(part) ? labels.get(part.saved) : undefined);
}

/**
 * A saved value that fits the actual one too, with a placeholder for each part that differs. Returns
 * `undefined` if they differ in their keys, lengths or classes, or in which of their ids are equal.
 */
export function loosen(
  expected: Tree | undefined,
  actual: Tree,
  shared: SharedIds = new Map(),
): Tree | undefined {
  if (expected === undefined) {
    const name = classOf(actual);
    return name && childrenOf(actual).length === 0 && !isInvalid(actual)
      ? { kind: "any", name }
      : actual;
  }
  let last = 0;
  hasPart(expected, (part) => {
    const text = isPlaceholder(part) ? JSON.stringify(part) : "";
    for (const [, number] of text.matchAll(/["<]id(\d+)/g)) last = Math.max(last, Number(number));
    return false;
  });
  const labeller = labellerFor(occurrencesIn(expected, actual), last + 1, shared);
  const loose = widen(expected, actual, labeller);
  return matchesWithIds(loose, actual) ? loose : undefined;
}
