const handlers: (() => void)[] = [];
// `deno task` and `npx` pass on the signal that the terminal has already sent.
const ECHO_MS = 100;
let lastSignal = -Infinity;

function onSignal(): void {
  const time = performance.now();
  if (time - lastSignal < ECHO_MS) return;
  lastSignal = time;
  handlers.at(-1)?.();
}

/** Call this after the user has typed, so that the next SIGINT is not dropped as a duplicate. */
export function expectFreshInterrupt(): void {
  lastSignal = -Infinity;
}

/** Makes `handler` what Ctrl-C does, until it is disposed of or a later one takes over. */
export function onInterrupt(handler: () => void): Disposable {
  if (handlers.push(handler) === 1) Deno.addSignalListener("SIGINT", onSignal);
  return {
    [Symbol.dispose](): void {
      handlers.splice(handlers.lastIndexOf(handler), 1);
      // A program that uses the library gets its own Ctrl-C back.
      if (handlers.length === 0) Deno.removeSignalListener("SIGINT", onSignal);
    },
  };
}
