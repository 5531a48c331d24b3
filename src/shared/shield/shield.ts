// irt's evaluator shares its built-ins with the user's code, which may mock any of them. So while
// irt's own code runs, the shield is up: every mock is lifted off, and put back afterwards.
//
// This file runs while the mocks are still in place. It uses only syntax and what it takes here.
import { UserError } from "../base/errors.ts";
import { listSlots, type Slot } from "./slots.ts";

const { apply, defineProperty, deleteProperty, getOwnPropertyDescriptor, ownKeys } = Reflect;
const { hasOwn, setPrototypeOf, prototype: OBJECT_PROTOTYPE } = Object;
const GLOBAL: object = globalThis;
const NativePromise = Promise, { then } = Promise.prototype;
const SPECIES: typeof Symbol.species = Symbol.species;

/** After this many looks, it pays to compile the slots into one expression. */
const WORTH_COMPILING = 300;
/** With one of these on every object, the language itself behaves differently. */
const DISRUPTIVE = { __proto__: null, then: 1, toJSON: 1, get: 1, set: 1, value: 1, writable: 1 };

/** A mock that has been lifted off. They form a list, since `push` may be one of them. */
interface Lifted {
  holder: object;
  key: PropertyKey;
  mock: PropertyDescriptor | undefined;
  next: Lifted | undefined;
}

interface Suspect {
  slot: Slot;
  next: Suspect | undefined;
}

let slots: Slot[] = [];
let objectKeys: PropertyKey[] = [];
let onStuck: (name: string) => void = () => {};
let isUp = false;
let lifted: Lifted | undefined;
/** The slots that were mocked when they were last all looked at. */
let suspects: Suspect | undefined;
let unliftable: { label: string; key: PropertyKey } | undefined;
let looks = 0;
let looksUntouched = readsAsExpected;
const stuck = new Set<string>();
const standIns = new WeakMap<object, string>();

/** Takes the built-ins as they are now for the true ones. Until then the shield does nothing. */
export function installShield(reportStuck: (name: string) => void): void {
  slots = listSlots();
  objectKeys = ownKeys(OBJECT_PROTOTYPE);
  onStuck = reportStuck;
  suspects = undefined;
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

/**
 * Runs irt's code that reads the user's values. A getter or a proxy may put a mock in place
 * meanwhile, as a lazy polyfill does. Then that reading cannot be trusted, and is done again.
 */
export function readWithRetry<T>(read: () => T): T {
  if (!isUp) return read();
  for (let tries = 0; tries < 2; tries++) {
    const hadMocks = hasMocks();
    let result: T, known;
    try {
      result = read();
    } finally {
      known = hadMocks ? lifted : undefined;
      raise();
    }
    // What cannot be lifted is found each time, and has been reported.
    if (lifted === known || stuck.size > 0) return result;
  }
  throw new UserError("Cannot read the value: it replaces a built-in each time that it is read");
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
    const passOn = (settle: (outcome: T) => void) => (outcome: T): void => {
      const finish = (): void => {
        apply(then, promise, [after, after]);
        settle(outcome);
      };
      // Most waits end with no value, and then only the promise's species is looked up.
      const isSafe = outcome === undefined && promise.constructor === NativePromise &&
        NativePromise[SPECIES] === NativePromise;
      if (isSafe) finish();
      else shielded(finish);
    };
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
  return (GLOBAL as Slot["receiver"])[name];
}

/** The global whose place a prototype's class has taken at some time, as a fake `Date` does. */
export function standsInFor(prototype: object): string | undefined {
  return standIns.get(prototype);
}

function raise(): void {
  isUp = true;
  if (slots.length === 0) return;
  // A mock tends to stay for many statements, and lifting it first saves looking for it.
  for (let each = suspects; each; each = each.next) liftIfMocked(each.slot);
  if (ownKeys(OBJECT_PROTOTYPE).length !== objectKeys.length) liftAdditions();
  if (!isUntouched()) liftAll();
  if (lifted) noteMocks();
  else suspects = undefined;
  if (++looks === WORTH_COMPILING) looksUntouched = compileCheck();
}

function lower(): void {
  isUp = false;
  for (; lifted; lifted = lifted.next) put(lifted.holder, lifted.key, lifted.mock);
}

function isUntouched(): boolean {
  try {
    return looksUntouched();
  } catch {
    return false;
  }
}

function readsAsExpected(): boolean {
  for (let at = 0; at < slots.length; at++) {
    const { receiver, key, expected } = slots[at];
    if (receiver[key] !== expected) return false;
  }
  return true;
}

/** The same as `readsAsExpected`. V8 can prove most of this form true until a built-in changes. */
function compileCheck(): () => boolean {
  const receivers = [...new Set(slots.map(({ receiver }) => receiver))];
  const checks = slots.map(({ receiver, key }, at) =>
    `r${receivers.indexOf(receiver)}[${
      typeof key === "string" ? JSON.stringify(key) : `k${at}`
    }]===e${at}`
  );
  const code = `const[${receivers.map((_, at) => `r${at}`)}]=receivers,` +
    `[${slots.map((_, at) => `{key:k${at},expected:e${at}}`)}]=slots;return()=>${
      checks.join("&&")
    }`;
  return new Function("receivers", "slots", `${code}\n//# sourceURL=ext:irt/shield`)(
    receivers,
    slots,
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

function liftIfMocked({ holder, key, label, original }: Slot): boolean {
  const now = getOwnPropertyDescriptor(holder, key);
  const part = original && hasOwn(original, "get") ? "get" : "value";
  if (original ? now?.[part] === original[part] : !now) return false;
  if (!lift(holder, key, original && setPrototypeOf(original, null))) unliftable = { label, key };
  return true;
}

function liftAll(): void {
  for (let at = 0; at < slots.length; at++) {
    const slot = slots[at];
    let isKnown = false;
    for (let each = suspects; each; each = each.next) isKnown ||= each.slot === slot;
    if (!isKnown && liftIfMocked(slot)) suspects = { slot, next: suspects };
  }
}

function liftAdditions(): void {
  const keys = ownKeys(OBJECT_PROTOTYPE);
  for (let at = 0; at < keys.length; at++) {
    const key = keys[at];
    let isAdded = true;
    for (let known = 0; known < objectKeys.length; known++) isAdded &&= objectKeys[known] !== key;
    if (!isAdded || lift(OBJECT_PROTOTYPE, key, undefined)) continue;
    if (key in DISRUPTIVE) unliftable = { label: "Object.prototype", key };
  }
}

/** Called once the mocks are off, so that it can use the built-ins. */
function noteMocks(): void {
  for (let each = lifted; each; each = each.next) {
    const type = each.holder === GLOBAL && each.mock?.value;
    const prototype = typeof type === "function" && describe(type, "prototype")?.value;
    if (typeof prototype === "object" && prototype) standIns.set(prototype, each.key as string);
  }
  if (!unliftable) return;
  const name = `${unliftable.label}.${String(unliftable.key)}`;
  unliftable = undefined;
  if (stuck.has(name)) return;
  stuck.add(name);
  onStuck(name);
}

/** A promise only where something has to be awaited, since a paused evaluator cannot wait. */
export type Soon<T> = T | Promise<T>;

/** Calls `next` with a value: at once, unless that is a promise. */
export function whenReady<T, U>(value: Soon<T>, next: (value: T) => Soon<U>): Soon<U> {
  return value instanceof Promise ? resumed(value).then(next) : next(value);
}

/** A function of the user's, or a built-in one, of which nothing more is known. */
export type AnyFunction = (...args: unknown[]) => unknown;
