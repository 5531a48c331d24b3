import { types } from "../deno/native_types.ts";
import { BUILTIN_CLASSES, className, prototypesOf, TEXT_CLASSES } from "./classes.ts";

/** What a built-in holds. `extras` is state that its text leaves out. */
export type Content =
  | { name: string; text: string; extras?: [string, unknown][] }
  | { name: string; items: ArrayLike<unknown> };

/** The content of a text or list built-in, read so that a subclass's methods cannot alter it. */
export function contentOf(value: object): Content | undefined {
  if (types.isDate(value)) {
    const isValid = !Number.isNaN(Date.prototype.getTime.call(value));
    const text = isValid ? Date.prototype.toISOString.call(value) : "Invalid Date";
    return { name: "Date", text };
  }
  if (types.isRegExp(value)) {
    const extras: [string, unknown][] = value.lastIndex ? [["lastIndex", value.lastIndex]] : [];
    return { name: "RegExp", text: String(new RegExp(value)), extras };
  }
  if (types.isTypedArray(value)) return { name: value[Symbol.toStringTag], items: value };
  if (types.isDataView(value)) {
    const items = new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
    return { name: "DataView", items };
  }
  if (types.isAnyArrayBuffer(value)) {
    const name = types.isSharedArrayBuffer(value) ? "SharedArrayBuffer" : "ArrayBuffer";
    return { name, items: value.byteLength ? new Uint8Array(value) : [] };
  }
  const name = builtinAncestor(value);
  if (name === undefined) return undefined;
  const prototype = prototypesOf(value).findLast((each) => className(each) === name)!;
  const call = (method: string): unknown => Reflect.get(prototype, method).call(value);
  if (types.isBoxedPrimitive(value)) return { name, items: [call("valueOf")] };
  if (name === "Headers") return { name, items: [...call("entries") as Iterable<unknown>] };
  if (!TEXT_CLASSES.has(name) || name === "Date" || name === "RegExp") return undefined;
  const extras = name === "Temporal.Duration" ? unbalancedUnits(value) : [];
  return { name, text: call("toString") as string, extras };
}

/** The nearest built-in class, other than Object, that a value inherits from. */
export function builtinAncestor(value: object): string | undefined {
  return prototypesOf(value).map(className).find((name) => BUILTIN_CLASSES.has(name));
}

// A duration's text is the same for 1000 milliseconds and for one second.
function unbalancedUnits(duration: object): [string, unknown][] {
  return ["milliseconds", "microseconds", "nanoseconds"]
    .map((unit): [string, number] => [unit, Reflect.get(duration, unit)])
    .filter(([, amount]) => Math.abs(amount) >= 1000);
}
