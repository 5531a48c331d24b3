import { standsInFor, userGlobal } from "../shield/shield.ts";
import { currentFormat } from "./formats.ts";

const words = (text: string): string[] => text.split(" ");

/** The language's own error classes. */
export const ERROR_CLASSES: ReadonlySet<string> = new Set(
  words("Error EvalError RangeError ReferenceError SyntaxError TypeError URIError AggregateError"),
);

/** The classes that box a primitive. */
export const BOX_CLASSES: ReadonlySet<string> = new Set(
  words("String Number Boolean BigInt Symbol"),
);

/** The built-ins that are saved as a text. */
export const TEXT_CLASSES: ReadonlySet<string> = new Set([
  ...words("Date RegExp URL URLSearchParams"),
  ...words(
    "Instant ZonedDateTime PlainDate PlainTime PlainDateTime PlainYearMonth PlainMonthDay Duration",
  ).map((name) => `Temporal.${name}`),
]);

/** The built-ins that are saved as a list. */
export const LIST_CLASSES: ReadonlySet<string> = new Set([
  ...BOX_CLASSES,
  ...words("ArrayBuffer SharedArrayBuffer DataView Headers"),
  ...words(
    "Int8 Uint8 Uint8Clamped Int16 Uint16 Int32 Uint32 Float16 Float32 Float64 BigInt64 BigUint64",
  ).map((name) => `${name}Array`),
]);

/** The built-ins that a tree knows by name. */
export const BUILTIN_CLASSES: ReadonlySet<string> = new Set([
  ...words("Object Array Map Set Function Promise WeakMap WeakSet WeakRef"),
  ...ERROR_CLASSES,
  ...TEXT_CLASSES,
  ...LIST_CLASSES,
]);

/** The class name of an object that has no prototype. */
export const NULL_PROTOTYPE = "NullPrototype";

/** The class name of an object whose prototype is an ordinary object, and not a class's. */
export const OBJECT_CREATE = "Object.create";

/** Prefixes a user's class that has the name of a built-in or of a reserved tag. */
export const USER_CLASS_PREFIX = "class:";

/** The YAML tags that irt reserves. They are not names of classes. */
export const RESERVED_TAGS: ReadonlySet<string> = new Set(
  words(
    "any match near ordered partial undefined hole bigint symbol symbol.for symbol.known function opaque",
  ),
);

/** The global class of this name, which may be dotted. */
export function globalClass(name: string): { prototype: object } | undefined {
  return classAt(name, (first) => Reflect.get(globalThis, first));
}

function classAt(name: string, read: (name: string) => unknown): { prototype: object } | undefined {
  const [first, member] = name.split(".");
  const found = member ? Object(read(first))[member] : read(first);
  return typeof found === "function" ? found : undefined;
}

/** The class that a prototype belongs to, if it is a class's prototype. */
export function constructorOf(prototype: object): { name: unknown } | undefined {
  const found = Object.getOwnPropertyDescriptor(prototype, "constructor")?.value;
  return typeof found === "function" ? found : undefined;
}

const names = new WeakMap<object, string>();
const matchesAcrossRealms = (): boolean => currentFormat() >= 2;

/** Whether this is the prototype of the engine's own class of this name, in whichever realm. */
function isNative(prototype: object, name: string): boolean {
  const owner = constructorOf(prototype);
  return matchesAcrossRealms() && owner !== undefined &&
    Reflect.get(owner, "prototype") === prototype &&
    Function.prototype.toString.call(owner) ===
      `function ${name.replace("Temporal.", "")}() { [native code] }`;
}

/** Whether this is `Object.prototype`, in whichever realm. */
export function isObjectPrototype(prototype: object | null): boolean {
  return prototype === Object.prototype ||
    (matchesAcrossRealms() && className(prototype) === "Object");
}

/** The name under which instances of this prototype are saved. */
export function className(prototype: object | null): string {
  if (prototype === null) return NULL_PROTOTYPE;
  if (!matchesAcrossRealms()) return findName(prototype);
  let name = names.get(prototype);
  if (name === undefined) names.set(prototype, name = findName(prototype));
  const replaced = standsInFor(prototype);
  return replaced && BUILTIN_CLASSES.has(replaced) && !BUILTIN_CLASSES.has(name) ? replaced : name;
}

function findName(prototype: object): string {
  const tag = Object.getOwnPropertyDescriptor(prototype, Symbol.toStringTag)?.value;
  const owner = constructorOf(prototype);
  if (!owner && typeof tag !== "string") return OBJECT_CREATE;
  const isQualified = typeof tag === "string" && /^(Temporal|Intl)\./.test(tag);
  const given = isQualified ? tag : owner?.name || tag;
  const name = typeof given === "string" && given ? given.toWellFormed() : "Anonymous";
  const isTaken = BUILTIN_CLASSES.has(name)
    ? classAt(name, userGlobal)?.prototype !== prototype && !isNative(prototype, name) &&
      !(matchesAcrossRealms() && globalClass(name)?.prototype === prototype)
    : RESERVED_TAGS.has(name) || name === NULL_PROTOTYPE || name === OBJECT_CREATE;
  return isTaken ? USER_CLASS_PREFIX + name : name;
}

const TYPED_ARRAY_PROTOTYPE = Object.getPrototypeOf(Uint8Array.prototype);

/** Whether a prototype belongs to a built-in whose state a tree holds in full. */
export function isBuiltin(prototype: object): boolean {
  const name = className(prototype);
  return prototype === TYPED_ARRAY_PROTOTYPE || BUILTIN_CLASSES.has(name) ||
    (name === "TypedArray" && isNative(prototype, name));
}

/** The prototypes that an object inherits from, nearest first, without `Object.prototype`. */
export function prototypesOf(value: object): object[] {
  const chain: object[] = [];
  let next = Object.getPrototypeOf(value);
  // A proxy can make the chain endless.
  while (next && !isObjectPrototype(next) && chain.length < 1000) {
    chain.push(next);
    next = Object.getPrototypeOf(next);
  }
  return chain;
}
