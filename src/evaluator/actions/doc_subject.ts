import { UserError } from "../../shared/base/errors.ts";
import type { DocSubject } from "../../shared/protocol/functions.ts";
import { className, findProperty, prototypeChain } from "../reflection/reflection.ts";
import type { Action } from "./action.ts";
import { describeFunction, importHolding, importOf } from "./functions.ts";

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
