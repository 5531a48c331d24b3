import { orUndefined } from "../../shared/base/errors.ts";
import { fromFileUrl } from "../../shared/base/paths.ts";
import { cleanSource } from "../../shared/code/generated_names.ts";
import { isProxy } from "../../shared/deno/native_types.ts";
import { kindAt } from "../../shared/base/files.ts";
import { resumed } from "../../shared/shield/shield.ts";
import { bindImports, type Binding } from "../scope/imports.ts";
import type { Scope } from "../scope/scope.ts";
import { Importer } from "./importer.ts";
import type { Loader } from "./loader.ts";
import { moduleId } from "./project_resolver.ts";
import type { ImportEdge } from "./registry.ts";

/** How many members of a variable's value are searched for old code. */
const MAX_MEMBERS = 100;

/** The loaded files that differ on disk, each with its present text. */
export function changedFiles({ registry }: Loader): Map<string, string> {
  const texts = registry.files.map(([url, { change }]) => [url, change!] as const);
  return new Map(texts.filter(([, text]) => text !== undefined));
}

/** The imports that now lead to another file, each with that file. */
function movedImports({ registry, resolver }: Loader): Map<ImportEdge, string> {
  const targets = resolver.withCache(() =>
    registry.edges.map((edge) =>
      [edge, orUndefined(() => moduleId(resolver.resolve(...edge.request))) ?? edge.id] as const
    )
  );
  return new Map(targets.filter(([edge, id]) => id !== edge.id && id.startsWith("file:")));
}

/** A value's own code, its classes and that of its members. No getter runs. */
function functionsOf(value: unknown, depth = 1): unknown[] {
  if (Object(value) !== value || isProxy(value) || ArrayBuffer.isView(value)) return [];
  const member = (key: string): unknown => Object.getOwnPropertyDescriptor(value, key)?.value;
  const keys = depth > 0 ? Object.keys(value!).slice(0, MAX_MEMBERS) : [];
  return [
    ...[value, member("constructor")].filter((each) => typeof each === "function"),
    ...functionsOf(Object.getPrototypeOf(value), 0),
    ...keys.flatMap((key) => functionsOf(member(key), depth - 1)),
  ];
}

/** The variables whose values have a function or a class that stands in some modules' code. */
function variablesFrom(codes: string[], scopes: Scope[]): string[] {
  const texts = codes.map(cleanSource);
  const isOld = (fn: unknown): boolean => {
    const source = Function.prototype.toString.call(fn);
    return texts.some((text) => text.includes(source));
  };
  const names = scopes.flatMap((scope) =>
    scope.names().filter((name) =>
      !scope.isImport(name) && functionsOf(scope.peek(name)).some(isOld)
    )
  );
  return [...new Set(names)];
}

/**
 * Loads the changed modules and those that import them, and rebinds the imported names of some
 * scopes. If that fails, all stays as it was. Returns the files that were edited or that an import
 * now leads to, how many other modules loaded again, and the variables that still hold old code.
 */
export async function refreshModules(loader: Loader, scopes: Scope[]) {
  const old = loader.registry;
  loader.reloadConfigs();
  const edited = [...changedFiles(loader).keys()], moved = movedImports(loader);
  const redirected = [...moved.keys()].map(({ request: [, from] }) => from)
    .filter((from) => old.moduleAt(from) && from !== loader.mainUrl);
  const stale = old.withImporters([...edited, ...redirected]);
  const oldCode = [...stale].flatMap((url) => old.moduleAt(url)?.compiled.code ?? []);
  const outdated = oldCode.length > 0 ? variablesFrom(oldCode, scopes) : [];
  loader.useRegistry(old.without(stale));
  // The other modules load through what imports them, if anything still does.
  const roots = old.rootEdges.filter((edge) => stale.has(edge.id) || moved.has(edge));
  const rebinds: (() => void)[] = [];
  try {
    for (const edge of roots) {
      const id = moved.has(edge) ? moduleId(loader.registry.resolve(...edge.request)) : edge.id;
      if (kindAt(fromFileUrl(id))) await resumed(loader.import(id, id, edge.request[3]));
    }
    for (const scope of scopes) {
      for (const [local, origin] of scope.origins) {
        const { specifier, from, exported } = origin;
        const edge = roots.find(({ request }) => request[0] === specifier && request[1] === from);
        if (!edge || !scope.isImport(local)) continue;
        const exports = await resumed(new Importer(loader, from).load(specifier, edge.request[3]));
        const bindings: Binding[] = [[local, exported]];
        rebinds.push(() => bindImports(scope, exports, { ...origin, bindings }));
      }
    }
  } catch (error) {
    loader.useRegistry(old);
    throw error;
  }
  for (const rebind of rebinds) rebind();
  const changed = [...new Set([...edited, ...moved.values()])].map(fromFileUrl);
  return { changed, importers: stale.size - edited.length, outdated };
}
