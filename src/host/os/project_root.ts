import { dirname, foldersFrom, join } from "../../shared/base/paths.ts";
import { statOf, textOrEmpty } from "../../shared/base/files.ts";

/** What decides how bare names resolve in a folder. */
export interface ProjectRoot {
  /** The path of the `deno.json` or `deno.jsonc` that applies. */
  denoConfig?: string;
  /** The folder of the nearest `package.json`, when no Deno config applies. */
  packageFolder?: string;
  hasNodeModules?: boolean;
}

/** Whether a JSON file holds a string, as a key or a value. This spares the parsing. */
export function mentions(path: string, text: string): boolean {
  return textOrEmpty(path).includes(`"${text}"`);
}

const found = new Map<string, ProjectRoot>();

/** Finds the project that a folder belongs to, as Deno would for a module in it. */
export function findProjectRoot(folder: string): ProjectRoot {
  return found.getOrInsertComputed(folder, () => search(folder));
}

/** Makes the next search see a config that was added or removed. */
export function forgetProjectRoots(): void {
  found.clear();
}

/** The folder at the root of a folder's project, or that folder itself if it is in none. */
export function rootFolderOf(folder: string): string {
  const { denoConfig, packageFolder = folder } = findProjectRoot(folder);
  return denoConfig ? dirname(denoConfig) : packageFolder;
}

function search(start: string): ProjectRoot {
  const root: ProjectRoot = {};
  for (const folder of foldersFrom(start)) {
    const denoConfig = [join(folder, "deno.json"), join(folder, "deno.jsonc")].find(statOf);
    if (denoConfig && (!root.packageFolder || mentions(denoConfig, "workspace"))) {
      return { denoConfig };
    }
    if (!root.packageFolder && statOf(join(folder, "package.json"))) root.packageFolder = folder;
    root.hasNodeModules ||= statOf(join(folder, "node_modules")) !== undefined;
  }
  return root;
}
