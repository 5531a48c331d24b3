import { resolve, SEPARATOR, toFileUrl } from "../../../shared/base/paths.ts";
import { UsageError } from "../../../shared/base/errors.ts";
import { isPackageUrl } from "../../../shared/code/script_names.ts";
import { realPath, statOf } from "../../../shared/base/files.ts";

/** Whether a module is the user's to test, and not a package, a helper or a config. */
export function isUnderTest(path: string): boolean {
  return !/[\\/](irt_helper|\.irtrc)\.[jt]s$/.test(path) && !isPackageUrl(toFileUrl(path));
}

/** Tests whether a path is the module that the user has named, or lies in a folder of that name. */
export function moduleMatcher(folder: string, wanted: string): (path: string) => boolean {
  const exact = realPath(resolve(folder, wanted));
  const tail = SEPARATOR + wanted.replaceAll("/", SEPARATOR);
  const isOnDisk = statOf(exact) !== undefined;
  return (path) =>
    path.startsWith(exact + SEPARATOR) ||
    [path, path.replace(/\.\w+$/, "")].some((name) =>
      name === exact || (!isOnDisk && name.endsWith(tail))
    );
}

/** The real paths of the modules that some paths or globs name. A folder stands for all in it. */
export function findModules(patterns: readonly string[], option: string): string[] {
  const { globSync } = process.getBuiltinModule("node:fs");
  const matches = (glob: string, cwd = "."): string[] =>
    globSync(glob, { cwd, exclude: ["**/node_modules", "**/node_modules/**"] })
      .map((path) => resolve(cwd, path));
  const paths = patterns.flatMap((pattern) => {
    const found = (statOf(pattern) ? [resolve(pattern)] : matches(pattern))
      .flatMap((path) => statOf(path)?.isDirectory ? matches("**", path) : [path])
      .filter((path) => /(?<!\.d)\.[cm]?[jt]sx?$/.test(path)).map(realPath).filter(isUnderTest);
    if (found.length === 0) throw new UsageError(`No module matches ${option} ${pattern}`);
    return found;
  });
  return [...new Set(paths)].sort();
}
