import { isIdentifier } from "../../shared/base/variable_names.ts";
import type { Reply } from "../../shared/protocol/requests.ts";
import { findProperty, isMethod, ownNames, prototypeChain } from "../reflection/reflection.ts";
import type { Scope } from "./scope.ts";

/** Names that can be completed. The kind `key` is one that can stand only in brackets. */
type Members = Reply<"members">;

const SAMPLES: Record<string, unknown> = {
  string: "",
  array: [],
  regexp: /./,
  number: 0,
  object: {},
};

// Deno loads some globals through getters. Those are not the user's code, so they may run.
const denoGetters = new Set(
  [globalThis, Deno].flatMap((owner) =>
    Object.values(Object.getOwnPropertyDescriptors(owner)).map(({ get }) => get)
  ),
);

function memberOf(owner: unknown, name: string): unknown {
  const property = findProperty(owner, name);
  return property?.get && denoGetters.has(property.get)
    ? property.get.call(owner)
    : property?.value;
}

function membersOf(value: unknown): Members {
  const members = new Map<string, string>();
  for (const link of prototypeChain(value)) {
    for (const name of ownNames(link)) {
      if (members.has(name)) continue;
      if (!isIdentifier(name)) {
        if (!/^\d+$/.test(name)) members.set(name, "key");
        continue;
      }
      const kind = isMethod(link, name) ? "method" : "property";
      members.set(name, link === Object.prototype ? "inherited" : kind);
    }
  }
  return [...members].map(([text, kind]) => ({ text, kind }));
}

/** The names in scope, or the members at the end of a path from a name or a kind of literal. */
export function listMembers(scope: Scope, path: string[], literal?: string): Members {
  if (literal) return membersOf(path.reduce(memberOf, SAMPLES[literal]));
  if (path.length === 0) {
    const own = [...scope.names(), "_", "__", "_error"].map((text) => ({ text, kind: "variable" }));
    const globals = Object.getOwnPropertyNames(globalThis).filter((name) => !scope.declares(name));
    return [...own, ...globals.filter(isIdentifier).map((text) => ({ text, kind: "global" }))];
  }
  const [first, ...rest] = path;
  if (first === "this") return membersOf(rest.reduce(memberOf, scope.options.self));
  const isGlobal = !scope.declares(first) && first in globalThis;
  const root = isGlobal ? memberOf(globalThis, first) : scope.peek(first);
  return membersOf(rest.reduce(memberOf, root));
}
