import { messageOf } from "../base/user_error.ts";

/** A value as the prompt prints it. `inFull` cuts nothing off. */
export function showValue(value: unknown, { width = 80, inFull = false } = {}): string {
  const limits = inFull
    ? { depth: 100, iterableLimit: Infinity, strAbbreviateSize: Infinity }
    : { depth: 6, iterableLimit: 100, strAbbreviateSize: 10_000 };
  try {
    return Deno.inspect(value, { colors: false, breakLength: width, ...limits });
  } catch (error) {
    return `[cannot be shown: ${messageOf(error)}]`;
  }
}
