// A watched program must behave as it does unwatched, so a value is read only if that runs no code.
import { types } from "../../shared/deno/native_types.ts";
import { className, isBuiltin, prototypesOf } from "../../shared/value/classes.ts";
import { hasPrivateState } from "../../shared/value/hidden_state.ts";

/** The most properties and characters that a value in a test may have. A part counts as 20. */
const MAX_SIZE = 8000;
const PART_SIZE = 20;

/**
 * Why a value cannot go into a test, if it cannot. An argument must have a literal, whereas a
 * result may hold instances and functions.
 */
export function obstacleIn(root: unknown, role: "argument" | "result"): string | undefined {
  const parts = new Set([root]);
  let size = 0;
  for (const part of parts) {
    if (typeof part === "string") size += part.length;
    if (typeof part === "function" && role === "argument") return "a callback";
    if (typeof part === "object" && part !== null) {
      if (types.isProxy(part)) return "a proxy";
      const own = prototypesOf(part).filter((each) => !isBuiltin(each));
      const isUnreadable = role === "argument" ? own.length > 0 : own.some(hasPrivateState);
      if (isUnreadable) return `an instance of ${className(own[0])}`;
      const isCollection = types.isMap(part) || types.isSet(part);
      const isList = Array.isArray(part) || types.isTypedArray(part);
      const length = isCollection ? part.size : isList ? part.length : 0;
      if (length * PART_SIZE > MAX_SIZE) return "too large";
      if (isCollection) part.forEach((item, key) => parts.add(item).add(key));
      for (const key of Object.keys(part)) {
        const { get, value } = Object.getOwnPropertyDescriptor(part, key)!;
        if (get) return "an object with a getter";
        parts.add(value);
        size += PART_SIZE;
      }
    }
    if (size > MAX_SIZE) return "too large";
  }
}
