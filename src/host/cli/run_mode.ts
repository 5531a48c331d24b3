import type { Options } from "./options.ts";

/** Whether a person can see a prompt and answer it. */
export function isAtTerminal(): boolean {
  return Deno.stdin.isTerminal() && Deno.stdout.isTerminal();
}

/** Whether stdout is to hold a report for programs, and nothing else. */
export function hasMachineReport({ flags: { reporter } }: Options): boolean {
  return reporter === "tap" || reporter === "junit" || reporter === "json";
}
