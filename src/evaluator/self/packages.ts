// Node's rules for what `import "name"` and `import "#name"` mean.
import { fromFileUrl, toFileUrl } from "../../shared/base/paths.ts";

interface Manifest {
  /** The URL of the package's folder, with a final slash. */
  root: string;
  name?: string;
  type?: string;
  main?: string;
  exports?: unknown;
  imports?: Record<string, unknown>;
}

const CONDITIONS = ["deno", "node", "import", "module-sync", "default"];
const manifests = new Map<string, Manifest>();

/** A folder that restricted code may not read counts as missing. */
function statAt(url: string): Deno.FileInfo | undefined {
  try {
    return Deno.statSync(new URL(url));
  } catch {
    return undefined;
  }
}

function manifestIn(root: string): Manifest | undefined {
  const url = `${root}package.json`;
  if (manifests.has(root) || !statAt(url)) return manifests.get(root);
  try {
    manifests.set(root, { ...JSON.parse(Deno.readTextFileSync(new URL(url)).trim()), root });
  } catch (error) {
    throw new TypeError(`Cannot read ${fromFileUrl(url)}: ${(error as Error).message}`);
  }
  return manifests.get(root);
}

function foldersAbove(url: string): string[] {
  const folders = [new URL(".", url).href];
  for (let above; (above = new URL("..", folders.at(-1)).href) !== folders.at(-1);) {
    folders.push(above);
  }
  return folders;
}

function enclosingManifest(url: string): Manifest | undefined {
  for (const folder of foldersAbove(url)) {
    const manifest = manifestIn(folder);
    if (manifest) return manifest;
  }
}

/** Whether the nearest `package.json` says that a file is CommonJS. */
export function isDeclaredCommonJs(url: string): boolean {
  return enclosingManifest(url)?.type === "commonjs";
}

/** Follows conditions and fallbacks. Null is a target that the package has shut off. */
function pickTarget(target: unknown): string | null | undefined {
  if (typeof target === "string" || target === null) return target;
  const choices = Array.isArray(target)
    ? target
    : Object.entries(target ?? {}).filter(([key]) => CONDITIONS.includes(key)).map(([, is]) => is);
  return choices.map(pickTarget).find((picked) => picked !== undefined);
}

/** Looks a name up in `exports` or `imports`, whose keys may hold one `*`. */
function lookUp(table: Record<string, unknown>, name: string): string | null | undefined {
  if (Object.hasOwn(table, name)) return pickTarget(table[name]);
  const [best] = Object.keys(table).map((key) => ({ key, parts: key.split("*") }))
    .filter(({ key, parts }) =>
      parts.length === 2 && name.length >= key.length && name.startsWith(parts[0]) &&
      name.endsWith(parts[1])
    ).sort((a, b) => b.parts[0].length - a.parts[0].length || b.key.length - a.key.length);
  if (!best) return undefined;
  const starred = name.slice(best.parts[0].length, name.length - best.parts[1].length);
  return pickTarget(table[best.key])?.replaceAll("*", () => starred);
}

function exported({ root, exports }: Manifest, subpath: string): string {
  const hasSubpaths = typeof exports === "object" && Object.keys(exports!)[0]?.startsWith(".");
  const table = hasSubpaths ? exports as Record<string, unknown> : { ".": exports };
  const target = lookUp(table, subpath);
  if (target) return new URL(target, root).href;
  throw new TypeError(`The package in ${fromFileUrl(root)} does not export "${subpath}"`);
}

function inPackage(root: string, subpath: string): string {
  const manifest = manifestIn(root);
  if (manifest?.exports) return exported(manifest, subpath);
  if (subpath !== ".") return new URL(subpath, root).href;
  const main = manifest?.main || "index.js";
  const candidates = [main, `${main}.js`, `${main}/index.js`, "index.js"]
    .map((path) => new URL(path, root).href);
  return candidates.find((url) => statAt(url)?.isFile) ?? candidates[0];
}

/** The file that a bare name means in the module at `parent`, or nothing if no package has it. */
export function resolvePackage(specifier: string, parent: string): string | undefined {
  const own = enclosingManifest(parent);
  if (specifier.startsWith("#")) {
    const target = own?.imports && lookUp(own.imports, specifier);
    if (!target || target.startsWith("#")) return undefined;
    if (target.startsWith("./") || URL.canParse(target)) return new URL(target, own.root).href;
    return resolvePackage(target, own.root);
  }
  const [, name, rest] = /^((?:@[^/]+\/)?[^/]*)(.*)$/s.exec(specifier)!;
  if (own?.exports && own.name === name) return exported(own, `.${rest}`);
  const root = foldersAbove(parent).map((folder) => `${folder}node_modules/${name}/`)
    .find((url) => statAt(url)?.isDirectory);
  // A linked package finds its own dependencies from where it really is.
  return root && inPackage(toFileUrl(`${Deno.realPathSync(new URL(root))}/`), `.${rest}`);
}
