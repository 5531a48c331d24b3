// What irt leaves to Deno: packages, built-in modules and URLs.
import { fromFileUrl } from "../../shared/base/paths.ts";
import { kindAt } from "../../shared/base/files.ts";
import { resumed } from "../../shared/shield/shield.ts";
import { hideTerminalFromNode } from "../conditions/terminal.ts";
import { importerFor } from "../../shared/deno/runtime.ts";
import { exportsOf } from "./external_exports.ts";
import { announceBuiltIn, announcePackage } from "./load_listeners.ts";
import type { ModuleExports } from "./module_exports.ts";
import { builtInModule, createNodeModule, registerHooks, requireFile } from "./node_modules.ts";

/** A module that does nothing. */
export const EMPTY_MODULE = "data:text/javascript,";
const imported = new Set<string>();

/** Resolves a specifier by Deno's own rules. Returns undefined if Deno does not know it. */
export function resolveInDeno(specifier: string, from: string): string | undefined {
  // Only a resolve hook can ask Deno on behalf of another module, and only an import calls one.
  // It does so at once, and is then given an empty module to load.
  let resolved: string | undefined;
  const hooks = registerHooks({
    resolve(_name, context, next) {
      resolved = next(specifier, context).url;
      return { url: EMPTY_MODULE, shortCircuit: true };
    },
  });
  importerFor(from)(EMPTY_MODULE).catch(() => {});
  hooks.deregister();
  // Deno takes a bare name that it cannot resolve for a relative path.
  const isGuess = !URL.canParse(specifier) && resolved === new URL(specifier, from).href;
  return isGuess && (resolved!.includes("#") || !kindAt(fromFileUrl(resolved!)))
    ? undefined
    : resolved;
}

/** Has Deno import a module. */
export async function importInDeno(
  name: string,
  from: string,
  attributes?: ImportAttributes,
): Promise<ModuleExports> {
  using _loading = imported.has(name) ? undefined : announcePackage();
  imported.add(name);
  return exportsOf(await resumed(importerFor(from)(name, attributes && { with: attributes })));
}

/**
 * Has Deno read an ES module and all that it imports, and run none of it. Left to do that reading
 * inside `require`, Deno hangs once it has analysed about 128 CommonJS files that are not cached.
 */
export async function readInDeno(url: string, from: string): Promise<void> {
  // The missing name stops the import after the files are read, and before they run.
  const [empty, wanted] = [EMPTY_MODULE, url].map((each) => JSON.stringify(each));
  const code = `import { missing } from ${empty}; import ${wanted}`;
  await resumed(importerFor(from)(EMPTY_MODULE + encodeURIComponent(code)).catch(() => {}));
}

/** Has Deno load a file or a built-in module synchronously. An ES module must await nothing. */
export function requireInDeno(url: string, from: string): ModuleExports {
  if (url === "node:tty") hideTerminalFromNode();
  if (url.startsWith("file:")) {
    return exportsOf(requireFile(fromFileUrl(url), createNodeModule(from)));
  }
  announceBuiltIn(url);
  return exportsOf(builtInModule(url), true);
}
