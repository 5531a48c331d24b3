import { dirname, join, resolve, toFileUrl } from "../base/paths.ts";
import { namesIn, readConfig } from "../base/files.ts";
import { type ImportMap, mapScope } from "./import_map.ts";

interface DenoConfig {
  imports?: unknown;
  scopes?: Record<string, unknown>;
  importMap?: string;
  name?: string;
  exports?: string | Record<string, string>;
  workspace?: string[] | { members?: string[] };
}

function configIn(folder: string): string | undefined {
  const names = namesIn(folder);
  const name = ["deno.json", "deno.jsonc"].find((name) => names.includes(name));
  return name && join(folder, name);
}

/** The configs of a workspace's members. A `*` in a member's path stands for any one folder. */
function membersOf(root: string): string[] {
  const { workspace = [] } = readConfig<DenoConfig>(root);
  const expand = (pattern: string): string[] => {
    const [, above, below] = /^(.*?)\/\*(\/.*|)$/.exec(pattern) ?? [];
    if (above === undefined) return [resolve(dirname(root), pattern)];
    return namesIn(resolve(dirname(root), above))
      .flatMap((name) => expand(`${above}/${name}${below}`));
  };
  return (Array.isArray(workspace) ? workspace : workspace.members ?? [])
    .flatMap(expand).flatMap((folder) => configIn(folder) ?? []);
}

function workspaceRootOf(config: string): string {
  for (let folder = dirname(config); folder !== dirname(folder);) {
    const above = configIn(folder = dirname(folder));
    if (above && membersOf(above).includes(config)) return above;
  }
  return config;
}

function scopesOf(path: string, scope: string, onRead?: (path: string) => void): ImportMap {
  const config = readConfig<DenoConfig>(path);
  // One that has to be downloaded is left to Deno.
  const isSeparate = config.importMap && !/^https?:/.test(config.importMap) && !config.imports &&
    !config.scopes;
  const mapPath = isSeparate ? resolve(dirname(path), config.importMap!) : path;
  for (const each of [path, mapPath]) onRead?.(each);
  const { imports, scopes = {} } = isSeparate ? readConfig<DenoConfig>(mapPath) : config;
  const base = toFileUrl(mapPath);
  return [
    mapScope(scope, imports, base),
    ...Object.entries(scopes).map(([key, map]) => mapScope(new URL(key, base).href, map, base)),
  ];
}

/** A package of the workspace can be imported by its name. */
function exportsOf(path: string): ImportMap {
  const { name, exports = {} } = readConfig<DenoConfig>(path);
  if (!name) return [];
  const named = Object.entries(typeof exports === "string" ? { ".": exports } : exports)
    .map(([subpath, file]) => [name + subpath.slice(1), file]);
  return [mapScope("", Object.fromEntries(named), toFileUrl(path))];
}

/** The import map that a `deno.json` gives, together with the workspace that it belongs to. */
export function readImportMap(config: string, onRead?: (path: string) => void): ImportMap {
  const root = workspaceRootOf(config);
  const members = membersOf(root);
  return [
    ...scopesOf(root, "", onRead),
    ...members.flatMap((member) => scopesOf(member, toFileUrl(`${dirname(member)}/`), onRead)),
    ...[root, ...members].flatMap(exportsOf),
  ].sort((a, b) => b.scope.length - a.scope.length);
}
