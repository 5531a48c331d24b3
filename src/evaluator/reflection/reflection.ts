// Looks into values without running any of the user's code: no getter and no proxy trap.
import { isProxy } from "../../shared/deno/native_types.ts";

/** An object and its prototypes, as far as the first proxy. */
export function* prototypeChain(value: unknown): Generator<object> {
  if (value === null || value === undefined) return;
  for (let link = Object(value); link && !isProxy(link); link = Object.getPrototypeOf(link)) {
    yield link;
  }
}

/** The descriptor of a property, own or inherited. */
export function findProperty(value: unknown, name: PropertyKey): PropertyDescriptor | undefined {
  for (const link of prototypeChain(value)) {
    const descriptor = Object.getOwnPropertyDescriptor(link, name);
    if (descriptor) return descriptor;
  }
}

const MANY_ITEMS = 1000;

/** An object's own string keys, apart from the indexes of a long list. */
export function ownNames(object: object): string[] {
  const isLong = ArrayBuffer.isView(object)
    ? !(object instanceof DataView)
    : Object.getOwnPropertyDescriptor(object, "length")?.value > MANY_ITEMS;
  if (!isLong) return Object.getOwnPropertyNames(object);
  return Object.hasOwn(object, "length") ? ["length"] : [];
}

/** Whether an object's own property holds a function. */
export function isMethod(object: object, name: string): boolean {
  return typeof Object.getOwnPropertyDescriptor(object, name)?.value === "function";
}

/** The name of the class whose prototype this is, or whose instance. */
export function className(value: unknown): string {
  const name = findProperty(findProperty(value, "constructor")?.value, "name")?.value;
  return typeof name === "string" && name ? name : "Object";
}

/** Whether a value was written with `class`. */
export function isClass(value: unknown): boolean {
  return typeof value === "function" && /^class\b/.test(Function.prototype.toString.call(value));
}
