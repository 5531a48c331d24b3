// The parts in which an actual value differs from the saved one, each with the path to it.
import { matches, sameLabel } from "../../../shared/value/matches.ts";
import { isNode, isObjectNode, type Tree } from "../../../shared/value/tree.ts";
import { isPartial, narrowTo } from "../../../shared/value/marked.ts";
import { alignItems } from "./align.ts";
import { STATE_KEY, toDiffLines } from "./to_yaml.ts";

/** One part that differs. */
export interface Change {
  /** `added` is only in the actual value, and `missing` only in the saved one. */
  kind: "changed" | "added" | "missing";
  /** As code would reach it, such as `.items[0].id`. The whole value is `""`. */
  path: string;
  /** The path of the value that holds it. */
  parent: string;
  /** The keys and indexes that lead to it in the saved value, or to its parent if it is added. */
  savedAt: (string | number)[];
  /** What tells apart the innermost item that holds it, such as `id: us-17`. */
  item?: string;
}

interface Part {
  step: string;
  key: string | number | undefined;
  saved: Tree | undefined;
  actual: Tree | undefined;
}

const NAMING_KEYS = ["input", "id", "_id", "key", "sku", "slug", "name"];

function itemParts(saved: Tree[], actual: Tree[]): Part[] {
  const origins = alignItems(saved, actual), kept = new Set(origins);
  // Where items have only moved, each place that holds another item has changed.
  const isOnlyMoved = saved.length === actual.length &&
    origins.every((from, at) => from >= 0 && matches(saved[from], actual[at]));
  return [
    ...origins.map((origin, at) => {
      const key = isOnlyMoved ? at : origin < 0 ? undefined : origin;
      return { step: `[${at}]`, key, saved: saved[key!], actual: actual[at] };
    }),
    ...[...saved.keys()].filter((at) => !kept.has(at))
      .map((key) => ({ step: `[${key}]`, key, saved: saved[key], actual: undefined })),
  ];
}

function keyedParts(saved: [unknown, Tree][], actual: [unknown, Tree][], isMap: boolean): Part[] {
  const [before, after] = [new Map(saved), new Map(actual)];
  return [...new Set([...before.keys(), ...after.keys()])].flatMap((key): Part[] => {
    if (typeof key !== "string" && typeof key !== "number") return [];
    const written = JSON.stringify(key);
    const isName = /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u.test(`${key}`);
    const step = isMap ? `.get(${written})` : isName ? `.${key}` : `[${written}]`;
    return [{ step, key, saved: before.get(key), actual: after.get(key) }];
  });
}

function partsOf(saved: Tree, actual: Tree): Part[] {
  if (Array.isArray(saved) && Array.isArray(actual)) return itemParts(saved, actual);
  if (isPartial(saved) && isObjectNode(actual)) actual = narrowTo(saved, actual);
  if (!isNode(saved) || !isNode(actual) || !sameLabel(saved, actual)) return [];
  if (saved.kind === "map" && actual.kind === "map") {
    return keyedParts(saved.entries, actual.entries, true);
  }
  if (saved.kind !== "object" || actual.kind !== "object") return [];
  const state = { step: "", key: STATE_KEY, saved: saved.state, actual: actual.state };
  return [state, ...keyedParts(saved.fields, actual.fields, false)];
}

function itemName(item: Tree | undefined): string | undefined {
  const fields = new Map(isNode(item) && item.kind === "object" ? item.fields : []);
  const key = NAMING_KEYS.find((name) => fields.has(name));
  if (!key) return undefined;
  const lines = toDiffLines(fields.get(key)!).map((line) => line.trim().replace(/^- /, ""));
  return lines[0].startsWith("!any") ? undefined : `${key}: ${lines.join(", ").slice(0, 60)}`;
}

/** The innermost parts that differ, in the order of the value. */
export function* changesBetween(
  saved: Tree | undefined,
  actual: Tree | undefined,
  place: Omit<Change, "kind"> = { path: "", parent: "", savedAt: [] },
): Generator<Change> {
  if (saved === undefined || actual === undefined) {
    if (saved !== actual) yield { ...place, kind: saved === undefined ? "added" : "missing" };
    return;
  }
  if (matches(saved, actual)) return;
  let isExplained = false;
  for (const part of partsOf(saved, actual)) {
    const { step, key } = part;
    const savedAt = key === undefined ? place.savedAt : [...place.savedAt, key];
    const name = Array.isArray(saved) && itemName(part.saved ?? part.actual);
    const inner = {
      path: place.path + step,
      parent: place.path,
      savedAt,
      item: name || place.item,
    };
    for (const change of changesBetween(part.saved, part.actual, inner)) {
      isExplained = true;
      yield change;
    }
  }
  if (!isExplained) yield { ...place, kind: "changed" };
}

/** A path for a message: `items[0].id`, `_[2]`, or nothing for the whole value. */
export function pathText(path: string): string {
  return path.replace(/^\.(?!get\()/, "").replace(/^[.[]/, "_$&");
}
