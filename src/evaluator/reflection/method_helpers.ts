import { UserError } from "../../shared/base/errors.ts";
import type { Channel } from "../channel/channel.ts";
import { locateFunction } from "./locate_function.ts";
import { isClass, isMethod, ownNames, prototypeChain } from "./reflection.ts";

/** `own_methods`: the methods of an object and of its classes, without those of `Object`. */
export function ownMethods(value: unknown): string[] {
  const names = new Set<string>();
  for (const link of prototypeChain(value)) {
    if (link === Object.prototype || link === Function.prototype) break;
    for (const name of ownNames(link)) {
      if (isMethod(link, name) && name !== "constructor") names.add(name);
    }
  }
  return [...names].sort();
}

/** Refuses anything but a function, on behalf of a helper or command. */
export function requireFunction(user: string, value: unknown): asserts value is () => unknown {
  if (typeof value !== "function") {
    throw new UserError(`${user} needs a function, and got ${Deno.inspect(value, { depth: 0 })}`);
  }
}

/** `method_location`: the file and line of a function, in the form that the editor commands take. */
export function methodLocation(channel: Channel, fn: unknown): object | undefined {
  requireFunction("method_location", fn);
  const location = locateFunction(channel, fn);
  return location && { file: location.file, line: location.line };
}

/** `method_info`: a function's name, kind, number of parameters and place. */
export function methodInfo(channel: Channel, fn: unknown): object {
  requireFunction("method_info", fn);
  const tag = String(Reflect.get(fn, Symbol.toStringTag) ?? "Function");
  const kind = isClass(fn) ? "class" : tag.replace(/\B[A-Z]/g, " $&").toLowerCase();
  return { name: fn.name, kind, arity: fn.length, ...methodLocation(channel, fn) };
}
