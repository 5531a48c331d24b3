// `child_process.fork` in the compiled executable. Left to the runtime, a child would look for its
// module among irt's own files first, get no `require`, and find that module among its arguments.
import type { ChildProcess } from "node:child_process";
import { resolve, toFileUrl } from "../base/paths.ts";
import { FORK_ROLE } from "../protocol/launch.ts";

interface SpawnOptions {
  args: string[];
  envPairs: string[];
}

/** How `fork` tells the runtime which module to run. */
const ENTRY_VARIABLE = "DENO_INTERNAL_CHILD_ENTRYPOINT=";
const node = process;

/** Has each forked child start as irt, which then calls {@link runForkedModule}. */
export function redirectForks(): void {
  const { prototype } = node.getBuiltinModule("node:child_process").ChildProcess;
  const spawn = Reflect.get(prototype, "spawn");
  Reflect.set(prototype, "spawn", function (this: ChildProcess, options: SpawnOptions): unknown {
    const { args: [program, ...args] = [], envPairs = [] } = Object(options) as SpawnOptions;
    const entry = envPairs.find((pair) => pair.startsWith(ENTRY_VARIABLE));
    if (!entry) return spawn.call(this, options);
    // What comes before the module is Node's own options.
    const own = args.slice(args.indexOf(entry.slice(ENTRY_VARIABLE.length)));
    return spawn.call(this, {
      ...options,
      args: [program, FORK_ROLE, ...own],
      envPairs: envPairs.filter((pair) => pair !== entry),
    });
  });
}

/** Runs the module that the first argument names as the main one. */
export async function runForkedModule(): Promise<void> {
  const api = node.getBuiltinModule("node:module");
  const given = resolve(Deno.args[0]);
  const path = api.createRequire(given).resolve(given);
  Deno.args.shift();
  node.argv = [node.execPath, path, ...Deno.args];
  redirectForks();
  const source = Deno.readTextFileSync(path);
  const isCommonJs = /\.c?js$/.test(path) && !/^\s*(import[\s{"']|export\s)/m.test(source) &&
    /\b(require|exports)\b/.test(source);
  if (isCommonJs) Reflect.get(api, "_load")(path, null, true);
  else await import(toFileUrl(path));
}
