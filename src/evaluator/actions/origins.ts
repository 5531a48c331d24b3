import { fromFileUrl } from "../../shared/base/paths.ts";
import type { DocSubject, FunctionFacts } from "../../shared/protocol/functions.ts";
import { locateFunction } from "../reflection/locate_function.ts";
import { requireFunction } from "../reflection/method_helpers.ts";
import { className, findProperty, isClass, prototypeChain } from "../reflection/reflection.ts";
import type { Action, ActionInput } from "./action.ts";
import { UserError } from "../../shared/base/errors.ts";

// Where names and functions come from, for docs, editors and the type service.

/** The import that a name stands for, with its module's URL, unless it was declared again since. */
function importOf(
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
function importHolding(input: ActionInput, value: unknown): ReturnType<typeof importOf> {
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

/** The user's names, for the type service: which are imports, and which are a caller's locals. */
export const variables: Action<"variables"> = ({ evaluator, scope }) =>
  scope.names().map((name) => ({
    name,
    origin: importOf({ evaluator, scope }, name),
    isLocal: scope.options.outer?.has(name),
  }));

/** The name that the docs know one link of a prototype chain by. */
function nameOf(link: object): string {
  if (link === Deno) return "Deno";
  if (link === console) return "console";
  const own = (key: PropertyKey): unknown => Object.getOwnPropertyDescriptor(link, key)?.value;
  const name = own(typeof link === "function" ? "name" : Symbol.toStringTag);
  return typeof name === "string" && name ? name : className(link);
}

/** Describes the value, or its `member`, whose getter is not run. `root` is the name it starts from. */
export const docSubject: Action<"docSubject"> = (input, { root, member }) => {
  const { values: [value] } = input;
  if (value === null || value === undefined) {
    throw new UserError(`There are no docs for ${member ? `a member of ${value}` : value}`);
  }
  const property = member === undefined ? { value } : findProperty(value, member);
  const target = property?.get ?? property?.value;
  const isStatic = typeof value === "function";
  const owner = isStatic ? value : findProperty(value, "constructor")?.value;
  const describe = (fn: unknown): DocSubject["fn"] =>
    typeof fn === "function" ? describeFunction(input, fn) : undefined;
  const fn = describe(target);
  const importedClass = [...prototypeChain(value)]
    .map((link) => Object.getOwnPropertyDescriptor(link, "constructor")?.value)
    .map((type) => type && importHolding(input, type)).find(Boolean);
  return {
    imported: root === undefined ? undefined : importOf(input, root),
    importedClass,
    fn,
    // A built-in's method is found by the names alone, and locating its class takes time.
    owner: owner === target ? fn : fn && !fn.place ? undefined : describe(owner),
    owners: [...new Set([...prototypeChain(value)].map(nameOf))],
    isStatic,
  };
};
