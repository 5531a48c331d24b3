import { orUndefined } from "../../shared/base/errors.ts";
import { OWN_CODE } from "../../shared/base/entry_points.ts";
import { dirname, displayPath, foldersFrom, fromFileUrl, join } from "../../shared/base/paths.ts";
import { isGranted, mayRead } from "../../shared/base/permissions.ts";
import { isPackageUrl } from "../../shared/code/script_names.ts";
import { kindAt } from "../../shared/base/files.ts";
import { splitPackageName } from "../../shared/modules/packages.ts";
import { dialectOf } from "../../shared/modules/dialect.ts";
import { npmName, type Resolution, Resolver } from "../../shared/modules/resolver.ts";
import { isDenoConfig, type Tsconfig, Tsconfigs } from "../../shared/modules/tsconfig.ts";
import type { ModuleSource, ProjectSetup } from "../../shared/protocol/modules.ts";
import { observers } from "../observers.ts";
import { EMPTY_MODULE, resolveInDeno } from "./deno_modules.ts";
import { type FileKind, kindOf } from "./file_kinds.ts";
import type { Interop } from "./module_exports.ts";
import { builtInModule } from "./node_modules.ts";

/** A resolved specifier, and whether irt or Deno loads it. */
export interface ResolvedImport {
  /** None for a name that only Deno can resolve. */
  url: string | undefined;
  /** Set if irt loads it. */
  kind?: FileKind;
  /** What to ask Deno for, where Deno decides what the name means. */
  denoName?: string;
  /** The error to give if Deno has no such module either. */
  notFound?(): Error;
}

/** What identifies a module: its URL, or else the name that only Deno can resolve. */
export function moduleId({ url, denoName }: ResolvedImport): string {
  return url ?? denoName!;
}

/** How a file's imports behave once the project's own tools have built it. */
export interface ImportRules {
  interop: Interop;
  becomesCommonJs: boolean;
  /** Whether `emitDecoratorMetadata` is on. */
  emitsMetadata: boolean;
}

type Setup = ProjectSetup & { hasFullDeno: boolean };

const DENO_VERSION = Deno.version.deno.split(".", 2).join(".");
const GET_DENO = `install Deno ${DENO_VERSION}, which irt uses when it is on the path`;
/** What a project may import that is neither code nor data to irt, and that Deno can load. */
const LEFT_TO_DENO = /\.(node|wasm)([?#]|$)/;
const BUNDLER_QUERY = /\?(worker|sharedworker|inline|init|react)\b/;
const INSTALL_COMMANDS = {
  "pnpm-lock.yaml": "pnpm add ",
  "yarn.lock": "yarn add ",
  "bun.lock": "bun add ",
  "bun.lockb": "bun add ",
  "package-lock.json": "npm install ",
  "deno.json": "deno add npm:",
  "deno.jsonc": "deno add npm:",
};
const IS_PATH = /^(\.{0,2}[/\\]|\.\.?$|file:|[a-z]:[/\\])/i;

/** Lists files that differ only in their endings as one: `a{.ts,.js}`. */
function listTried(paths: string[]): string[] {
  const stemOf = (path: string): string => path.replace(/(\.d)?\.\w+$/, "");
  const byStem = Map.groupBy(new Set(paths.map(displayPath)), stemOf);
  return [...byStem].map(([stem, names]) =>
    names.length === 1 ? names[0] : `${stem}{${names.map((name) => name.slice(stem.length))}}`
  );
}

/** Decides what each specifier means, and how each file is to be read, by the project's configs. */
export class ProjectResolver {
  readonly #resolver: Resolver;
  readonly #hasDenoCondition = new Map<string, boolean>();

  constructor(private readonly setup: Setup, warn: (text: string) => void) {
    const configs = new Tsconfigs(setup.tsconfig, warn, (path) => observers.needs?.(path));
    this.#resolver = new Resolver(configs.skip(setup.foldersWithoutConfig), setup.importMap);
  }

  /** Throws if neither irt nor Deno could have such a module. */
  resolve(
    specifier: string,
    from: string,
    by: "import" | "require",
    attributes?: ImportAttributes,
  ): ResolvedImport {
    // Next supplies these markers itself, and outside its build the first would throw.
    if (/^(server|client)-only$/.test(specifier) && by === "import") return { url: EMPTY_MODULE };
    const { hasFullDeno, hasDenoConfig } = this.setup;
    let found = this.#resolver.resolve(specifier, from, by);
    const inNodeModules = !hasFullDeno && npmName(found.url ?? "");
    if (inNodeModules) {
      const withoutImportMap = new Resolver(this.#resolver.configs, hasDenoConfig ? [] : undefined);
      found = withoutImportMap.resolve(inNodeModules, from, by);
    }
    const { url, isByName, obstacle } = found;
    const notFound = (): Error => this.#notFound(specifier, from, by, found, inNodeModules);
    // A new file or a link that is changed could make the specifier mean another module.
    for (const path of [...found.tried, ...found.path ? [found.path] : []]) observers.needs?.(path);
    if (!url) {
      // Deno may have a package in its own cache, or where restricted code cannot look.
      if (!specifier || IS_PATH.test(specifier) || obstacle || inNodeModules) throw notFound();
      return { url, denoName: specifier, notFound };
    }
    if (!hasFullDeno && /^(jsr|https?):/.test(url)) {
      throw new TypeError(
        `Cannot import "${specifier}": this irt downloads no modules. Save it in the project, or ${GET_DENO}`,
      );
    }
    if (by === "import" && url.startsWith("node:") && !builtInModule(url)) {
      const error = new TypeError(`Cannot find module "${specifier}": Deno has no such built-in`);
      throw Object.assign(error, { code: "ERR_UNKNOWN_BUILTIN_MODULE" });
    }
    // A package's JSON is one object to the package and to the project.
    const isPackageData = url.endsWith(".json") && isPackageUrl(url);
    const kind = isPackageData ? undefined : kindOf(url, attributes);
    const isUnknown = !kind && url.startsWith("file:") && !url.startsWith(OWN_CODE) &&
      !LEFT_TO_DENO.test(url) &&
      (!isPackageUrl(url) || !/\.([cm]?js|json)([?#]|$)|\/[^./]*$/.test(url));
    const needsBundler = isUnknown || (kind !== "text" && BUNDLER_QUERY.test(url));
    if (needsBundler && url.startsWith("file:") && by === "import" && !attributes?.type) {
      const advice = isUnknown ? '. For its text, add with { type: "text" }' : "";
      throw new TypeError(
        `Cannot import "${specifier}": such a file needs a bundler's plugin${advice}`,
      );
    }
    const isResolvedByDeno = isByName && (by === "require" || (hasFullDeno && hasDenoConfig));
    const denoName = isResolvedByDeno && !kind && !isPackageData ? specifier : undefined;
    return { url, kind, denoName };
  }

  /**
   * Deno's `import` prefers the `deno` condition. For a Node project, this returns the file that Node
   * would load in place of the one that Deno has found.
   */
  asInNode(found: string, specifier: string, from: string): string {
    const root = /^file:.*\/node_modules\/(@[^/]+\/)?[^/]+\//.exec(found)?.[0];
    if (!root || this.setup.hasDenoConfig || IS_PATH.test(specifier)) return found;
    const hasCondition = this.#hasDenoCondition.getOrInsertComputed(root, () => {
      const manifest = orUndefined(() => Deno.readTextFileSync(new URL("package.json", root)));
      return /"deno"\s*:/.test(manifest ?? "");
    });
    return hasCondition && this.#resolver.resolve(specifier, from).url || found;
  }

  /** See `Resolver.withCache`. */
  withCache<T>(work: () => T): T {
    return this.#resolver.withCache(work);
  }

  /** The file that a specifier means, if it means one. */
  fileOf(specifier: string, from: string): string | undefined {
    const { url } = this.#resolver.resolve(specifier, from);
    return url?.startsWith("file:") ? url : undefined;
  }

  /** As `import.meta.resolve` gives it. */
  urlOf(specifier: string, from: string): string {
    const { url } = this.#resolver.resolve(specifier, from);
    const isPath = /^\.{0,2}\//.test(specifier);
    // A path may be that of a folder, or of a file that is yet to be written.
    if (isPath && (!url || !/[^/.]$/.test(specifier) || /\/index\.\w+$/.test(url))) {
      return new URL(specifier, from).href;
    }
    const known = url && !npmName(url) ? url : resolveInDeno(specifier, from) ?? url;
    if (known) return known;
    throw this.resolve(specifier, from, "import").notFound!();
  }

  /** What the host must know to compile a file. */
  describe(path: string, source: string): ModuleSource {
    const dialect = dialectOf(this.#configOf(path), /\.[cm]?ts$/.test(path) ? "" : source);
    return { path, source, dialect, declaredAs: this.declaredKind(path) };
  }

  /** What a file's ending, or else its package, says that it is. */
  declaredKind(path: string): ModuleSource["declaredAs"] {
    const [, letter] = /\.([cm])[jt]s$/.exec(path) ?? [];
    if (letter) return letter === "m" ? "module" : "commonjs";
    const manifest = this.#resolver.packages.enclosing(dirname(path));
    const type = manifest
      ? manifest.type
      : this.setup.hasDenoConfig && !path.includes("node_modules") && "module";
    return type === "module" || type === "commonjs" ? type : undefined;
  }

  importRules(url: string): ImportRules {
    const path = fromFileUrl(url);
    const config = this.#configOf(path);
    const { module: written = "", esModuleInterop, emitDecoratorMetadata } =
      config?.compilerOptions ?? {};
    const module = String(written).toLowerCase();
    const emitsMetadata = emitDecoratorMetadata === true;
    const isNative = !config || isDenoConfig(config);
    const isModule = !isNative && this.declaredKind(path) === "module";
    if (isNative || (module.startsWith("node") && isModule)) {
      return { interop: "node", becomesCommonJs: false, emitsMetadata };
    }
    return {
      interop: module === "commonjs" && !esModuleInterop ? "legacy" : "compiler",
      becomesCommonJs: module === "commonjs" || (/^(node|$)/.test(module) && !isModule),
      emitsMetadata,
    };
  }

  #configOf(path: string): Tsconfig | undefined {
    return this.#resolver.configs.governing(path);
  }

  /** The command that adds a package to the project of a file. */
  installCommand(name: string, from: string): string {
    const commands = foldersFrom(dirname(fromFileUrl(from))).values().flatMap((folder) =>
      Object.entries(INSTALL_COMMANDS).filter(([file]) => kindAt(join(folder, file)))
    );
    const [, command = "npm install "] = commands.next().value ?? [];
    return command + name;
  }

  #notInstalled(specifier: string, from: string): string {
    const { name } = splitPackageName(specifier), folder = dirname(fromFileUrl(from));
    // Installing a package that merely has the same name would run a stranger's code.
    const homes = [folder, this.#resolver.packages.enclosing(folder)?.folder ?? folder];
    if (name !== specifier && homes.some((home) => this.fileOf(join(home, specifier), from))) {
      return "it is not in node_modules. For your own file of that name, give a relative path";
    }
    return /^(@\w[\w.-]*\/)?\w[\w.-]*$/.test(name)
      ? `it is not in node_modules. Run "${this.installCommand(name, from)}"`
      : "no config maps that name";
  }

  #notFound(
    specifier: string,
    from: string,
    by: "import" | "require",
    { tried, obstacle }: Resolution,
    npmPackage: string | false | undefined,
  ): Error {
    const config = this.#configOf(fromFileUrl(from));
    const readsAll = isGranted({ name: "read" });
    const isName = !IS_PATH.test(specifier);
    const reason = obstacle ??
      (npmPackage
        ? `it is not in node_modules. Run "npm install ${npmPackage}", or ${GET_DENO}`
        : isName && tried.length === 0 && this.#notInstalled(specifier, from));
    const [first] = tried;
    if (first && !isName) checkRead(first);
    const lines = [
      `Cannot find module "${specifier}"${reason ? `: ${reason}` : ""}`,
      `Config: ${config ? displayPath(config.path) : "no tsconfig.json applies"}`,
      ...listTried(tried).map((paths) => `Tried: ${paths}`),
      ...isName && !readsAll ? ["Only the folders that --allow-read covers were searched"] : [],
    ];
    const error = new (by === "import" ? TypeError : Error)(lines.join("\n  "));
    const value = errorCode(specifier, by, { tried, obstacle });
    return Object.defineProperty(error, "code", { value, writable: true, configurable: true });
  }
}

/** The `code` that Node gives the error for a module that it cannot find. */
function errorCode(specifier: string, by: "import" | "require", found: Resolution): string {
  if (found.obstacle) return "ERR_PACKAGE_PATH_NOT_EXPORTED";
  if (specifier.startsWith("#") && found.tried.length === 0) {
    return "ERR_PACKAGE_IMPORT_NOT_DEFINED";
  }
  return by === "import" ? "ERR_MODULE_NOT_FOUND" : "MODULE_NOT_FOUND";
}

/** Throws Deno's own permission error for a path that the code may not read. */
export function checkRead(path: string): void {
  if (!mayRead(path)) Deno.statSync(path);
}
