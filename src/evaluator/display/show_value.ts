import { isProxy, types } from "../../shared/deno/native_types.ts";
import { messageOf } from "../../shared/base/errors.ts";
import type { Layout } from "../../shared/protocol/actions.ts";
import { getterNames } from "../../shared/value/hidden_state.ts";
import { className, findProperty, prototypeChain } from "../reflection/reflection.ts";

const FORMS = {
  line: { breakLength: Infinity, compact: true },
  tall: { compact: false, sorted: true },
};

/** What `setTimeout` and `setInterval` return, whose fifteen fields would bury what they print. */
function isTimer(value: unknown): value is { _idleTimeout: number } {
  return typeof value === "object" && value !== null && !isProxy(value) &&
    Object.hasOwn(value, "_idleTimeout") && className(value) === "Timeout";
}

const MAX_VISITED = 10_000;
const STRING_OR_EMPTY =
  /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|`(?:\\.|[^`\\])*`|([\p{ID_Continue}$]+) \{\}/gu;

/** The getters of each class that has an instance with no fields somewhere in a value. */
function gettersByClass(root: unknown): Map<string, string[]> {
  const found = new Map<string, string[]>();
  const seen = new Set([root]);
  for (const value of seen) {
    if (typeof value !== "object" || !value || isProxy(value) || ArrayBuffer.isView(value)) {
      continue;
    }
    const parts = Object.keys(value).map((key) => findProperty(value, key)!.value);
    if (parts.length === 0 && !found.has(className(value))) {
      const links = [...prototypeChain(value)].filter((link) => link !== Object.prototype);
      found.set(className(value), getterNames(links));
    }
    let members: Iterable<unknown> = types.isSet(value) ? Set.prototype.values.call(value) : [];
    if (types.isMap(value)) members = [...Map.prototype.entries.call(value)].flat();
    for (const part of [...parts, ...members]) {
      if (typeof part === "object" && seen.size < MAX_VISITED) seen.add(part);
    }
  }
  return found;
}

/** Names the getters of instances that would look empty. None is run. */
function withGetters(text: string, value: unknown): string {
  if (!/[\p{ID_Continue}$] \{\}/u.test(text)) return text;
  const getters = gettersByClass(value);
  return text.replace(STRING_OR_EMPTY, (whole, name) => {
    const list = getters.get(name)?.map((getter) => `${getter}: [Getter]`).join(", ");
    return list ? `${name} { ${list} }` : whole;
  });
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
    return withGetters(Deno.inspect(value, { colors: false, ...layout, ...limits }), value);
  } catch (error) {
    return `[cannot be shown: ${messageOf(error)}]`;
  }
}
