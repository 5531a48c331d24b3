// Every timer of the user's code is a Timeout of Node's, whether the global function made it,
// `node:timers` or `node:timers/promises`. Taking it over here therefore also reaches a function
// that a package has imported by name, which replacing the functions would not.
import { internals } from "./support.ts";

/** A Timeout, as Deno makes it. */
interface Timeout extends Record<symbol, unknown> {
  _idleTimeout: number;
  _repeat: boolean;
  /** Becomes null when the timer is cleared. */
  _onTimeout: unknown;
  /** The runtime's own timer behind it. */
  _timer: { _onTimeout(): void };
  hasRef(): boolean;
}

/** A timer that the runtime will never fire. */
export interface HeldTimer {
  readonly delay: number;
  readonly repeats: boolean;
  readonly isCleared: boolean;
  /** Whether it would keep a program running. */
  readonly isReferenced: boolean;
  fire(): void;
}

type Method = (this: Timeout) => unknown;

const { apply } = Reflect;
const { core } = internals;

function takeOver(timeout: Timeout): HeldTimer {
  const fire = timeout._timer._onTimeout;
  core.cancelTimer(timeout._timer);
  return {
    delay: timeout._idleTimeout,
    repeats: timeout._repeat,
    get isCleared(): boolean {
      return timeout._onTimeout === null;
    },
    get isReferenced(): boolean {
      return timeout.hasRef();
    },
    fire,
  };
}

function symbolOf(holder: object, description: string): symbol {
  return Object.getOwnPropertySymbols(holder).find((each) => each.description === description)!;
}

/**
 * Hands each timer to `hold` when it is started or refreshed. The runtime's own timers, such as
 * those of idle sockets, stay real. Returns the methods to put on the prototype of timers.
 */
export function timerHooks(
  hold: (timer: HeldTimer) => void,
): { prototype: object; methods: [key: PropertyKey, method: Method][] } {
  const timers = process.getBuiltinModule("node:timers");
  const sample = timers.setTimeout(() => {}).close();
  const prototype = Object.getPrototypeOf(sample);
  const [createKey, systemKey] = [symbolOf(prototype, "createTimer"), symbolOf(sample, "system")];
  const { [createKey]: create, refresh } = prototype;
  const heldKey = Symbol("held"), { defineProperty } = Reflect;
  const start: Method = function () {
    const id = apply(create, this, []);
    if (this[systemKey]) return id;
    defineProperty(this, heldKey, { value: takeOver(this), configurable: true });
    hold(this[heldKey] as HeldTimer);
    return id;
  };
  const restart: Method = function () {
    // One that has fired is started again through the method above.
    if (!this[heldKey] || (this as { _destroyed?: boolean })._destroyed) {
      return apply(refresh, this, []);
    }
    hold(this[heldKey] as HeldTimer);
    return this;
  };
  return { prototype, methods: [[createKey, start], ["refresh", restart]] };
}
