// Code is recorded in a terminal and replayed in CI, and must make the same values in both. So it
// never finds that its output is a terminal, nor any variable that turns colour on.
import { isGranted } from "../../shared/base/permissions.ts";

let isHiddenFromNode = true;

/** Call this before any of the user's code runs. */
export function hideTerminal(): void {
  for (const stream of [Deno.stdout, Deno.stderr]) {
    if (!stream.isTerminal()) continue;
    // Node's streams are made from these, and then write through them.
    stream.isTerminal = (): boolean => false;
    isHiddenFromNode = false;
  }
  // What it is by default, in a terminal and in a pipe, and so what saved values hold.
  Object.defineProperty(Deno, "noColor", { get: () => false });
  if (isGranted({ name: "env", variable: "FORCE_COLOR" })) Deno.env.delete("FORCE_COLOR");
  // Some libraries turn colour on when `CI` is set.
  if (isGranted({ name: "env", variable: "NO_COLOR" })) Deno.env.set("NO_COLOR", "1");
}

/** Hides the terminal from `node:tty` too. That loads slowly, so this waits until it is needed. */
export function hideTerminalFromNode(): void {
  if (isHiddenFromNode) return;
  isHiddenFromNode = true;
  const tty = process.getBuiltinModule("node:tty"), { isatty } = tty;
  tty.isatty = (fd): boolean => fd !== 1 && fd !== 2 && isatty(fd);
}
