import { hasPendingWork } from "../deno_internals.ts";
import type { ActionInput } from "./action.ts";

/** The paths at which a change could alter the modules that have loaded, for `--watch`. */
export function moduleFiles({ evaluator }: ActionInput): string[] {
  return evaluator.loader.dependencies;
}

/** Whether another file can run here: nothing is still going on, and the directory has not moved. */
export function isReusable(_input: unknown, { cwd }: { cwd: string }): boolean {
  Deno.exitCode = 0;
  return !hasPendingWork() && Deno.cwd() === cwd;
}
