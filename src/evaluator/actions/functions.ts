import { fromFileUrl } from "../../shared/base/paths.ts";
import type { FunctionFacts } from "../../shared/protocol/functions.ts";
import { resolveFrom } from "../modules/imports.ts";
import { locateFunction } from "../reflection/locate_function.ts";
import { requireFunction } from "../reflection/method_helpers.ts";
import { findProperty, isClass } from "../reflection/reflection.ts";
import type { Origin, Scope } from "../scope/scope.ts";
import type { ActionInput } from "./action.ts";

/** The import that a name stands for, with its module's URL, unless it was declared again since. */
export function importOf(scope: Scope, name: string): (Origin & { url: string }) | undefined {
  const { parent, outer } = scope.options;
  const declaration = scope.cell(name).save();
  if (!declaration) return parent && !outer?.has(name) ? importOf(parent, name) : undefined;
  const origin = scope.origins.get(name);
  const isImport = declaration.get ||
    findProperty(declaration.value, Symbol.toStringTag)?.value === "Module";
  return origin && isImport
    ? { ...origin, url: resolveFrom(origin.from, origin.specifier) }
    : undefined;
}

/** The import that has put this very value in scope. */
export function importHolding(scope: Scope, value: unknown): ReturnType<typeof importOf> {
  return scope.names().filter((name) => scope.peek(name) === value)
    .map((name) => importOf(scope, name)).find(Boolean);
}

function placeOf({ evaluator, scope }: ActionInput, fn: unknown): FunctionFacts["place"] {
  try {
    return locateFunction(evaluator.channel, fn);
  } catch (error) {
    if (!(error instanceof Deno.errors.NotCapable)) throw error;
    // Restricted code may not use the inspector.
    const url = importHolding(scope, fn)?.url;
    return url?.startsWith("file:") ? { file: fromFileUrl(url) } : undefined;
  }
}

/** What is known about a function. */
export function describeFunction(input: ActionInput, fn: unknown): FunctionFacts {
  const name = findProperty(fn, "name")?.value;
  const code = Function.prototype.toString.call(fn);
  return {
    name: typeof name === "string" ? name : "",
    isClass: isClass(fn),
    code: /\{\s*\[native code\]\s*\}$/.test(code) ? undefined : code,
    place: placeOf(input, fn),
  };
}

/** Describes the function that a command was given. */
export function functionFacts(input: ActionInput, { command }: { command: string }): FunctionFacts {
  requireFunction(command, input.values[0]);
  return describeFunction(input, input.values[0]);
}
