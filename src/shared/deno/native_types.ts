import type { types as nodeTypes } from "node:util";
import { internals } from "./support.ts";

/**
 * The checks of `node:util`'s `types`, as Deno has them built in. Importing that module would slow
 * every start. Only those that `INTERNALS` lists may be used, which a test makes sure of.
 */
export const types = (internals.core ?? {}) as unknown as typeof nodeTypes;

/** Whether a value is a proxy, checked without calling its traps. */
export const isProxy: (value: unknown) => boolean = types.isProxy;

/** Whether a value is an error of any class or realm. */
export function isError(value: unknown): value is Error {
  return types.isNativeError(value) || (!isProxy(value) && value instanceof Error);
}
