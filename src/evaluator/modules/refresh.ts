import { fromFileUrl } from "../../shared/base/paths.ts";
import { kindAt } from "../../shared/modules/config_files.ts";
import { resumed } from "../../shared/shield/shield.ts";
import type { Namespace } from "../deno_internals.ts";
import type { Scope } from "../scope/scope.ts";
import { Importer } from "./importer.ts";
import { bindImports } from "./imports.ts";
import type { Loader } from "./loader.ts";

/**
 * Loads the changed modules and those that import them, and binds the imported names of some scopes
 * anew. If that fails, all stays as it was. Gives the URLs of those modules.
 */
export async function refreshModules(loader: Loader, scopes: Scope[]): Promise<string[]> {
  const old = loader.registry;
  const stale = old.withImporters(old.changes().keys());
  if (stale.size === 0) return [];
  loader.readConfigsAgain();
  loader.useRegistry(old.without(stale));
  const rebinds: (() => void)[] = [];
  try {
    for (const url of stale) {
      // The others load through what imports them, if anything still does.
      if (!old.isRoot(url) || !kindAt(fromFileUrl(url))) continue;
      await resumed(loader.import(url, url));
    }
    for (const scope of scopes) {
      for (const [local, origin] of scope.origins) {
        const { specifier, from, exported } = origin;
        if (!scope.isImport(local) || !stale.has(old.targetOf(specifier, from)!)) continue;
        const namespace: Namespace = await resumed(new Importer(loader, from).import(specifier));
        rebinds.push(() =>
          bindImports(scope, namespace, { ...origin, bindings: [[local, exported]] })
        );
      }
    }
  } catch (error) {
    loader.useRegistry(old);
    throw error;
  }
  for (const rebind of rebinds) rebind();
  return [...stale];
}
