// What irt leaves to Deno: packages, built-in modules and URLs.
import { fromFileUrl } from "../../shared/base/paths.ts";
import { kindAt } from "../../shared/modules/config_files.ts";
import { types } from "../../shared/base/native_types.ts";
import { resumed, unshielded } from "../../shared/shield/shield.ts";
import { hideTerminalFromNode } from "../conditions/terminal.ts";
import { importerFor, type Namespace } from "../deno_internals.ts";
import { observers } from "../observers.ts";
import type { CommonJsExports, Exports } from "./namespaces.ts";
import { nodeModuleApi } from "./node_modules.ts";

/** A module that does nothing. */
export const EMPTY_MODULE = "data:text/javascript,";
const imported = new Set<string>();
const holders = new Map<unknown, CommonJsExports>();

/** The URL that Deno makes of a name in a file, if it knows the name. */
export function resolveInDeno(specifier: string, from: string): string | undefined {
  // Only a resolve hook can ask Deno on behalf of another module, and only an import calls one.
  // It does so at once, and is then given an empty module to load.
  let resolved: string | undefined;
  const hooks = nodeModuleApi().registerHooks({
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

/** One holder for each value, so that each importer gets the same namespace. */
function commonJs(exports: unknown): CommonJsExports {
  if (!holders.has(exports)) holders.set(exports, { exports, loaded: true });
  return holders.get(exports)!;
}

/** Deno finds a CommonJS module's names by reading its text, and misses most. So it is unwrapped. */
function unwrapped(namespace: Namespace): Exports {
  const isWrapped = "module.exports" in namespace &&
    namespace["module.exports"] === namespace.default;
  return isWrapped ? commonJs(namespace.default) : { namespace };
}

/** Has Deno import a module. */
export async function importInDeno(
  name: string,
  from: string,
  attributes?: ImportAttributes,
): Promise<Exports> {
  if (name === "node:tty") {
    // Its named exports would stay the true ones.
    hideTerminalFromNode();
    return requireInDeno(name, from);
  }
  const loaded = imported.has(name) ? undefined : observers.loadingPackage?.();
  imported.add(name);
  try {
    return unwrapped(await resumed(importerFor(from)(name, attributes && { with: attributes })));
  } finally {
    loaded?.();
  }
}

/** Has Deno load a file or a built-in module at once. An ES module must await nothing. */
export function requireInDeno(url: string, from: string): Exports {
  const require = nodeModuleApi().createRequire(from);
  const value = unshielded(
    require.bind(undefined, url.startsWith("file:") ? fromFileUrl(url) : url),
  );
  return types.isModuleNamespaceObject(value) ? { namespace: value as Namespace } : commonJs(value);
}
