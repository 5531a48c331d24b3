import { hasPendingWork } from "../deno_internals.ts";

const loaded = new Set<string>();
let isTracking = false;

/** Starts noting every local module that is imported or required, for `--watch`. */
export function trackModules(): void {
  if (isTracking) return;
  isTracking = true;
  // deno-lint-ignore no-process-global
  process.getBuiltinModule("node:module").registerHooks({
    resolve(specifier, context, next) {
      const resolved = next(specifier, context);
      if (resolved.url.startsWith("file:")) loaded.add(resolved.url);
      return resolved;
    },
  });
}

/** The URLs that {@link trackModules} has noted. */
export function trackedModules(): string[] {
  return [...loaded];
}

/** Whether another file can run here: nothing is still going on, and the directory has not moved. */
export function isReusable(_input: unknown, { cwd }: { cwd: string }): boolean {
  Deno.exitCode = 0;
  return !hasPendingWork() && Deno.cwd() === cwd;
}
