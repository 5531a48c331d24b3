import { soundlyRead } from "../shield/shield.ts";
import { matches } from "./matches.ts";
import { readProperty } from "./own_keys.ts";
import { Placeholder } from "./placeholders.ts";
import { toTree } from "./to_tree.ts";
import type { Identity, Tree } from "./tree.ts";

/** The outcome of a comparison. The trees of a failure show why it failed. */
export type Comparison =
  | { equal: true; warnings: string[] }
  | { equal: false; actual: Tree; expected: Tree; warnings: string[] };

/** Compares two live values. Throws a `UserError` if one is unreadable or beyond a limit. */
export function compareValues(actual: unknown, expected: unknown): Comparison {
  const holdsCode = Object(actual) === actual || Object(expected) === expected;
  return holdsCode ? soundlyRead(() => compare(actual, expected)) : compare(actual, expected);
}

function compare(actual: unknown, expected: unknown): Comparison {
  budget = QUICK_BUDGET;
  try {
    if (plainlyEqual(actual, expected, 0)) return { equal: true, warnings: [] };
  } catch {
    // A getter or a proxy threw. The full reading deals with that.
  }
  const identities = new Map<unknown, Identity>();
  const allowUnreadable = typeof expected === "object" && !!expected && Placeholder.is(expected);
  const found = toTree(actual, { identities, allowUnreadable });
  const wanted = toTree(expected, { identities, placeholders: true, allowUnreadable: true });
  const { warnings } = found;
  return matches(wanted.tree, found.tree)
    ? { equal: true, warnings }
    : { equal: false, actual: found.tree, expected: wanted.tree, warnings };
}

const QUICK_BUDGET = 1_000_000;
const QUICK_DEPTH = 32;
const tagOf = Object.prototype.toString;
let budget = 0;

/** A short cut for small plain data. False means only that the full comparison must decide. */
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
