// Node's rules for what `"name"` and `"#name"` mean.
import { basename, dirname, foldersFrom, join } from "../base/paths.ts";
import { kindAt, readConfig, realPath } from "../base/files.ts";

/** A `package.json`. */
export interface Manifest {
  folder: string;
  name?: string;
  version?: string;
  type?: string;
  main?: string;
  module?: string;
  tsconfig?: string;
  exports?: unknown;
  imports?: Record<string, unknown>;
}

/** Follows conditions and fallbacks. Null is a subpath that the package excludes. */
function pickTarget(target: unknown, conditions: string[]): string | null | undefined {
  if (typeof target === "string" || target === null) return target;
  const choices = Array.isArray(target) ? target : Object.entries(target ?? {})
    .filter(([key]) => key === "default" || conditions.includes(key)).map(([, choice]) => choice);
  return choices.map((each) => pickTarget(each, conditions)).find((picked) => picked !== undefined);
}

/** The best match for a name among keys with at most one `*`. `fill` puts the match in a target. */
export function matchPattern(
  keys: string[],
  name: string,
): { key: string; fill(target: string): string } | undefined {
  if (keys.includes(name)) return { key: name, fill: (target) => target };
  const [best] = keys.map((key) => ({ key, parts: key.split("*") }))
    .filter(({ key, parts }) =>
      parts.length === 2 && name.length >= key.length - 1 && name.startsWith(parts[0]) &&
      name.endsWith(parts[1])
    ).sort((a, b) => b.parts[0].length - a.parts[0].length || b.key.length - a.key.length);
  if (!best) return undefined;
  const starred = name.slice(best.parts[0].length, name.length - best.parts[1].length);
  return { key: best.key, fill: (target) => target.replaceAll("*", () => starred) };
}

/** Looks a name up in `imports`, or in `exports` that has subpaths. */
export function lookUp(table: object, name: string, conditions: string[]): string | undefined {
  const match = matchPattern(Object.keys(table), name);
  const target = match && pickTarget(Reflect.get(table, match.key), conditions);
  return target ? match!.fill(target) : undefined;
}

/** The path that a package exports as `.` or as `./name`, if it does. */
export function exportedPath(
  { folder, exports }: Manifest,
  subpath: string,
  conditions: string[],
): string | undefined {
  const hasSubpaths = typeof exports === "object" && Object.keys(exports!)[0]?.startsWith(".");
  const target = lookUp(hasSubpaths ? exports! : { ".": exports }, subpath, conditions);
  return target && join(folder, target);
}

/** Splits `@scope/name/part` into the package's name and `./part`. */
export function splitPackageName(specifier: string): { name: string; subpath: string } {
  const [, name, rest] = /^((?:@[^/]+\/)?[^/]*)(.*)$/s.exec(specifier)!;
  return { name, subpath: `.${rest}` };
}

/** Finds packages, and reads each manifest once. */
export class Packages {
  readonly #manifests = new Map<string, Manifest | undefined>();

  manifestIn(folder: string): Manifest | undefined {
    return this.#manifests.getOrInsertComputed(folder, () => {
      const path = join(folder, "package.json");
      return kindAt(path) && { ...readConfig(path), folder };
    });
  }

  /** The manifest of the package that a folder is in. */
  enclosing(folder: string): Manifest | undefined {
    if (basename(folder) === "node_modules") return undefined;
    const above = dirname(folder);
    return this.manifestIn(folder) ?? (above === folder ? undefined : this.enclosing(above));
  }

  /** Where a package really is, since a linked one finds its own dependencies from there. */
  installed(name: string, from: string): string | undefined {
    const folder = foldersFrom(from).map((each) => join(each, "node_modules", name))
      .find((path) => kindAt(path) === "folder");
    return folder && realPath(folder);
  }
}
