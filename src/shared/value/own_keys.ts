import { types } from "../deno/native_types.ts";
import { hasMocks, unshielded } from "../shield/shield.ts";
import { isPlatformObject } from "./hidden_state.ts";

/** The keys that count in a comparison: the enumerable ones, symbols too. */
export function ownKeys(value: object): (string | symbol)[] {
  const keys: (string | symbol)[] = Object.keys(value);
  const symbols = Object.getOwnPropertySymbols(value);
  if (symbols.length === 0 || isPlatformObject(value)) return keys;
  return keys.concat(
    symbols.filter((key) => Object.prototype.propertyIsEnumerable.call(value, key)),
  );
}

/** Reads a property of the user's. A getter or a proxy gets to see the user's mocks. */
export function readProperty(owner: object, key: PropertyKey): unknown {
  const members = owner as Record<PropertyKey, unknown>;
  const isPlain = !hasMocks() ||
    (!types.isProxy(owner) && "value" in (Object.getOwnPropertyDescriptor(owner, key) ?? {}));
  return isPlain ? members[key] : unshielded(() => members[key]);
}

/** Drops the indexes, which always come first among an object's keys. */
export function withoutIndexes(keys: (string | symbol)[]): (string | symbol)[] {
  const isIndex = (key: string | symbol): boolean =>
    typeof key === "string" && String(Number(key) >>> 0) === key && key !== "4294967295";
  return keys.slice(keys.findLastIndex(isIndex) + 1);
}
