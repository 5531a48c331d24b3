import {
  basename,
  dirname,
  displayPath,
  foldersFrom,
  join,
  resolve,
  SEPARATOR,
} from "../base/paths.ts";
import { UserError } from "../base/errors.ts";
import { kindAt, readConfig, realPath } from "../base/files.ts";
import { exportedPath, Packages, splitPackageName } from "./packages.ts";

/** The options that irt reads, among all the others. Their paths are made absolute. */
export interface CompilerOptions {
  baseUrl?: string;
  rootDir?: string;
  outDir?: string;
  paths?: Record<string, string[]>;
  customConditions?: string[];
  [option: string]: unknown;
}

/** A `tsconfig.json`, `jsconfig.json` or `deno.json`, with all that it extends. */
export interface Tsconfig {
  path: string;
  compilerOptions: CompilerOptions;
  /** Absolute, as are the globs. */
  files?: string[];
  include?: string[];
  exclude?: string[];
  references: string[];
}

/** A config as it is written, with the folder of the file that wrote `paths`. */
interface Written extends Pick<Tsconfig, "files" | "include" | "exclude"> {
  compilerOptions?: CompilerOptions;
  pathsFolder?: string;
  extends?: unknown;
  references?: unknown;
}

const DENO_NAMES = ["deno.json", "deno.jsonc"];
const CONFIG_NAMES = [...DENO_NAMES, "tsconfig.json", "jsconfig.json"];
const CONFIG_DIR = "${configDir}";

function strings(value: unknown): string[] {
  return [value].flat().filter((item) => typeof item === "string");
}

function matchesGlob(path: string, glob: string): boolean {
  const slashed = (text: string): string => text.replaceAll(SEPARATOR, "/");
  const wild: Record<string, string> = { "/**": "(/.*)?", "*": "[^/]*", "?": "[^/]" };
  const pattern = slashed(glob).replace(/\/\*\*|[^\w/]/g, (part) => wild[part] ?? `\\${part}`);
  return new RegExp(`^${pattern}(/|$)`).test(slashed(path));
}

function includes({ path: own, files, include, exclude = [] }: Tsconfig, path: string): boolean {
  const matches = (globs: string[]): boolean => globs.some((glob) => matchesGlob(path, glob));
  return Boolean(files?.includes(path)) ||
    (matches(include ?? (files ? [] : [dirname(own)])) && !matches(exclude));
}

/** Whether a config is Deno's own. */
export function isDenoConfig({ path }: Tsconfig): boolean {
  return DENO_NAMES.includes(basename(path));
}

/** The folders from this one up that hold no config. */
export function foldersWithoutConfig(folder: string): string[] {
  const hasConfig = (at: string): boolean => CONFIG_NAMES.some((name) => kindAt(join(at, name)));
  return foldersFrom(folder).filter((each) => !hasConfig(each));
}

/** Finds the config that governs each file. Each is read once. */
export class Tsconfigs {
  readonly #packages = new Packages();
  readonly #empty = new Set<string>();
  readonly #byPath = new Map<string, Tsconfig>();
  readonly #byFolder = new Map<string, Tsconfig | undefined>();

  /** `override` is the path given to `--tsconfig`. */
  constructor(
    private readonly override?: string,
    private readonly warn: (text: string) => void = () => {},
    private readonly onRead?: (path: string) => void,
  ) {}

  /** Spares the search in folders that are known to hold no config. */
  skip(folders: string[] = []): this {
    for (const folder of folders) this.#empty.add(folder);
    return this;
  }

  /** The nearest config above a file, or the one among its references that includes the file. */
  governing(file: string): Tsconfig | undefined {
    // The config that a package ships is the one that it was built with.
    if (/[/\\]node_modules[/\\].*\.[cm]?js$/.test(file)) return undefined;
    const root = this.override ? this.#load(this.override) : this.#nearest(dirname(file));
    if (!root || root.references.length === 0) return root;
    const all = new Set([root]);
    for (const { references } of all) for (const path of references) all.add(this.#load(path));
    const asModule = file.replace(/\.irt$/i, ".ts");
    const owner = [...all].find((config) => includes(config, asModule));
    if (owner || root.files?.length !== 0 || root.include?.length) return owner ?? root;
    // A config that only lists others, as Vite's does, says nothing. The application's is meant.
    const beside = [...all].slice(1).filter(({ path }) => dirname(path) === dirname(root.path));
    return beside.find(({ compilerOptions: { paths, jsx } }) => paths || jsx) ?? beside[0] ?? root;
  }

  #nearest(folder: string): Tsconfig | undefined {
    return this.#byFolder.getOrInsertComputed(folder, () => {
      const path = (this.#empty.has(folder) ? [] : CONFIG_NAMES)
        .map((name) => join(folder, name)).find((path, index) =>
          kindAt(path) === "file" &&
          (index >= DENO_NAMES.length || readConfig<Written>(path).compilerOptions)
        );
      const isTop = dirname(folder) === folder || basename(folder) === "node_modules";
      return path ? this.#load(path) : isTop ? undefined : this.#nearest(dirname(folder));
    });
  }

  #load(path: string): Tsconfig {
    return this.#byPath.getOrInsertComputed(path, () => this.#complete(path));
  }

  #complete(path: string): Tsconfig {
    const folder = dirname(path);
    const written = this.#read(path, []);
    const { pathsFolder, files, include, exclude, compilerOptions: own = {} } = written;
    const compilerOptions: CompilerOptions = { ...this.#defaultsFor(path, own), ...own };
    const { baseUrl = pathsFolder!, paths, customConditions } = compilerOptions;
    const anchor = (target: string): string =>
      resolve(baseUrl, target.replace(CONFIG_DIR, () => folder));
    compilerOptions.paths = paths && Object.fromEntries(
      Object.entries(paths).map(([key, targets]) => [key, strings(targets).map(anchor)]),
    );
    compilerOptions.customConditions = customConditions && strings(customConditions);
    const references = strings([written.references].flat().map((each) => Object(each).path))
      .map((name) => resolve(folder, name))
      .map((place) => kindAt(place) === "folder" ? join(place, "tsconfig.json") : place)
      .filter(kindAt);
    return { path, compilerOptions, files, include, exclude, references };
  }

  /** The defaults of the project's own TypeScript. With none installed, irt's are Deno's. */
  #defaultsFor(path: string, written: CompilerOptions): object | undefined {
    if (DENO_NAMES.includes(basename(path))) return undefined;
    const folder = this.#packages.installed("typescript", dirname(path));
    const major = folder && parseInt(`${this.#packages.manifestIn(folder)?.version}`);
    return major ? compilerDefaults(major, written) : undefined;
  }

  /** `children` are the configs that extend this one, starting with the one in use. */
  #read(path: string, children: string[]): Written {
    const chain = [...children, path];
    if (children.includes(path)) {
      throw new UserError(`"extends" makes a cycle: ${chain.map(displayPath).join(" → ")}`);
    }
    this.onRead?.(path);
    const own = readConfig<Written>(path);
    const anchor = (name: string): string =>
      resolve(dirname(path), name.replace(CONFIG_DIR, () => dirname(chain[0])));
    for (const key of ["files", "include", "exclude"] as const) {
      if (own[key]) own[key] = strings(own[key]).map(anchor);
    }
    const options = own.compilerOptions = { ...own.compilerOptions };
    for (const key of ["baseUrl", "rootDir", "outDir"] as const) {
      if (key in options) options[key] = strings(options[key]).map(anchor)[0];
    }
    if (options.paths) own.pathsFolder = dirname(path);
    const layers = [...this.#basesOf(path, own).map((base) => this.#read(base, chain)), own];
    const compilerOptions = Object.assign({}, ...layers.map((layer) => layer.compilerOptions));
    return Object.assign({}, ...layers, { compilerOptions, references: own.references });
  }

  #basesOf(path: string, own: Written): string[] {
    const folder = dirname(path);
    if (DENO_NAMES.includes(basename(path))) {
      // A member of a workspace has the root's options too.
      return foldersFrom(folder).slice(1).flatMap((above) => DENO_NAMES.map((n) => join(above, n)))
        .filter((each) => kindAt(each) && "workspace" in readConfig(each)).slice(0, 1);
    }
    return strings(own.extends).flatMap((name) => {
      const base = this.#findBase(name, folder);
      // Frameworks generate theirs, and a fresh clone has none yet.
      if (!base) this.warn(`${displayPath(path)} extends "${name}", which is not there`);
      return base ? [realPath(base)] : [];
    });
  }

  #findBase(specifier: string, from: string): string | undefined {
    let places = [resolve(from, specifier)];
    if (!/^(\.|\/|[a-z]:)/i.test(specifier)) {
      const { name, subpath } = splitPackageName(specifier);
      const folder = this.#packages.installed(name, from);
      if (!folder) return undefined;
      const manifest = this.#packages.manifestIn(folder);
      places = strings([
        manifest?.exports && exportedPath(manifest, subpath, ["types", "require", "node"]),
        join(folder, subpath === "." ? strings(manifest?.tsconfig)[0] ?? "" : subpath),
      ]);
    }
    return places.flatMap((place) => [place, `${place}.json`, join(place, "tsconfig.json")])
      .find((path) => !/\.[cm]?[jt]s$/.test(path) && kindAt(path) === "file");
  }
}

/** The `target` that a `module` implies before TypeScript 6. */
const IMPLIED_TARGETS: Record<string, string> = {
  node16: "es2022",
  node18: "es2022",
  node20: "es2023",
  nodenext: "esnext",
};

/**
 * The defaults that a major version of TypeScript, from 4 to 7, gives to the options that irt reads.
 * `written` are the project's own options, on which some depend.
 */
function compilerDefaults(major: number, written: Record<string, unknown>): object {
  if (major >= 6) return { target: "es2025", strict: true, esModuleInterop: true, types: [] };
  const module = String(written.module).toLowerCase();
  const target = written.target ?? IMPLIED_TARGETS[module] ?? "es5";
  return {
    target,
    ...!written.module && /^es[35]$/i.test(`${target}`) && { module: "commonjs" },
    esModuleInterop: module in IMPLIED_TARGETS || module === "preserve",
    // TypeScript 4 has no other kind.
    ...major < 5 && { experimentalDecorators: true },
  };
}
