// Deno's inner timers. The global ones take 15 ms to load, and the user's code may fake them.
import { internals } from "./support.ts";

const { core } = internals;

function cancelling(timer: object): Disposable {
  return { [Symbol.dispose]: () => core.cancelTimer(timer) };
}

/** Calls a function once after a time, unless the result is disposed of first. */
export function after(ms: number, run: () => void): Disposable {
  return cancelling(core.createTimer(run, ms, [], false, true));
}

/** Resolves after some real time. */
export function sleep(ms: number): Promise<void> {
  return new Promise((resolve) => after(ms, resolve));
}

/** Blocks the thread. */
export function sleepSync(ms: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
}

/** Calls a function at intervals, without keeping the process alive, until it is disposed of. */
export function poll(run: () => void, ms: number): Disposable {
  return cancelling(core.createTimer(run, ms, [], true, false));
}
