import { types } from "../deno/native_types.ts";
import { unshielded } from "../shield/shield.ts";
import { orUndefined } from "../base/errors.ts";
import { constructorOf, prototypesOf } from "./classes.ts";
import { currentFormat } from "./formats.ts";

const NODE_INSPECT = Symbol.for("nodejs.util.inspect.custom");
const DENO_INSPECT = Symbol.for("Deno.customInspect");
const PLATFORM_INSPECT = Symbol.for("Deno.privateCustomInspect");
const UNCUT = { depth: 500, colors: false, breakLength: 80 };
const NODE_UNCUT = { ...UNCUT, maxArrayLength: Infinity, maxStringLength: Infinity };
const DENO_UNCUT = { ...UNCUT, iterableLimit: Infinity, strAbbreviateSize: Infinity };

// Signs of private state in a class's source. A false alarm costs a warning, never a false pass.
const PRIVATE_STATE = [
  /[{;}\n]\s*#[\p{ID_Continue}$]+\s*[=;}\n]/u, // a field's declaration
  /\bthis\.#[\p{ID_Continue}$]+(?![\p{ID_Continue}$(])/u, // its use, but not a method's call
  /\.[gs]et\(\s*this\s*[,)]/, // a WeakMap keyed by the instance
  /_(?:classP|p)rivate\w*\(this\b/, // a field that a compiler has lowered
];
const NATIVE_CODE = /\{\s*\[native code\]\s*\}$/;

/** What to do instead of testing a value that cannot be read. `code` is an expression for it. */
export function adviceIfUnreadable(value: object, code = "…"): string | undefined {
  const isRecent = currentFormat() >= 3;
  const can = (method: string): boolean =>
    method in value && typeof Reflect.get(value, method) === "function";
  if (typeof value === "function") return "call it, and test its result";
  if (types.isPromise(value) || (isRecent && can("then"))) {
    return `await it first, as in await ${code}`;
  }
  if (types.isWeakMap(value)) return "test what its get() returns";
  if (types.isWeakSet(value)) return "test what its has() returns";
  if (value instanceof WeakRef) return "test what its deref() returns";
  if (value instanceof Iterator) return `spread it into an array first, as in [...${code}]`;
  const isStream = Symbol.asyncIterator in value &&
    ("next" in value || "getReader" in value || (isRecent && can("pipe")));
  const isObservable = isRecent && can("subscribe") &&
    (Reflect.get(Symbol, "observable") ?? "@@observable") in value && !can("dispatch");
  if (types.isGeneratorObject(value) || isStream || isObservable) {
    return `collect it first, as in await collect(${code})`;
  }
  if (isPlatformObject(value) && value instanceof Blob) return `test await ${code}.text() instead`;
  return undefined;
}

/** The source of the class that a prototype belongs to. */
export function sourceOf(prototype: object): string {
  const owner = constructorOf(prototype);
  return owner ? Function.prototype.toString.call(owner) : "";
}

/** Whether this is one of the runtime's web objects, which keep their internals under symbols. */
export function isPlatformObject(value: object): boolean {
  return PLATFORM_INSPECT in value;
}

const privateStateCache = new WeakMap<object, boolean>();

/** Whether instances of this prototype's own class hold state that no property shows. */
export function hasPrivateState(prototype: object): boolean {
  return privateStateCache.getOrInsertComputed(prototype, () => {
    const source = sourceOf(prototype);
    return PRIVATE_STATE.some((sign) => sign.test(source)) || NATIVE_CODE.test(source) ||
      Object.hasOwn(prototype, PLATFORM_INSPECT);
  });
}

/** How an instance describes itself, through `toJSON` or a custom inspect; else `undefined`. */
export function selfDescription(value: object): unknown {
  const call = (key: PropertyKey, ...args: unknown[]): unknown => {
    const result = orUndefined(() => {
      const method = Reflect.get(value, key);
      return typeof method === "function" ? unshielded(method.bind(value, ...args)) : undefined;
    });
    return result === value ? undefined : result;
  };
  const json = call("toJSON");
  if (json !== undefined) return json;
  if (isPlatformObject(value)) {
    return Symbol.iterator in value ? [...value as Iterable<unknown>] : undefined;
  }
  const stylize = (text: string): string => text;
  const denoInspect = (inner: unknown, options?: Deno.InspectOptions): string =>
    Deno.inspect(inner, { ...options, ...DENO_UNCUT });
  const nodeInspect = (inner: unknown, options?: object): string =>
    process.getBuiltinModule("node:util").inspect(inner, { ...options, ...NODE_UNCUT });
  return call(DENO_INSPECT, denoInspect, DENO_UNCUT) ??
    call(NODE_INSPECT, UNCUT.depth, { ...NODE_UNCUT, stylize }, nodeInspect) ??
    (String(Reflect.get(value, Symbol.toStringTag)).startsWith("Intl.")
      ? call("resolvedOptions")
      : undefined);
}

/** The names of the getters that an instance inherits from the given prototypes. */
export function getterNames(prototypes: object[]): string[] {
  const names = prototypes.flatMap((prototype) =>
    Object.getOwnPropertyNames(prototype)
      .filter((name) => Object.getOwnPropertyDescriptor(prototype, name)?.get)
  );
  return [...new Set(names)];
}

/** Whether a getter returns a new instance of a class being read, so that reading would never end. */
export function makesEndlessInstances(owner: object, name: string, open: unknown[]): boolean {
  try {
    const result = Reflect.get(owner, name);
    if (typeof result !== "object" || !result || result === Reflect.get(owner, name)) return false;
    if (Array.isArray(result)) return false;
    const [prototype] = prototypesOf(result);
    return open.some((outer) => outer && Object.getPrototypeOf(outer) === prototype);
  } catch {
    return false;
  }
}
