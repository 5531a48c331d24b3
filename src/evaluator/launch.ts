import type { Launch } from "../shared/protocol/launch.ts";
import { hasProcess } from "../shared/deno/runtime.ts";

/** Sets what the user's code finds in `Deno.args` and `process.argv`. */
export function setArguments(args: string[]): void {
  // In place, because `process.argv` will be made from this very array.
  Deno.args.splice(0, Infinity, ...args);
  if (hasProcess()) process.argv.splice(2, Infinity, ...args);
}

/** Takes the host's argument away from the user's. */
export function takeLaunch(): Launch {
  const [launch, ...args] = Deno.args;
  setArguments(args);
  return JSON.parse(launch);
}

function ignore(): void {}

/** Ctrl-C reaches every process in the terminal, and the host decides what it means. */
export function ignoreInterrupts(): void {
  Deno.addSignalListener("SIGINT", ignore);
}

/** Lets Ctrl-C end this process again. */
export function heedInterrupts(): void {
  Deno.removeSignalListener("SIGINT", ignore);
}
