// Connects Node's `require`, and the imports that packages make, to irt's registry. That is how a
// file is one instance however it is reached.
import type { ResolveHookSync } from "node:module";
import { OWN_CODE } from "../../shared/base/entry_points.ts";
import { dirname, fromFileUrl, isAbsolute, toFileUrl } from "../../shared/base/paths.ts";
import { UserError } from "../../shared/base/errors.ts";
import { isPackageUrl } from "../../shared/code/script_names.ts";
import { kindAt, realUrl } from "../../shared/base/files.ts";
import { resumed, shield, shielded } from "../../shared/shield/shield.ts";
import { hideTerminalFromNode } from "../conditions/terminal.ts";
import { placeOf, runningCallSites } from "../errors/stack_traces.ts";
import type { Follower } from "./export_slot.ts";
import { exportsOf } from "./external_exports.ts";
import { kindOf } from "./file_kinds.ts";
import type { ModuleLoading } from "./importer.ts";
import { announceBuiltIn, announcePackage } from "./load_listeners.ts";
import { type ModuleExports, namespaceOwner } from "./module_exports.ts";
import { type NodeModule, nodeModuleApi, registerHooks, requireFile } from "./node_modules.ts";
import type { ProjectModule } from "./project_module.ts";
import { checkRead } from "./project_resolver.ts";
import type { Registry } from "./registry.ts";

/** What the hooks need of the loader. */
export interface HookedLoader extends ModuleLoading {
  readonly registry: Registry;
  readonly hasFullDeno: boolean;
  runSync(module: ProjectModule): void;
}

/** Returns an export's value, and calls `follower` whenever that export is replaced. */
type FollowExport = (name: string, follower: Follower) => unknown;

const GLOBAL_KEY = "irt.import";

/** The URL of a module that calls `require`, unless it has no file or is irt's own. */
function urlOf(parent: NodeModule | undefined): string | undefined {
  const url = parent?.filename && isAbsolute(parent.filename) && toFileUrl(parent.filename);
  return url && !url.startsWith(OWN_CODE) ? url : undefined;
}

function isPackageCode(url: string): boolean {
  return isPackageUrl(url) && !kindOf(url);
}

/** These tools change a file as Node's loader compiles it, and a project's files never get there. */
function refuseInjection(): void {
  const scripts = runningCallSites().map((site) => placeOf(site).script).join("\n");
  const [, tool] = /node_modules[/\\](proxyquire|rewire)[/\\]/.exec(scripts) ?? [];
  if (!tool) return;
  throw new UserError(`${tool} cannot change a module that irt loads. Use stub or stub_module.`);
}

/** Makes `require` follow the project's rules, and hands the project's files to irt. */
export class NodeHooks {
  // This object is a global, so a property would show the loader to whatever walks the globals.
  readonly #loader: HookedLoader;
  readonly #Module = nodeModuleApi();
  readonly #loadScript = this.#Module._extensions[".js"];
  // With a load hook, even one that does nothing, Deno fails to load most packages.
  readonly #hook = { resolve: shield(this.#resolveImport.bind(this)) };
  #registered = registerHooks(this.#hook);
  /** The file that `#require` has just resolved, and has asked Deno to load. */
  #resolvedPath: string | undefined;
  /** How many calls of `require` are running. */
  #depth = 0;

  constructor(loader: HookedLoader) {
    this.#loader = loader;
    hideTerminalFromNode();
    Object.defineProperty(globalThis, Symbol.for(GLOBAL_KEY), { value: this });
    const Module = this.#Module;
    const { _resolveFilename: resolveFilename, prototype: { load } } = Module;
    Module._load = (request, parent, isMain): unknown => {
      this.#depth++;
      try {
        return this.#require(request, parent, isMain);
      } finally {
        this.#depth--;
      }
    };
    Module._resolveFilename = (request, parent, isMain, options): string => {
      if (request === this.#resolvedPath) return request;
      const isUsual = typeof request === "string" && !(options && "paths" in options);
      const { path, notFound } = shielded(() => isUsual ? this.#resolve(request, parent) : {});
      if (path) return this.#noteImporter(path, parent);
      // Deno loads a file that `require` found through a hook without its imports, so that an ES
      // module would fail. Those imports still pass through the hook.
      this.#registered.deregister();
      try {
        const found = resolveFilename.call(Module, request, parent, isMain, options);
        return this.#noteImporter(found, parent);
      } catch (error) {
        throw Object(error).code === "MODULE_NOT_FOUND" ? notFound?.() ?? error : error;
      } finally {
        this.#registered = registerHooks(this.#hook);
      }
    };
    const loadOwn = shield((module: NodeModule, path: string) => this.#load(module, path));
    Module.prototype.load = function (filename): void {
      if (loadOwn(this, filename)) return;
      const loading = shielded(announcePackage);
      try {
        load.call(this, filename);
      } finally {
        shielded(() => loading[Symbol.dispose]());
      }
    };
  }

  #require(request: string, parent?: NodeModule, isMain?: boolean): unknown {
    const { registry } = this.#loader;
    const isUsual = shielded(() => {
      if (this.#Module.isBuiltin(request)) announceBuiltIn(request);
      const from = urlOf(parent);
      return !from || (isPackageCode(from) && registry.stubbedModules.size === 0);
    });
    if (isUsual) return requireFile(request, parent, isMain);
    // Deno remembers what a name meant in a folder, and would not resolve it again after an edit.
    const path = this.#Module._resolveFilename(request, parent, isMain);
    return shielded(() => {
      const isFile = isAbsolute(path);
      const id = isFile ? toFileUrl(path) : `node:${path.replace(/^node:/, "")}`;
      const stub = registry.stubbedModules.get(id);
      registry.isHeldByPackage ||= stub !== undefined && isPackageCode(urlOf(parent)!);
      if (stub) return stub.required;
      this.#resolvedPath = isFile ? path : undefined;
      const value = requireFile(isFile ? path : request, parent, isMain);
      if (isPackageCode(urlOf(parent)!)) return value;
      // A module in a cycle is still adding to its exports.
      if (isFile && this.#Module._cache[path]?.loaded === false) return value;
      const exports = exportsOf(value, !isFile);
      if (!kindOf(id)) registry.noteLoaded(id, exports);
      return namespaceOwner(value) ? value : exports.required;
    });
  }

  /** Notes whether a package requires a file of the project. Returns that file's path. */
  #noteImporter(path: string, parent?: NodeModule): string {
    shielded(() => {
      const from = urlOf(parent);
      if (from && isPackageCode(from) && isAbsolute(path) && !isPackageUrl(toFileUrl(path))) {
        this.#loader.registry.isHeldByPackage = true;
      }
    });
    return path;
  }

  /** The file that `require` means, unless Node's own rules are to decide. */
  #resolve(specifier: string, parent?: NodeModule): { path?: string; notFound?(): Error } {
    const from = urlOf(parent);
    const namesProjectFile = isAbsolute(specifier) && !isPackageUrl(toFileUrl(specifier));
    if (!from || (isPackageCode(from) && !namesProjectFile)) return {};
    const { url, denoName, notFound } = this.#loader.registry.resolve(specifier, from, "require");
    return denoName || !url?.startsWith("file:") ? { notFound } : { path: fromFileUrl(url) };
  }

  /** Runs a file into the `module` that Node has made, if irt loads such files. Says whether. */
  #load(required: NodeModule, filename: string): boolean {
    this.#resolvedPath = undefined;
    const { registry } = this.#loader;
    const url = isAbsolute(filename) && toFileUrl(filename);
    const kind = url && kindOf(url);
    if (!url || !kind || (kind === "json" && isPackageUrl(url))) return false;
    if (this.#Module._extensions[".js"] !== this.#loadScript) refuseInjection();
    Object.assign(required, { filename, paths: this.#Module._nodeModulePaths(dirname(filename)) });
    // Node asks a second time only once the file has been deleted from `require.cache`.
    if (registry.requireCache.has(url)) registry.forget(url);
    registry.requireCache.set(url, required);
    if (kind !== "code") required.exports = registry.data(url, kind).required;
    else {
      const module = registry.load(url, required);
      const own = module.compiled.isCommonJs ? module.nodeModule! : undefined;
      if (own !== required) {
        const get = shield(() => own ? own.exports : module.exports.required);
        Object.defineProperty(required, "exports", { get });
      }
      if (own) registry.requireCache.set(url, this.#Module._cache[filename] = own);
      this.#loader.runSync(module);
    }
    return required.loaded = true;
  }

  /** Decides what an `import` in a package loads. */
  #resolveImport(...[specifier, context, next]: Parameters<ResolveHookSync>): { url: string } {
    const resolved = next(specifier, context);
    const { conditions, parentURL: parent = "", importAttributes } = context;
    const { registry, resolver, hasFullDeno } = this.#loader;
    if (conditions.includes("require") || parent.startsWith(OWN_CODE)) return resolved;
    // Deno hides its own failure from a hook behind a guess. With no URL it tries again, and says why.
    const isGuess = !/^(\.{0,2}\/|file:)/.test(specifier) &&
      resolved.url === URL.parse(specifier, parent)?.href;
    if (resolved.url?.startsWith("node:")) announceBuiltIn(resolved.url);
    if (!resolved.url?.startsWith("file:")) return resolved;
    let url = isGuess ? undefined : resolved.url;
    if (url && parent.startsWith("file:")) url = resolver.asInNode(url, specifier, parent);
    // A package that was built for bundlers may leave out an ending, or import a folder.
    if (parent.startsWith("file:") && (!url || kindAt(fromFileUrl(url)) !== "file")) {
      url = resolver.fileOf(specifier, parent) ?? url;
    }
    // The compiled runtime loads any file that it is given, whatever the permissions.
    if (url && !hasFullDeno) checkRead(fromFileUrl(url));
    const kind = url && !importAttributes.type && kindOf(url);
    const isStubbed = url && registry.stubbedModules.has(realUrl(url));
    if (isStubbed || (kind && kind !== "json")) {
      url = this.#proxyModule(realUrl(url!), kind === "code");
    }
    return { url: url!, shortCircuit: true } as { url: string };
  }

  /** A module that Deno can load, which has the exports of the registry's instance. */
  #proxyModule(url: string, isCode: boolean): string {
    const { registry } = this.#loader;
    const stub = registry.stubbedModules.get(url);
    registry.isHeldByPackage ||= stub !== undefined || !isPackageUrl(url);
    const module = isCode && !stub ? registry.load(url) : undefined;
    const exports = module?.compiled.isCommonJs === false ? module.exports : stub;
    const own = exports ? Object.keys(exports.namespace) : [];
    const names = exports && !stub ? own : [...new Set([...own, "default"])];
    // `require` refuses a package whose imports await anything.
    const waits = isCode && this.#depth === 0;
    const call = `globalThis[Symbol.for("${GLOBAL_KEY}")].open(${JSON.stringify(url)},${waits})`;
    const lines = names.map((name) => JSON.stringify(name)).map((name, at) =>
      `let _${at}=follow(${name},v=>_${at}=v);export{_${at} as ${name}};`
    );
    // Deno never unloads a module, so each instance needs a text of its own.
    const code = `const follow=${waits ? "await " : ""}${call};${lines.join("")}//${module?.id}`;
    return `data:text/javascript,${encodeURIComponent(code)}`;
  }

  /** Called by a proxy module, to load the module that it stands for. */
  open(url: string, waits: boolean): FollowExport | Promise<FollowExport> {
    const follower = (exports: ModuleExports): FollowExport =>
      shield((name, follower) => {
        const slot = exports.slot(name);
        slot?.follow(follower);
        return slot?.value;
      });
    const loader = this.#loader;
    return shielded(() =>
      waits
        ? resumed(loader.import(url, url)).then(follower)
        : follower(loader.importSync(url, url))
    );
  }
}
