import type { Launch } from "../shared/protocol/launch.ts";
import { hasProcess } from "../shared/deno/runtime.ts";

/** Sets what the user's code finds in `Deno.args` and `process.argv`. */
export function setArguments(args: string[]): void {
  // In place, because `process.argv` will be made from this very array.
  Deno.args.splice(0, Infinity, ...args);
  if (hasProcess()) process.argv.splice(2, Infinity, ...args);
}

/** Takes the host's argument away from the user's, and leaves it to the host what Ctrl-C means. */
export function takeLaunch(): Launch {
  const [launch, ...args] = Deno.args;
  setArguments(args);
  // Ctrl-C reaches every process in the terminal.
  Deno.addSignalListener("SIGINT", ignore);
  return JSON.parse(launch);
}

function ignore(): void {}

/** Lets Ctrl-C end this process again. */
export function heedInterrupts(): void {
  Deno.removeSignalListener("SIGINT", ignore);
}
