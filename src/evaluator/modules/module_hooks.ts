import type { Unit } from "../../shared/protocol/requests.ts";
import type { Evaluator } from "../evaluator.ts";

/** Changes the text of a module as it loads. It gets JavaScript, with the source map attached. */
export type Rewrite = (source: string, url: string) => string;

const MENTIONS_BINDING = /\birt\s*\(\s*binding\b/;
let isHooked = false;

/** Passes each local module that loads from now on through a function. */
export function rewriteModules(rewrite: Rewrite): void {
  // deno-lint-ignore no-process-global
  process.getBuiltinModule("node:module").registerHooks({
    load(url, loadContext, next) {
      const loaded = next(url, loadContext);
      const isOwnCode = url.startsWith("file:") && !url.includes("/node_modules/") &&
        !loadContext.importAttributes?.type;
      if (!isOwnCode || typeof loaded.source !== "string") return loaded;
      return { ...loaded, source: rewrite(loaded.source, url) };
    },
  });
}

/** Lets `irt(binding)` work in imported modules. Hooks are slow to load, so call this late. */
export function hookModules({ settings, channel }: Evaluator): void {
  if (isHooked || !settings.sessions) return;
  isHooked = true;
  rewriteModules((source) =>
    MENTIONS_BINDING.test(source) ? channel.ask({ type: "exposeBindings", source }) : source
  );
}

/** Calls {@link hookModules} if a unit may load a module. Inserting a file counts as async. */
export function hookModulesFor(evaluator: Evaluator, { code, statements }: Unit): void {
  if (isHooked || !evaluator.settings.sessions) return;
  const mayLoad = statements.some(({ isAsync }) => isAsync) || /\b(import|require)\b/.test(code);
  if (mayLoad) hookModules(evaluator);
}
