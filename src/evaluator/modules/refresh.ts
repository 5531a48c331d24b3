import { fromFileUrl } from "../../shared/base/paths.ts";
import { kindAt } from "../../shared/modules/config_files.ts";
import { resumed } from "../../shared/shield/shield.ts";
import { bindImports } from "../scope/imports.ts";
import type { Scope } from "../scope/scope.ts";
import { Importer } from "./importer.ts";
import type { Loader } from "./loader.ts";

/** The loaded files that differ on disk, each with a mark of its present version. */
export function changedFiles({ registry }: Loader): Map<string, string> {
  const marks = registry.files.map(([url, { change }]) => [url, change!] as const);
  return new Map(marks.filter(([, change]) => change));
}

/**
 * Loads the changed modules and those that import them, and rebinds the imported names of some
 * scopes. If that fails, all stays as it was. Returns the URLs of those modules.
 */
export async function refreshModules(loader: Loader, scopes: Scope[]): Promise<string[]> {
  const old = loader.registry;
  const stale = old.withImporters(changedFiles(loader).keys());
  if (stale.size === 0) return [];
  loader.reloadConfigs();
  loader.useRegistry(old.without(stale));
  // The other modules load through what imports them, if anything still does.
  const roots = old.rootEdges.filter(({ id }) => stale.has(id));
  const rebinds: (() => void)[] = [];
  try {
    for (const { id, request: [, , , attributes] } of roots) {
      if (kindAt(fromFileUrl(id))) await resumed(loader.import(id, id, attributes));
    }
    for (const scope of scopes) {
      for (const [local, origin] of scope.origins) {
        const { specifier, from, exported } = origin;
        const edge = roots.find(({ request }) => request[0] === specifier && request[1] === from);
        if (!edge || !scope.isImport(local)) continue;
        const exports = await resumed(new Importer(loader, from).load(specifier, edge.request[3]));
        rebinds.push(() =>
          bindImports(scope, exports, { ...origin, bindings: [[local, exported]] })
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
