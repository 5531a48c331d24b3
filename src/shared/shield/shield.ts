// irt's evaluator shares its built-ins with the user's code, which may mock any of them. So while
// irt's own code runs, the shield is up: every mock is lifted off, and put back afterwards.
//
// This file runs while the mocks are still in place. It uses only syntax and what it takes here.
import { listSlots, type Slot } from "./slots.ts";

const { apply, defineProperty, deleteProperty, getOwnPropertyDescriptor, ownKeys } = Reflect;
const { setPrototypeOf, prototype: OBJECT_PROTOTYPE } = Object;
const lookUpGetter = Reflect.get(OBJECT_PROTOTYPE, "__lookupGetter__");
const GLOBAL: object = globalThis;
const NativePromise = Promise;

/** After this many looks, it pays to compile the slots into one expression. */
const WORTH_COMPILING = 300;
/** With one of these on every object, the language itself behaves differently. */
const DISRUPTIVE = /^(then|toJSON|get|set|value|writable)$/;

/** A mock that has been lifted off. They form a list, since `push` may be one of them. */
interface Lifted {
  holder: object;
  key: PropertyKey;
  mock: PropertyDescriptor | undefined;
  next: Lifted | undefined;
}

let slots: Slot[] = [];
let objectKeys: PropertyKey[] = [];
let onStuck: (name: string) => void = () => {};
let isUp = false;
let lifted: Lifted | undefined;
let hadMocks = false;
let looks = 0;
let looksUntouched = readsAsExpected;
const stuck = new Set<string>();
const standIns = new WeakMap<object, string>();

/** Takes the built-ins as they are now for the true ones. Until then the shield does nothing. */
export function installShield(reportStuck: (name: string) => void): void {
  slots = listSlots();
  for (const { original } of slots) if (original) setPrototypeOf(original, null);
  objectKeys = ownKeys(OBJECT_PROTOTYPE);
  onStuck = reportStuck;
  looks = 0;
  looksUntouched = readsAsExpected;
}

/** Runs irt's own code with the true built-ins. Needed wherever other code calls into irt. */
export function shielded<T>(run: () => T): T {
  if (isUp) return run();
  try {
    raise();
    return run();
  } finally {
    lower();
  }
}

/** Runs the user's code with its mocks in place. Needed wherever irt calls that code. */
export function unshielded<T>(run: () => T): T {
  if (!isUp) return run();
  try {
    lower();
    return run();
  } finally {
    raise();
  }
}

/** The same function, shielded. */
export function shield<A extends unknown[], R>(own: (...args: A) => R): (...args: A) => R {
  const wrapper = (...args: A): R => shielded(() => apply(own, undefined, args));
  return Object.defineProperty(wrapper, "name", { value: own.name });
}

/**
 * Settles as `value` does, and has the shield up for what then goes on: write `await resumed(…)` or
 * `resumed(…).then(…)`. The reactions to one promise run with no other in between, so it is enough
 * to put one before the caller's and one after it.
 */
export function resumed<T>(value: T | PromiseLike<T>): Promise<T> {
  return shielded(() => {
    const { promise, resolve, reject } = NativePromise.withResolvers<T>();
    let wasUp = false;
    const before = (): void => void ((wasUp = isUp) || raise());
    const after = (): void => void (wasUp || lower());
    const passOn = (settle: (outcome: T) => void) => (outcome: T): void =>
      shielded(() => {
        promise.then(after, after);
        settle(outcome);
      });
    promise.then(before, before);
    NativePromise.resolve(value).then(passOn(resolve), passOn(reject));
    return promise;
  });
}

/** Whether the shield is holding any mock off just now. */
export function hasMocks(): boolean {
  return lifted !== undefined;
}

/** A global as the user's code sees it. */
export function userGlobal(name: string): unknown {
  for (let each = lifted; each; each = each.next) {
    if (each.holder === GLOBAL && each.key === name) return each.mock?.value;
  }
  return (GLOBAL as Slot["holder"])[name];
}

/** The global whose place a prototype's class has taken at some time, as a fake `Date` does. */
export function standsInFor(prototype: object): string | undefined {
  return standIns.get(prototype);
}

function raise(): void {
  isUp = true;
  if (slots.length === 0) return;
  if (hadMocks || !isUntouched()) liftMocks();
  else if (++looks === WORTH_COMPILING) looksUntouched = compileLook();
}

function lower(): void {
  isUp = false;
  for (; lifted; lifted = lifted.next) put(lifted.holder, lifted.key, lifted.mock);
}

function isUntouched(): boolean {
  try {
    return ownKeys(OBJECT_PROTOTYPE).length === objectKeys.length && looksUntouched();
  } catch {
    return false;
  }
}

function getterOf(holder: object, key: PropertyKey): unknown {
  return apply(lookUpGetter, holder, [key]);
}

function readsAsExpected(): boolean {
  for (let at = 0; at < slots.length; at++) {
    const { holder, key, isAccessor, expected } = slots[at];
    if ((isAccessor ? getterOf(holder, key) : holder[key]) !== expected) return false;
  }
  return true;
}

/** The same as `readsAsExpected`. V8 can prove most of this form true until a built-in changes. */
function compileLook(): () => boolean {
  const constants = slots.map((_, at) => `{holder:h${at},key:k${at},expected:e${at}}`);
  const checks = slots.map(({ isAccessor }, at) =>
    `${isAccessor ? `getterOf(h${at},k${at})` : `h${at}[k${at}]`}===e${at}`
  );
  const code = `const[${constants}]=slots;return()=>${checks.join("&&")}`;
  return new Function("slots", "getterOf", `${code}\n//# sourceURL=ext:irt/shield`)(
    slots,
    getterOf,
  );
}

function describe(holder: object, key: PropertyKey): PropertyDescriptor | undefined {
  const found = getOwnPropertyDescriptor(holder, key);
  return found && setPrototypeOf(found, null);
}

/** Defines or deletes a property. Of one that is not configurable, only the value can be set. */
function put(holder: object, key: PropertyKey, wanted: PropertyDescriptor | undefined): boolean {
  if (wanted ? defineProperty(holder, key, wanted) : deleteProperty(holder, key)) return true;
  return !wanted?.get &&
    defineProperty(holder, key, setPrototypeOf({ value: wanted?.value }, null));
}

function lift(holder: object, key: PropertyKey, original: PropertyDescriptor | undefined): boolean {
  lifted = { holder, key, mock: describe(holder, key), next: lifted };
  return put(holder, key, original);
}

function liftMocks(): void {
  let failed: Slot | undefined;
  for (let at = 0; at < slots.length; at++) {
    const { holder, key, original } = slots[at];
    const now = describe(holder, key);
    if (now?.value === original?.value && now?.get === original?.get && !now === !original) {
      continue;
    }
    if (!lift(holder, key, original)) failed = slots[at];
  }
  const keys = ownKeys(OBJECT_PROTOTYPE);
  let stuckKey: PropertyKey | undefined;
  for (let at = 0; at < keys.length; at++) {
    let isAdded = true;
    for (let known = 0; known < objectKeys.length; known++) {
      isAdded &&= objectKeys[known] !== keys[at];
    }
    if (isAdded && !lift(OBJECT_PROTOTYPE, keys[at], undefined)) stuckKey = keys[at];
  }
  hadMocks = lifted !== undefined;
  for (let each = lifted; each; each = each.next) {
    const type = each.holder === GLOBAL && each.mock?.value;
    const prototype = typeof type === "function" && describe(type, "prototype")?.value;
    if (typeof prototype === "object" && prototype) standIns.set(prototype, each.key as string);
  }
  if (failed) noteStuck(`${failed.label}.${String(failed.key)}`);
  if (stuckKey && DISRUPTIVE.test(String(stuckKey))) {
    noteStuck(`Object.prototype.${String(stuckKey)}`);
  }
}

function noteStuck(name: string): void {
  if (stuck.has(name)) return;
  stuck.add(name);
  onStuck(name);
}
