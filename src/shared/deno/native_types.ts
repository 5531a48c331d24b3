import type { types as nodeTypes } from "node:util";
import { internals } from "./support.ts";

/** The checks of `node:util`'s `types` that Deno has built in, and irt uses. */
type NativeTypes = Pick<
  typeof nodeTypes,
  | "isAnyArrayBuffer"
  | "isArgumentsObject"
  | "isBoxedPrimitive"
  | "isDataView"
  | "isDate"
  | "isGeneratorObject"
  | "isMap"
  | "isModuleNamespaceObject"
  | "isNativeError"
  | "isPromise"
  | "isProxy"
  | "isRegExp"
  | "isSet"
  | "isSharedArrayBuffer"
  | "isTypedArray"
  | "isWeakMap"
  | "isWeakSet"
>;

/** Tells built-in kinds of object apart. Importing `node:util` for that would slow every start. */
export const types: NativeTypes = (internals.core ?? {}) as unknown as NativeTypes;
