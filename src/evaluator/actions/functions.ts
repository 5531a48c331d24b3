import { fromFileUrl } from "../../shared/base/paths.ts";
import type { FunctionFacts } from "../../shared/protocol/functions.ts";
import { locateFunction } from "../reflection/locate_function.ts";
import { requireFunction } from "../reflection/method_helpers.ts";
import { findProperty, isClass } from "../reflection/reflection.ts";
import type { Action, ActionInput } from "./action.ts";

/** The import that a name stands for, with its module's URL, unless it was declared again since. */
export function importOf(
  { evaluator, scope }: Omit<ActionInput, "values">,
  name: string,
): { specifier: string; from: string; exported?: string; url: string } | undefined {
  const { parent, outer } = scope.options;
  const declaration = scope.cell(name).save();
  if (!declaration) {
    return parent && !outer?.has(name) ? importOf({ evaluator, scope: parent }, name) : undefined;
  }
  if (!scope.isImport(name)) return undefined;
  const { specifier, from, exported } = scope.origins.get(name)!;
  const url = evaluator.loader.resolver.urlOf(specifier, from);
  return { specifier, from, exported: exported ?? undefined, url };
}

/** The import that has put this very value in scope. */
export function importHolding(input: ActionInput, value: unknown): ReturnType<typeof importOf> {
  const { scope } = input;
  return scope.names().filter((name) => scope.peek(name) === value)
    .map((name) => importOf(input, name)).find(Boolean);
}

function placeOf(input: ActionInput, fn: unknown): FunctionFacts["place"] {
  try {
    return locateFunction(input.evaluator.channel, fn);
  } catch (error) {
    if (!(error instanceof Deno.errors.NotCapable)) throw error;
    // Restricted code may not use the inspector.
    const url = importHolding(input, fn)?.url;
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
export const functionFacts: Action<"functionFacts"> = (input, { command }) => {
  requireFunction(command, input.values[0]);
  return describeFunction(input, input.values[0]);
};
