import { readWithRetry } from "../shield/shield.ts";
import { FORMATS, inFormat } from "./formats.ts";
import { matches } from "./matches.ts";
import { readProperty } from "./own_keys.ts";
import { afterLoading, type Load, type Reading, type ReadOptions, toTree } from "./to_tree.ts";
import { type Identity, isPlaceholder, type Tree } from "./tree.ts";

/** The outcome of a comparison. A failure has both trees, for its diff. */
export type Comparison =
  | { equal: true; warnings: string[] }
  | { equal: false; actual: Tree; expected: Tree; warnings: string[] };

const EQUAL: Comparison = { equal: true, warnings: [] };

/**
 * Compares a value with a saved tree, in the newest format and then in the older ones. The result is
 * a promise only if a part has to be awaited. Throws a `UserError` if the value cannot be read.
 */
export function compareWithSaved(
  read: (options: ReadOptions) => Reading,
  expected: Reading,
  loads: Load[] = [],
): Comparison | Promise<Comparison> {
  const allowUnreadable = isPlaceholder(expected.tree);
  const passesInOlderThan = (newer: number): boolean =>
    FORMATS.filter((format) => format < newer && format >= expected.format).some((format) => {
      try {
        return inFormat(format, () => matches(expected.tree, read({ allowUnreadable }).tree));
      } catch {
        return false;
      }
    });
  let found: Reading;
  try {
    found = read({ allowUnreadable, loads });
  } catch (error) {
    if (passesInOlderThan(FORMATS[0])) return EQUAL;
    throw error;
  }
  const { tree: actual, warnings, format } = found;
  // An older form needs no waiting, and the value may change during the wait.
  if (loads.length > 0 && passesInOlderThan(format)) return EQUAL;
  return afterLoading(loads, (): Comparison => {
    if (matches(expected.tree, actual)) return { equal: true, warnings };
    if (loads.length === 0 && passesInOlderThan(format)) return EQUAL;
    return { equal: false, actual, expected: expected.tree, warnings };
  });
}

/** Compares two live values, as {@link compareWithSaved} does. */
export function compareValues(
  actual: unknown,
  expected: unknown,
): Comparison | Promise<Comparison> {
  const holdsCode = Object(actual) === actual || Object(expected) === expected;
  if (
    holdsCode
      ? readWithRetry(() => isPlainlyEqual(actual, expected))
      : isPlainlyEqual(actual, expected)
  ) return EQUAL;
  const identities = new Map<unknown, Identity>(), loads: Load[] = [];
  const wanted = toTree(expected, { identities, loads, placeholders: true, allowUnreadable: true });
  return compareWithSaved((options) => toTree(actual, { ...options, identities }), wanted, loads);
}

function isPlainlyEqual(actual: unknown, expected: unknown): boolean {
  budget = QUICK_BUDGET;
  try {
    return plainlyEqual(actual, expected, 0);
  } catch {
    return false; // A getter or a proxy threw. The full comparison deals with that.
  }
}

const QUICK_BUDGET = 1_000_000;
const QUICK_DEPTH = 32;
const tagOf = Object.prototype.toString;
let budget = 0;

/** A fast path for small plain data. False means only that the full comparison must decide. */
function plainlyEqual(a: unknown, b: unknown, depth: number): boolean {
  budget -= typeof a === "string" ? a.length + 8 : 8;
  if (budget < 0 || depth > QUICK_DEPTH) return false;
  if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) {
    return typeof a !== "function" && Object.is(a, b);
  }
  const isArray = Array.isArray(a);
  const prototype = isArray ? Array.prototype : Object.prototype;
  if (Object.getPrototypeOf(a) !== prototype || Object.getPrototypeOf(b) !== prototype) {
    return false;
  }
  if (isArray !== Array.isArray(b) || tagOf.call(a) !== tagOf.call(b)) return false;
  if (isArray && (a.length !== (b as unknown[]).length || (budget -= a.length) < 0)) return false;
  if (Object.getOwnPropertySymbols(a).length + Object.getOwnPropertySymbols(b).length) return false;
  const keys = Object.keys(a), otherKeys = Object.keys(b);
  if (keys.length !== otherKeys.length) return false;
  for (let at = 0; at < keys.length; at++) {
    const key = keys[at];
    if (key !== otherKeys[at] && !Object.prototype.propertyIsEnumerable.call(b, key)) return false;
    if (!plainlyEqual(readProperty(a, key), readProperty(b, key), depth + 1)) return false;
  }
  return true;
}
