import { globSync } from "node:fs";
import { resolve, toFileUrl } from "../../shared/base/paths.ts";
import { UserError } from "../../shared/base/errors.ts";
import { isVariableName } from "../../shared/base/variable_names.ts";
import type { Namespace } from "../../shared/deno/runtime.ts";

const MODULE = /\.[cm]?[jt]sx?$/;
const NOT_FOR_LOADING = /(\.d|[._](test|spec|bench))\.\w+$/;

/** The modules that a glob names, in order, without tests and declaration files. */
export function autoloadUrls(glob: string, folder: string): string[] {
  const paths = globSync(glob, { cwd: folder, exclude: ["**/node_modules/**"] })
    .filter((path) => MODULE.test(path) && !NOT_FOR_LOADING.test(path));
  if (paths.length === 0) throw new UserError("No module matches it");
  return paths.sort().map((path) => toFileUrl(resolve(folder, path)));
}

/** The name of a default export that has one, as `export default class User` does. */
export function defaultExportName({ default: value }: Namespace): string | undefined {
  return typeof value === "function" && isVariableName(value.name) ? value.name : undefined;
}
