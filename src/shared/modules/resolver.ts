import {
  dirname,
  fromFileUrl,
  isAbsolute,
  join,
  resolve,
  SEPARATOR,
  toFileUrl,
} from "../base/paths.ts";
import { kindAt, realPath } from "../base/files.ts";
import { applyImportMap, type ImportMap } from "./import_map.ts";
import {
  exportedPath,
  lookUp,
  type Manifest,
  matchPattern,
  Packages,
  splitPackageName,
} from "./packages.ts";
import type { CompilerOptions, Tsconfigs } from "./tsconfig.ts";

/** The result of resolving a specifier. */
export interface Resolution {
  /** A file's real URL, or a URL of another kind, such as `node:` or `npm:`. None if not found. */
  url?: string;
  /** Whether the file is an installed package's, and Node's own rules lead to it too. */
  isByName?: boolean;
  /** The files that were looked for and are not there. */
  tried: string[];
  /** The path that was found, before its links were followed. */
  path?: string;
  /** Set if the package is installed but does not export the subpath. */
  obstacle?: string;
}

/** One specifier that is being looked for. */
interface Search extends Resolution {
  options: CompilerOptions;
  conditions: string[];
  /** Where the sources of the files in `outDir` may be. */
  sourceFolders: string[];
  /** The endings to try on a path that has none. */
  endings: string[];
}

const TYPESCRIPT_FIRST = [".ts", ".tsx", ".js", ".jsx", ".mts", ".mjs", ".cts", ".cjs", ".json"];
const JAVASCRIPT_FIRST = [...new Set([".js", ".json", ".node", ...TYPESCRIPT_FIRST])];
const SOURCES_OF: Record<string, string[]> = {
  ".js": [".ts", ".tsx", ".jsx", ".d.ts"],
  ".jsx": [".tsx", ".ts"],
  ".mjs": [".mts", ".d.mts"],
  ".cjs": [".cts", ".d.cts"],
};
const RELATIVE = /^\.\.?([/\\]|$)/;
const NPM_SPECIFIER = /^npm:\/?((?:@[^/]+\/)?[^/@]+)(?:@[^/]*)?(\/.*)?$/;

/** The name that an `npm:` specifier has in `node_modules`, with any subpath. */
export function npmName(specifier: string): string | undefined {
  return NPM_SPECIFIER.exec(specifier)?.slice(1).join("");
}

/** Finds the module that a specifier means, by the rules of Node, TypeScript, Deno and bundlers. */
export class Resolver {
  readonly packages = new Packages();
  #found: Map<string, string> | undefined;

  /** An import map, even an empty one, marks a Deno project. Only that has the `deno` condition. */
  constructor(readonly configs: Tsconfigs, readonly importMap?: ImportMap) {}

  /** Finds each file once during `work`, which must run nothing that could change the files. */
  withCache<T>(work: () => T): T {
    if (this.#found) return work();
    this.#found = new Map();
    try {
      return work();
    } finally {
      this.#found = undefined;
    }
  }

  /** `parent` is the file URL of the module that asks. */
  resolve(specifier: string, parent: string, by: "import" | "require" = "import"): Resolution {
    const file = fromFileUrl(parent);
    const config = this.configs.governing(file), options = config?.compilerOptions ?? {};
    const { outDir, rootDir } = options, isBuilt = outDir && file.startsWith(outDir + SEPARATOR);
    const home = config && dirname(config.path);
    const search: Search = {
      tried: [],
      options,
      sourceFolders: !outDir || isBuilt ? [] : rootDir ? [rootDir] : [home!, join(home!, "src")],
      conditions: [
        ...this.importMap && by === "import" ? ["deno"] : [],
        "node",
        by,
        "module-sync",
        ...options.customConditions ?? [],
      ],
      endings: /\.[cm]?jsx?$/.test(file) ? JAVASCRIPT_FIRST : TYPESCRIPT_FIRST,
    };
    const mapped = specifier.startsWith("file:")
      ? specifier
      : applyImportMap(this.importMap ?? [], specifier, parent) ?? specifier;
    const url = this.#find(mapped, dirname(file), search);
    return { ...search, url };
  }

  #find(specifier: string, folder: string, search: Search): string | undefined {
    const isPath = RELATIVE.test(specifier) || isAbsolute(specifier);
    if (!isPath && !specifier.startsWith("file:")) {
      const aliased = this.#aliased(specifier, search);
      if (aliased || URL.canParse(specifier)) return aliased ?? specifier;
      return this.#bare(specifier, folder, search);
    }
    const end = /(^|[/\\])\.{0,2}$/.test(specifier) ? "/" : "";
    // To `require` it is a path, and to `import` a URL, with escapes and a query.
    const asPath = isPath ? this.#file(resolve(folder, specifier) + end, search) : undefined;
    if (asPath || (isPath && !/[%?#]/.test(specifier))) return asPath;
    search.tried.length = 0;
    const url = new URL(specifier, toFileUrl(`${folder}/`));
    const found = this.#file(fromFileUrl(url), search);
    return found && found + url.search + url.hash;
  }

  #aliased(specifier: string, search: Search): string | undefined {
    const { paths = {} } = search.options;
    const match = matchPattern(Object.keys(paths), specifier);
    // A mapping to declarations only tells the compiler the types of a package.
    const isUsable = (url: string): boolean =>
      (match!.key !== specifier && match!.key !== "*") || !url.endsWith(".d.ts");
    return match && paths[match.key].values().map((each) => this.#file(match.fill(each), search))
      .find((url) => url && isUsable(url));
  }

  #bare(specifier: string, folder: string, search: Search): string | undefined {
    const { baseUrl, customConditions } = search.options;
    const own = this.packages.enclosing(folder);
    if (specifier.startsWith("#")) {
      const target = own?.imports && lookUp(own.imports, specifier, search.conditions);
      const found = target && target[0] !== "#" &&
        (this.#sourceOf(join(own.folder, target), search) ??
          this.#find(target, own.folder, search));
      search.isByName = false;
      return found || undefined;
    }
    if (process.getBuiltinModule("node:module").isBuiltin(specifier)) return `node:${specifier}`;
    const based = baseUrl && this.#file(join(baseUrl, specifier), search);
    // The JSON file or the declarations of a package's name do not hide the package.
    if (based && !/(\.json|\.d\.ts)$/.test(based)) return based;
    const { name, subpath } = splitPackageName(specifier);
    const root = own?.exports && own.name === name
      ? own.folder
      : this.packages.installed(name, folder);
    if (!root) return based || undefined;
    const manifest = this.packages.manifestIn(root);
    const path = manifest?.exports
      ? exportedPath(manifest, subpath, search.conditions)
      : join(root, subpath, subpath === "." ? "/" : "");
    if (!path) search.obstacle = `the package ${name} does not export "${subpath}"`;
    const source = path && root === own?.folder && this.#sourceOf(path, search);
    if (source) return source;
    if (root.includes("node_modules")) search.endings = JAVASCRIPT_FIRST;
    const url = path && this.#file(path, search);
    search.isByName = !customConditions?.length &&
      (subpath === "." || url === toFileUrl(path ?? ""));
    return url || based || undefined;
  }

  /** As in `tsc`, a package's `imports` or `exports` of its own build lead to the source. */
  #sourceOf(built: string, search: Search): string | undefined {
    const { outDir } = search.options;
    if (!outDir || !built.startsWith(outDir + SEPARATOR)) return undefined;
    return search.sourceFolders.values()
      .map((folder) => this.#file(join(folder, built.slice(outDir.length)), search)).find(Boolean);
  }

  /** The file that a path stands for: as it is, with another ending, or as a folder's main one. */
  #file(path: string, search: Search, entersFolder = true): string | undefined {
    const key = `${search.endings[0]} ${entersFolder} ${path}`;
    const url = this.#found?.get(key) ?? this.#lookFor(path, search, entersFolder);
    // A miss is looked for again, since its error lists the files that were tried.
    if (url) this.#found?.set(key, url);
    return url;
  }

  #lookFor(path: string, search: Search, entersFolder: boolean): string | undefined {
    const kind = kindAt(path);
    if (kind === "file") return toFileUrl(realPath(search.path = path));
    const [ending = ""] = /\.\w+$/.exec(path) ?? [];
    const { endings, tried } = search;
    const first = (paths: string[]): string | undefined => {
      const found = paths.find((each) => kindAt(each) === "file" || !tried.push(each));
      return found && toFileUrl(realPath(search.path = found));
    };
    if (ending) tried.push(path);
    if (kind !== "folder" && (SOURCES_OF[ending] || endings.includes(ending))) {
      const stem = path.slice(0, -ending.length);
      return first((SOURCES_OF[ending] ?? []).map((other) => stem + other));
    }
    const isFolder = /[/\\]$/.test(path);
    const manifest = kind && entersFolder ? this.packages.manifestIn(resolve(path)) : undefined;
    return first(isFolder ? [] : endings.map((each) => path + each)) ??
      (manifest && this.#main(manifest, search)) ??
      first(endings.map((each) => join(path, `index${each}`))) ??
      first(isFolder ? [] : [`${path}.d.ts`, join(path, "index.d.ts")]);
  }

  #main({ folder, main, module }: Manifest, search: Search): string | undefined {
    return [main, module].values().filter((name) => typeof name === "string" && name)
      .map((name) => this.#file(join(folder, name!), search, false)).find(Boolean);
  }
}
