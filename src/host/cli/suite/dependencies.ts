import { dirname, foldersFrom, isInside, join, resolve } from "../../../shared/base/paths.ts";
import { namesIn } from "../../../shared/base/files.ts";
import { readImportMap } from "../../../shared/modules/deno_config.ts";
import { Tsconfigs } from "../../../shared/modules/tsconfig.ts";
import type { Flags } from "../options.ts";
import { attempt } from "../../../shared/base/errors.ts";
import { findProjectRoot } from "../../os/project_root.ts";

/** A folder, and those above it as far as the working directory. */
function foldersUpFrom(folder: string): string[] {
  return foldersFrom(folder).filter((each) => each === folder || isInside(Deno.cwd(), each));
}

/** A project's own code may load these too, so they count without `--env`. */
function envFiles(folder: string, environment = "test"): string[] {
  const variants = namesIn(folder).filter((name) => name.startsWith(".env."));
  const names = [".env", ".env.local", `.env.${environment}`, ...variants];
  // An editor's swap and backup files are named after the file.
  return names.filter((name) => !/(\.sw.|~)$/.test(name)).map((name) => join(folder, name));
}

/**
 * The paths at which a change could alter a file's result, whether or not there is a file yet.
 * `needed` holds those that its run has read or looked for.
 */
export function dependenciesOf(file: string, needed: Iterable<string>, flags: Flags): Set<string> {
  const { denoConfig, packageFolder } = findProjectRoot(dirname(file));
  const paths = new Set([...needed].filter((path) => !/[/\\]node_modules[/\\]/.test(path)));
  paths.add(file);
  for (const folder of new Set([...new Set([...paths].map(dirname))].flatMap(foldersUpFrom))) {
    paths.add(join(folder, "tsconfig.json"));
  }
  for (const folder of foldersUpFrom(dirname(file))) {
    for (const name of ["irt_helper.ts", "irt_helper.js"]) paths.add(join(folder, name));
  }
  const override = flags.tsconfig && resolve(flags.tsconfig);
  attempt(() => new Tsconfigs(override, undefined, (path) => paths.add(path)).governing(file));
  if (denoConfig) paths.add(denoConfig);
  if (denoConfig) attempt(() => readImportMap(denoConfig, (path) => paths.add(path)));
  if (packageFolder) paths.add(join(packageFolder, "package.json"));
  for (const name of [".irtrc.ts", "config/environment.ts"]) paths.add(resolve(name));
  for (const folder of [Deno.cwd(), ...foldersUpFrom(dirname(file))]) {
    for (const path of envFiles(folder, flags.env)) paths.add(path);
  }
  return paths;
}
