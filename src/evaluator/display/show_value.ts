import { messageOf } from "../../shared/base/user_error.ts";
import type { Layout } from "../../shared/protocol/actions.ts";
import { isProxy } from "../deno_internals.ts";
import { className } from "../reflection/reflection.ts";

const FORMS = {
  line: { breakLength: Infinity, compact: true },
  tall: { compact: false, sorted: true },
};

/** What `setTimeout` and `setInterval` return, whose fifteen fields would bury what they print. */
function isTimer(value: unknown): value is { _idleTimeout: number } {
  return typeof value === "object" && value !== null && !isProxy(value) &&
    Object.hasOwn(value, "_idleTimeout") && className(value) === "Timeout";
}

/** A value as the prompt prints it. `inFull` cuts nothing off. */
export function showValue(
  value: unknown,
  { width = 80, form, inFull = false }: Layout & { inFull?: boolean } = {},
): string {
  const limits = inFull
    ? { depth: 500, iterableLimit: Infinity, strAbbreviateSize: Infinity }
    : { depth: 6, iterableLimit: 100, strAbbreviateSize: 10_000 };
  try {
    if (!inFull && isTimer(value)) return `Timeout { delay: ${value._idleTimeout} }`;
    const layout = { breakLength: width, ...form && FORMS[form] };
    return Deno.inspect(value, { colors: false, ...layout, ...limits });
  } catch (error) {
    return `[cannot be shown: ${messageOf(error)}]`;
  }
}
