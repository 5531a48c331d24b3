// A call's arguments and result are copied at once. Kept by reference, they would show later changes.
import { orUndefined } from "../../shared/base/errors.ts";
import { types } from "../../shared/deno/native_types.ts";
import { className, isBuiltin, prototypesOf } from "../../shared/value/classes.ts";
import { getterNames, hasPrivateState, selfDescription } from "../../shared/value/hidden_state.ts";

/** A copy of the contents of a built-in that holds no other object that can change. */
function copyOfLeaf(value: object): object | undefined {
  const isCloned = types.isDate(value) || types.isRegExp(value) || types.isDataView(value);
  if (isCloned) return structuredClone(value);
  if (types.isAnyArrayBuffer(value)) return value.slice(0);
  if (types.isTypedArray(value)) {
    return Object.getPrototypeOf(Uint8Array.prototype).slice.call(value);
  }
  const name = Reflect.get(value, Symbol.toStringTag);
  if (name === "URL" || name === "URLSearchParams" || name === "Headers") {
    return orUndefined(() => Reflect.construct(value.constructor, [value]));
  }
  if (name !== "FormData") return undefined;
  const form: FormData = Reflect.construct(value.constructor, []);
  for (const [key, field] of value as FormData) form.append(key, field);
  return form;
}

/** What an instance with private state shows of it: its getters, and its `toJSON`. */
function visibleState(value: object, prototypes: object[]): Record<string, unknown> {
  const read = (key: string) => [key, orUndefined(() => Reflect.get(value, key))];
  const state = Object.fromEntries(getterNames(prototypes).map(read));
  const description = selfDescription(value);
  return description === undefined ? state : { ...state, value: description };
}

/** Deep-copies values. Objects that are reached twice, as in a cycle, are copied once. */
class Copier {
  readonly #copies = new Map<unknown, object>();
  /** The copies that are still empty. A list, so that a long chain cannot use up the stack. */
  readonly #unfilled: (() => void)[] = [];

  constructor(private readonly keepsInstances = false) {}

  copyAll<T>(value: T): T {
    const copy = this.#copy(value);
    for (const fill of this.#unfilled) fill();
    return copy as T;
  }

  #copy(value: unknown): unknown {
    if (typeof value !== "object" || value === null) return value;
    // A revoked proxy, for one, cannot be read at all.
    const make = (): object | undefined => {
      const leaf = copyOfLeaf(value);
      if (!leaf) return this.#start(value);
      // The copy would lose what a subclass adds, such as a date's zone.
      const hasFields = !types.isTypedArray(value) && Object.keys(value).length > 0;
      if (!hasFields && Object.getPrototypeOf(leaf) === Object.getPrototypeOf(value)) return leaf;
    };
    return this.#copies.getOrInsertComputed(value, () => orUndefined(make) ?? value);
  }

  /** Returns an empty copy that is filled later, unless the object is kept by reference. */
  #start(value: object): object | undefined {
    const prototypes = prototypesOf(value);
    if (this.keepsInstances && !prototypes.every(isBuiltin)) return undefined;
    const isMap = types.isMap(value), isSet = types.isSet(value);
    const isError = types.isNativeError(value);
    const hidden = prototypes.filter((each) => !isBuiltin(each) && hasPrivateState(each));
    const isPlatform = (each: object): boolean =>
      Reflect.get(globalThis, className(each))?.prototype === each;
    const isCollection = isMap || isSet || Array.isArray(value);
    // An emitter, such as a socket or a request, leads to most of the program.
    if ("_events" in value || types.isModuleNamespaceObject(value)) return undefined;
    if (isError ? hidden.length > 0 : !isCollection && prototypes.some(isPlatform)) {
      return undefined;
    }
    let copy: object, state = {};
    if (hidden.length > 0 && !isCollection) {
      // Only its class could make another, so what it shows goes into a class of the same name.
      state = visibleState(value, prototypes);
      if (Object.keys({ ...state, ...value }).length === 0) return undefined;
      copy = new (Object.defineProperty(class {}, "name", { value: className(prototypes[0]) }))();
    } else if (hidden.length > 0) return undefined;
    else {
      copy = isMap ? new Map() : isSet ? new Set() : isCollection ? [] : isError ? new Error() : {};
    }
    this.#unfilled.push(() => {
      if (isMap) value.forEach((item, key) => Object(copy).set(this.#copy(key), this.#copy(item)));
      if (isSet) value.forEach((item) => Object(copy).add(this.#copy(item)));
      for (const source of [value, state]) this.#copyProperties(source, copy);
      if (hidden.length === 0) Object.setPrototypeOf(copy, Object.getPrototypeOf(value));
    });
    return copy;
  }

  #copyProperties(source: object, copy: object): void {
    for (const key of Reflect.ownKeys(source)) {
      const descriptor = Reflect.getOwnPropertyDescriptor(source, key) ?? {};
      const { enumerable, get } = descriptor;
      const configurable = !Array.isArray(copy) || key !== "length";
      const isRead = !get || enumerable || key === "stack";
      const value = isRead && this.#copy(orUndefined(() => Reflect.get(source, key)));
      const copied = isRead ? { value, enumerable, writable: true, configurable } : descriptor;
      Reflect.defineProperty(copy, key, copied);
    }
  }
}

/**
 * A deep copy that keeps each object's class. Functions, promises, event emitters and platform
 * objects such as a `Response` are kept by reference.
 */
export function copyValue<T>(value: T): T {
  return new Copier().copyAll(value);
}

/** A deep copy of plain data. Instances are kept by reference, so that their methods still work. */
export function copyData<T>(value: T): T {
  return new Copier(true).copyAll(value);
}
