import type { Options } from "./options.ts";

/** Whether a person can see a prompt and answer it. */
export function isAtTerminal(): boolean {
  return Deno.stdin.isTerminal() && Deno.stdout.isTerminal();
}

/** Whether stdout is to hold a report for programs, and nothing else. */
export function hasMachineReport({ flags: { reporter } }: Options): boolean {
  return reporter === "tap" || reporter === "junit" || reporter === "json";
}

/** Whether `irt()` and failures can open a session. */
export function allowsSessions(options: Options): boolean {
  const { flags, paths } = options;
  if (flags["interactive-eof"] || flags.recover || paths.length === 0) return true;
  const isUnattended = flags.batch || flags.update || flags.watch || (flags.jobs ?? 1) > 1 ||
    hasMachineReport(options);
  return !isUnattended && isAtTerminal() && !Deno.env.get("CI");
}

/** How many files run at once. */
export function jobCount(options: Options, fileCount: number): number {
  if (fileCount < 2 || allowsSessions(options) || options.flags.review) return 1;
  return Math.min(options.flags.jobs ?? navigator.hardwareConcurrency, fileCount);
}
