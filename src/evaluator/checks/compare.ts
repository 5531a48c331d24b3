import { types } from "../../shared/deno/native_types.ts";
import { FORMATS, inFormat } from "../../shared/value/formats.ts";
import { type FileIds, markWrongIds, matches, matchesWithIds } from "../../shared/value/matches.ts";
import type { Soon } from "../../shared/shield/shield.ts";
import {
  afterLoading,
  type Load,
  type Reading,
  type ReadOptions,
  toTree,
} from "../../shared/value/to_tree.ts";
import { orUndefined } from "../../shared/base/errors.ts";
import { hasPart, type Identity, isPlaceholder, type Tree } from "../../shared/value/tree.ts";
import { isPartial } from "../../shared/value/marked.ts";
import { REFERENCE_START } from "../../shared/secrets/references.ts";
import { hideInSaved, hideInValue, revealInValue } from "../../shared/secrets/saved_values.ts";

/** The outcome of a comparison. A failure has both trees for its diff, without their secrets. */
export type Comparison =
  | { equal: true; warnings: string[] }
  | { equal: false; actual: Tree; expected: Tree; warnings: string[] };

/** Reads one side of a comparison, in the current format. */
export type Read = (options: ReadOptions) => Reading;

const EQUAL: Comparison = { equal: true, warnings: [] };

/**
 * Compares a value with a saved one, in the newest format and then in the older ones. The result is
 * a promise only if a part has to be awaited. Throws a `UserError` if the value cannot be read.
 */
export function compareWithSaved(
  read: Read,
  readSaved: Read,
  ids?: FileIds,
): Soon<Comparison> {
  const loads: Load[] = [], saved = readSaved({ loads });
  const allowUnreadable = isPlaceholder(saved.tree);
  // No older format had `_partial`, and there its keys would name other things.
  const passesInOlderFormat = (): boolean =>
    !hasPart(saved.tree, isPartial) &&
    FORMATS.slice(1).filter((format) => format >= saved.format).some((format) =>
      orUndefined(() =>
        inFormat(format, () => {
          const actual = read({ allowUnreadable }).tree;
          return matchesWithIds(revealInValue(readSaved({}).tree, actual), actual, ids);
        })
      )
    );
  let found: Reading;
  try {
    found = read({ allowUnreadable, loads });
  } catch (error) {
    if (passesInOlderFormat()) return EQUAL;
    throw error;
  }
  // An older form needs no waiting, and the value may change during the wait.
  if (loads.length > 0 && passesInOlderFormat()) return EQUAL;
  return afterLoading(loads, (): Comparison => {
    const { tree: actual, warnings } = found, wanted = revealInValue(saved.tree, actual);
    const differing = matches(wanted, actual) ? markWrongIds(wanted, actual, ids) : saved.tree;
    if (differing === undefined) return { equal: true, warnings };
    if (loads.length === 0 && passesInOlderFormat()) return EQUAL;
    const expected = hideInSaved(differing);
    return { equal: false, actual: hideInValue(actual, expected).tree, expected, warnings };
  });
}

/** Compares two live values, as {@link compareWithSaved} does. */
export function compareValues(actual: unknown, expected: unknown, ids?: FileIds): Soon<Comparison> {
  budget = QUICK_BUDGET;
  if (plainlyEqual(actual, expected, 0)) return EQUAL;
  const identities = new Map<unknown, Identity>();
  return compareWithSaved(
    (options) => toTree(actual, { ...options, identities }),
    (options) =>
      toTree(expected, { ...options, identities, placeholders: true, allowUnreadable: true }),
    ids,
  );
}

const QUICK_BUDGET = 1_000_000;
const QUICK_DEPTH = 32;
const tagOf = Object.prototype.toString;
const { __lookupGetter__: getterOf } = Object.prototype as Record<string, (key: string) => unknown>;
let budget = 0;

/**
 * A fast path for small plain data. False means only that the full comparison must decide. It runs
 * no getter and no proxy, so no mock can come into place meanwhile.
 */
function plainlyEqual(a: unknown, b: unknown, depth: number): boolean {
  budget -= typeof a === "string" ? a.length + 8 : 8;
  if (budget < 0 || depth > QUICK_DEPTH) return false;
  if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) {
    if (typeof a === "string") return a === b && !a.includes(REFERENCE_START);
    return typeof a !== "function" && Object.is(a, b);
  }
  if (types.isProxy(a) || types.isProxy(b)) return false;
  const isArray = Array.isArray(a);
  const prototype = isArray ? Array.prototype : Object.prototype;
  if (Object.getPrototypeOf(a) !== prototype || Object.getPrototypeOf(b) !== prototype) {
    return false;
  }
  if (Object.getOwnPropertySymbols(a).length + Object.getOwnPropertySymbols(b).length) return false;
  if (isArray !== Array.isArray(b) || tagOf.call(a) !== tagOf.call(b)) return false;
  if (isArray && (a.length !== (b as unknown[]).length || (budget -= a.length) < 0)) return false;
  const keys = Object.keys(a), otherKeys = Object.keys(b);
  if (keys.length !== otherKeys.length) return false;
  for (let at = 0; at < keys.length; at++) {
    const key = keys[at];
    if (key !== otherKeys[at] && !Object.prototype.propertyIsEnumerable.call(b, key)) return false;
    if (getterOf.call(a, key) || getterOf.call(b, key)) return false;
    if (!plainlyEqual(a[key as never], b[key as never], depth + 1)) return false;
  }
  return true;
}
