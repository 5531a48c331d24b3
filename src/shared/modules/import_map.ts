/** What applies to the modules whose URLs begin with `scope`: names, and what they stand for. */
export interface MapScope {
  scope: string;
  imports: [name: string, target: string][];
}

/** An import map with absolute URLs, the most specific scope and name first. */
export type ImportMap = MapScope[];

const PACKAGE = /^(npm|jsr):\/?/;

/** The URL that a specifier spells out, unless it is a bare name. */
export function asUrl(specifier: string, base: string): string | undefined {
  return URL.parse(specifier, /^\.{0,2}\//.test(specifier) ? base : undefined)?.href;
}

/** Makes one scope of the `imports` in the file at `base`. */
export function mapScope(scope: string, imports: unknown, base: string): MapScope {
  const entries: MapScope["imports"] = [];
  for (const [key, value] of Object.entries(imports ?? {})) {
    const target = typeof value === "string" && asUrl(value, base);
    if (!target) continue;
    const name = asUrl(key, base) ?? key;
    entries.push([name, target]);
    // As in Deno, the name of a package stands for its subpaths too.
    if (PACKAGE.test(target) && !name.endsWith("/")) {
      entries.push([`${name}/`, `${target.replace(PACKAGE, "$1:/")}/`]);
    }
  }
  return { scope, imports: entries.sort(([a], [b]) => b.length - a.length) };
}

/** What a specifier is mapped to in the module at `from`, if anything. */
export function applyImportMap(
  map: ImportMap,
  specifier: string,
  from: string,
): string | undefined {
  const wanted = asUrl(specifier, from) ?? specifier;
  const covers = (key: string, text: string): boolean =>
    key === text || (key.endsWith("/") && text.startsWith(key));
  for (const { scope, imports } of map) {
    if (scope && !covers(scope, from)) continue;
    const found = imports.find(([name]) => covers(name, wanted));
    if (found) return new URL(found[1] + wanted.slice(found[0].length)).href;
  }
}
