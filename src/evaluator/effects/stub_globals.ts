import { toFileUrl } from "../../shared/base/paths.ts";
import { UserError } from "../../shared/base/errors.ts";
import { shield } from "../../shared/shield/shield.ts";
import { callerFrames } from "../errors/stack_traces.ts";
import type { Evaluator } from "../evaluator.ts";
import { loadListeners } from "../modules/load_listeners.ts";
import { builtInModule } from "../modules/node_modules.ts";
import { Stubs } from "./stubs.ts";

/** The options of `node:test`'s `mock.module`. */
interface MockOptions {
  exports?: object;
  namedExports?: object;
  defaultExport?: unknown;
}

/** Returns `stub`, `spy` and `stub_module`, and puts `mock.module` on top of them. */
export function stubFunctions(evaluator: Evaluator): Record<string, unknown> {
  const { loader, channel } = evaluator;
  const warn = (text: string) =>
    channel.queue({ type: "notice", text, site: evaluator.caller?.site });
  const stubs = (): Stubs => evaluator.file.stubs ??= new Stubs(loader, warn);
  /** A path is relative to the helper module or the file that has the call. */
  const from = (): string => {
    const urls = callerFrames().slice(0, 1).map(({ file }) => toFileUrl(file));
    const url = urls.find((each) => loader.registry.moduleAt(each)) ??
      evaluator.caller?.runtime.unit.url;
    if (!url) throw new UserError("A stub works only while a file or a session runs");
    return url;
  };
  // Deno's own works through a load hook, which never sees the project's files.
  const mockModule = shield((specifier: unknown, options: MockOptions = {}) => {
    const named = { ...options.exports ?? options.namedExports };
    const exports = "defaultExport" in options
      ? { ...named, default: options.defaultExport }
      : named;
    return stubs().replaceModule(from(), [`${specifier}`, exports], true);
  });
  if (!loader.isEmbedded) {
    loadListeners.add({
      beforeBuiltIn(name): void {
        if (name === "node:test") Object(builtInModule(name)).mock.module = mockModule;
      },
    });
  }
  const stub = (...args: unknown[]) => stubs().replace("stub", from(), args);
  const spy = (...args: unknown[]) => stubs().replace("spy", from(), args);
  const stub_module = (...args: unknown[]) => stubs().replaceModule(from(), args);
  return { stub: shield(stub), spy: shield(spy), stub_module: shield(stub_module) };
}
