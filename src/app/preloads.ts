import { isAbsolute, join, relative, resolve, SEPARATOR, toFileUrl } from "../base/paths.ts";
import type { LoadedConfig } from "../config/load_config.ts";
import type { Preload } from "../protocol/requests.ts";
import { statOf } from "../system/file_bytes.ts";
import type { Flags } from "./options.ts";

/** The helper files from the working directory down to a folder; of a folder elsewhere, its own. */
export function helperFiles(cwd: string, folder: string): string[] {
  const way = relative(cwd, folder);
  const names = way.split(SEPARATOR).filter(Boolean);
  const isBelow = names[0] !== ".." && !isAbsolute(way);
  const folders = isBelow
    ? [cwd, ...names.map((_, at) => join(cwd, ...names.slice(0, at + 1)))]
    : [folder];
  return folders.flatMap((each) =>
    ["irt_helper.ts", "irt_helper.js"].map((name) => join(each, name)).find((path) =>
      statOf(path)?.isFile
    ) ?? []
  );
}

/** The modules whose exports a file in `folder` finds in scope, in the order in which they load. */
export function preloadsFor(
  folder: string,
  { cwd, config, flags }: { cwd: string; config: LoadedConfig; flags: Flags },
): Preload[] {
  const from = toFileUrl(join(cwd, "irt"));
  const preloads: Preload[] = [];
  if (config.hasCode) {
    const specifier = config.isImportable
      ? toFileUrl(config.rcPath)
      : `data:application/typescript,${encodeURIComponent(config.rcSource)}`;
    preloads.push({ role: "rc", specifier, from });
  }
  for (const name of flags.require ?? []) {
    const isFile = statOf(resolve(cwd, name))?.isFile;
    preloads.push({
      role: "require",
      specifier: isFile ? toFileUrl(resolve(cwd, name)) : name,
      from,
    });
  }
  for (const path of config.settings.autoloadHelperFiles ? helperFiles(cwd, folder) : []) {
    preloads.push({ role: "helper", specifier: toFileUrl(path), from });
  }
  return preloads;
}
