import { dirname, join } from "../../shared/base/paths.ts";
import { findCachedPackage } from "./deno_cache.ts";

type ExportTarget = string | null | ExportTarget[] | { [key: string]: ExportTarget };

/** An installed package, with the fields of its package.json that lead to its files. */
export interface Package {
  root: string;
  name: string;
  version?: string;
  types?: string;
  typings?: string;
  main?: string;
  module?: string;
  exports?: ExportTarget;
  dependencies?: Record<string, string>;
}

/** Splits `npm:@scope/name@1.2/sub` into its name, its range and `./sub`. */
export function parsePackageSpecifier(
  specifier: string,
): { name: string; range?: string; subpath: string } | undefined {
  const match = /^(?:npm:\/?)?((?:@[^/]+\/)?[^./@:#][^/@:]*)(?:@([^/]+))?(\/.*)?$/.exec(specifier);
  return match ? { name: match[1], range: match[2], subpath: `.${match[3] ?? ""}` } : undefined;
}

/** The package that holds the files in `folder`. */
export function enclosingPackage(folder: string): Package | undefined {
  for (const each of upwardsFrom(folder)) {
    const found = readPackage(each);
    if (found) return found;
  }
}

/** Looks in each `node_modules` above `folder` and the working directory, then in Deno's cache. */
export function findPackage(name: string, folder: string, range?: string): Package | undefined {
  for (const each of [...upwardsFrom(folder), ...upwardsFrom(Deno.cwd())]) {
    const found = readPackage(join(each, "node_modules", name));
    if (found) return found;
  }
  const root = findCachedPackage(name, range ?? enclosingPackage(folder)?.dependencies?.[name]);
  return root === undefined ? undefined : readPackage(root);
}

/** The name of the DefinitelyTyped package for a package. */
export function typesPackageName(name: string): string {
  return `@types/${name.replace(/^@(.+)\//, "$1__")}`;
}

/** The paths that a subpath such as `.` or `./fp` may stand for. They may lack an extension. */
export function entryPoints(pkg: Package, subpath: string): string[] {
  const fields = subpath === "." ? [pkg.types, pkg.typings, pkg.module, pkg.main, "index"] : [];
  return [...exportedPaths(pkg, subpath), ...fields, subpath]
    .flatMap((path) => typeof path === "string" ? [join(pkg.root, path)] : []);
}

/** The subpath under which a package offers one of its files. */
export function subpathOf(pkg: Package, file: string): string | undefined {
  return [".", ...Object.keys(exportsMap(pkg))].find((subpath) =>
    entryPoints(pkg, subpath).some((path) => path === file || `${path}.js` === file)
  );
}

function exportsMap({ exports = null }: Package): Record<string, ExportTarget> {
  const isMap = typeof exports === "object" && exports !== null && !Array.isArray(exports) &&
    Object.keys(exports).some((key) => key.startsWith("."));
  return isMap ? exports : { ".": exports };
}

function exportedPaths(pkg: Package, subpath: string): string[] {
  const map = exportsMap(pkg);
  if (Object.hasOwn(map, subpath)) return targetPaths(map[subpath]);
  for (const pattern of Object.keys(map).sort((a, b) => b.indexOf("*") - a.indexOf("*"))) {
    const [before, after] = pattern.split("*");
    if (after === undefined || !subpath.startsWith(before) || !subpath.endsWith(after)) continue;
    const matched = subpath.slice(before.length, subpath.length - after.length);
    return targetPaths(map[pattern]).map((path) => path.split("*").join(matched));
  }
  return [];
}

function targetPaths(target: ExportTarget | undefined): string[] {
  if (!target) return [];
  if (typeof target === "string") return [target];
  if (Array.isArray(target)) return target.flatMap(targetPaths);
  return ["types", "deno", "import", "node", "default", "require"]
    .flatMap((condition) => targetPaths(target[condition]));
}

function readPackage(root: string): Package | undefined {
  try {
    const manifest = JSON.parse(Deno.readTextFileSync(join(root, "package.json")));
    // Without a name it only sets the module type of a folder inside a package.
    if (typeof manifest.name === "string") return { ...manifest, root: Deno.realPathSync(root) };
  } catch {
    return undefined;
  }
}

function* upwardsFrom(folder: string): Generator<string> {
  yield folder;
  if (dirname(folder) !== folder) yield* upwardsFrom(dirname(folder));
}
