import {
  dirname,
  foldersFrom,
  fromFileUrl,
  isWindows,
  join,
  toFileUrl,
} from "../../../shared/base/paths.ts";
import { attempt, orUndefined } from "../../../shared/base/errors.ts";
import { isBuiltin } from "node:module";
import { readImportMap } from "../../../shared/modules/deno_config.ts";
import { applyImportMap, asUrl } from "../../../shared/modules/import_map.ts";
import { Resolver } from "../../../shared/modules/resolver.ts";
import { isDenoConfig, type Tsconfig, Tsconfigs } from "../../../shared/modules/tsconfig.ts";
import type { Manifest } from "../../../shared/modules/packages.ts";
import { findProjectRoot } from "../../os/project_root.ts";
import type { ts, TypeScript } from "../../compiler/syntax/typescript.ts";
import { BUILTIN_FOLDER } from "./builtin_types.ts";
import { findCachedPackage, readCachedModule } from "../../../shared/deno/caches.ts";

const PACKAGE = /^(?:npm:\/?)?((?:@[^/]+\/)?[^./@:#][^/@:]*)(?:@([^/]+))?(\/.*)?$/;
const CACHED = /^\/irt-cache\/node_modules\/((?:@[^/]+\/)?[^/@][^/]*)(.*)$/;

/** What the service needs whatever a project says: irt runs any module, and emits nothing. */
function fixedOptions(ts: TypeScript): ts.CompilerOptions {
  return {
    target: ts.ScriptTarget.ESNext,
    module: ts.ModuleKind.Preserve,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    allowJs: true,
    checkJs: false,
    allowImportingTsExtensions: true,
    allowSyntheticDefaultImports: true,
    resolveJsonModule: true,
    noEmit: true,
    noLib: true,
    lib: undefined,
    composite: false,
    rootDir: undefined,
    outDir: undefined,
    declaration: false,
    isolatedModules: false,
    isolatedDeclarations: false,
    verbatimModuleSyntax: false,
    erasableSyntaxOnly: false,
    noUnusedLocals: false,
    noUnusedParameters: false,
  };
}

/** Whether a file name of the compiler's is the URL of a module in Deno's cache. */
export function isRemote(file: string): boolean {
  return /^https?:/.test(file);
}

/** A path as the compiler spells it. */
export function compilerPath(path: string): string {
  return isWindows ? path.replaceAll("\\", "/") : path;
}

/** Finds a file's settings, and the file that has the types of an import. Nothing is fetched. */
export class ModuleFinder {
  readonly #ts: TypeScript;
  readonly #options = new Map<Tsconfig | undefined, ts.CompilerOptions>();
  readonly #configs: Tsconfigs;
  readonly #resolvers = new Map<string, Resolver>();
  readonly #found = new Map<string, string | undefined>();

  constructor(typescript: TypeScript, tsconfig?: string) {
    this.#configs = new Tsconfigs(tsconfig);
    this.#ts = typescript;
  }

  /** The compiler options that govern a file. Without a config they are strict, as in Deno. */
  optionsFor(file: string | undefined): ts.CompilerOptions {
    const ts = this.#ts;
    // The loader is the one to report a config that cannot be read.
    const config = file ? orUndefined(() => this.#configs.governing(file)) : undefined;
    return this.#options.getOrInsertComputed(config, () => {
      const written = { strict: !config || isDenoConfig(config), ...config?.compilerOptions };
      const { options } = ts.convertCompilerOptionsFromJson(written, dirname(config?.path ?? "/"));
      const paths = config?.compilerOptions.paths;
      // The targets of `paths` are absolute, but the compiler still wants a folder for them.
      const base = paths && { paths, pathsBasePath: compilerPath(dirname(config!.path)) };
      return { jsx: ts.JsxEmit.ReactJSX, ...options, ...base, ...fixedOptions(ts) };
    });
  }

  /** The loader's resolver for the modules of a folder. */
  resolverFor(folder: string): Resolver {
    const { denoConfig = "" } = findProjectRoot(folder);
    return this.#resolvers.getOrInsertComputed(denoConfig, () => {
      const importMap = denoConfig ? orUndefined(() => readImportMap(denoConfig)) ?? [] : undefined;
      return new Resolver(this.#configs, importMap);
    });
  }

  /** The file that an import in the file `importer` means. */
  find(specifier: string, importer: string): string | undefined {
    const key = `${importer.slice(0, importer.lastIndexOf("/"))}\0${specifier}`;
    return this.#found.getOrInsertComputed(key, () => this.#search(specifier, importer));
  }

  /** The declarations of Node's modules and globals: the project's, or else irt's. */
  nodeTypes(importer: string): string {
    return this.#resolve("@types/node", importer) ?? `${BUILTIN_FOLDER}node/index.d.ts`;
  }

  /** The declarations of a package's loaded file, which was imported as `specifier`. */
  declarationsOf(file: string, specifier: string): string | undefined {
    const sibling = this.#resolve(file, file);
    if (sibling !== file) return sibling;
    const { name, version } = this.#manifestOf(file);
    const written = PACKAGE.exec(specifier);
    const subpath = written?.[1] === name ? written?.[3] ?? "" : "";
    return name && this.#inPackage(`${name}@${version ?? "*"}${subpath}`, file);
  }

  #search(written: string, importer: string): string | undefined {
    const base = isRemote(importer) ? importer : toFileUrl(importer);
    const resolver = this.resolverFor(isRemote(importer) ? Deno.cwd() : dirname(importer));
    const specifier = applyImportMap(resolver.importMap ?? [], written, base) ?? written;
    let url = asUrl(specifier, base);
    // Between declaration files, and for the types of a package, the rules are the compiler's.
    if (!isRemote(importer) && !/\.d\.[cm]?ts$/.test(importer)) {
      attempt(() => {
        const loaded = resolver.resolve(written, base).url;
        if (loaded?.startsWith("file:") && !loaded.includes("/node_modules/")) url = loaded;
      });
    }
    if (url && isRemote(url)) return readCachedModule(new URL(url))?.url.href;
    if (url?.startsWith("file:")) return this.#resolve(compilerPath(fromFileUrl(url)), importer);
    return isBuiltin(specifier) ? undefined : this.#inPackage(specifier, importer);
  }

  /** Looks in the project, and then in Deno's cache as if that were a `node_modules` folder. */
  #inPackage(specifier: string, importer: string): string | undefined {
    const [, name, range, subpath = ""] = PACKAGE.exec(specifier) ?? [];
    const local = this.#resolve(name ? name + subpath : specifier, importer);
    if (!name || (local && !/\.[cm]?js$/.test(local))) return local;
    const wanted = range ?? this.#manifestOf(importer).dependencies?.[name];
    const real = (path: string): string => {
      const [, found, rest] = CACHED.exec(path) ?? [];
      // A package that is installed has only its `@types` to gain from the cache.
      if (!found || (local && found === name)) return path;
      const major = wanted?.replace(/^\D*/, "^");
      const root = found === name
        ? findCachedPackage(name, wanted)
        : findCachedPackage(found, major) ?? findCachedPackage(found);
      return root ? compilerPath(root) + rest : path;
    };
    const { sys } = this.#ts;
    const host = {
      fileExists: (path: string) => sys.fileExists(real(path)),
      readFile: (path: string) => sys.readFile(real(path)),
    };
    const cached = this.#resolve(name + subpath, "/irt-cache/importer.ts", host);
    return cached ? real(cached) : local;
  }

  #resolve(name: string, from: string, host?: ts.ModuleResolutionHost): string | undefined {
    const ts = this.#ts;
    const options = this.optionsFor(host || from.includes("/node_modules/") ? undefined : from);
    const customConditions = ["deno", "node", ...options.customConditions ?? []];
    return ts.resolveModuleName(name, from, { ...options, customConditions }, host ?? ts.sys)
      .resolvedModule?.resolvedFileName;
  }

  /** The nearest `package.json` with a name. One without only sets a folder's module type. */
  #manifestOf(file: string): Partial<Manifest & { dependencies: Record<string, string> }> {
    for (const folder of foldersFrom(dirname(file))) {
      const path = join(folder, "package.json");
      const manifest = orUndefined(() => JSON.parse(Deno.readTextFileSync(path)));
      if (typeof manifest?.name === "string") return manifest;
    }
    return {};
  }
}
