// Deno's inner timers. The global ones take 15 ms to load, and the user's code may fake them.
import { internals } from "./deno_support.ts";

const core = internals.core as {
  createTimer(run: () => void, ms: number, args: [], repeats: boolean, isRefed: boolean): object;
  cancelTimer(timer: object): void;
};

function cancelling(timer: object): Disposable {
  return { [Symbol.dispose]: () => core.cancelTimer(timer) };
}

/** Calls a function once after a time, unless the result is disposed of first. */
export function after(ms: number, run: () => void): Disposable {
  return cancelling(core.createTimer(run, ms, [], false, true));
}

/** Calls a function at intervals, without keeping the process alive, until it is disposed of. */
export function poll(run: () => void, ms: number): Disposable {
  return cancelling(core.createTimer(run, ms, [], true, false));
}
