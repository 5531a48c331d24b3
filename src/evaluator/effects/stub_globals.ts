import { toFileUrl } from "../../shared/base/paths.ts";
import { UserError } from "../../shared/base/user_error.ts";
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

/** Defines `stub`, `spy` and `stub_module`, and puts `mock.module` on top of them. */
export function installStubs(evaluator: Evaluator): void {
  const { loader, channel } = evaluator;
  const stubs = (): Stubs =>
    evaluator.file.stubs ??= new Stubs(
      loader,
      (text) => channel.queue({ type: "notice", text, site: evaluator.caller?.site }),
    );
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
  const globals: Record<string, (...args: unknown[]) => unknown> = {
    stub: (...args) => stubs().replace("stub", from(), args),
    spy: (...args) => stubs().replace("spy", from(), args),
    stub_module: (...args) => stubs().replaceModule(from(), args),
  };
  for (const [name, own] of Object.entries(globals)) {
    // A program that loads the library may have such a global already.
    if (name in globalThis) continue;
    const value = shield(own);
    Object.defineProperty(globalThis, name, { value, writable: true, configurable: true });
  }
}
