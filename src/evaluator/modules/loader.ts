import { fromFileUrl } from "../../shared/base/paths.ts";
import { messageOf } from "../../shared/base/errors.ts";
import type { ProjectSetup } from "../../shared/protocol/modules.ts";
import { resumed } from "../../shared/shield/shield.ts";
import type { Channel } from "../channel/channel.ts";
import {
  EMPTY_MODULE,
  importInDeno,
  readInDeno,
  requireInDeno,
  resolveInDeno,
} from "./deno_modules.ts";
import { Evaluation } from "./evaluation.ts";
import { exportsOf, forgetExternalExports } from "./external_exports.ts";
import type { ModuleExports } from "./module_exports.ts";
import { ModuleScripts } from "./module_scripts.ts";
import { type HookedLoader, NodeHooks } from "./node_hooks.ts";
import { createNodeModule, nodeModuleApi, requireFor } from "./node_modules.ts";
import { type Dependency, ProjectModule } from "./project_module.ts";
import { moduleId, ProjectResolver, type ResolvedImport } from "./project_resolver.ts";
import { Registry, type RegistryOwner } from "./registry.ts";

/** The imports of packages that running a module will reach, directly or through other modules. */
function externalImports(root: ProjectModule): Dependency[] {
  const modules = new Set([root]);
  const found: Dependency[] = [];
  for (const { hasStarted, dependencies } of modules) {
    for (const dependency of hasStarted ? [] : dependencies) {
      if (dependency.module) modules.add(dependency.module);
      else if (!dependency.external) found.push(dependency);
    }
  }
  return found;
}

/** Loads modules in every mode. The project's files run from irt's registry, and packages in Deno. */
export class Loader implements RegistryOwner, HookedLoader {
  resolver!: ProjectResolver;
  mainUrl: string | undefined;
  /** Set when irt is a library in a program, whose modules Deno has loaded and a session shares. */
  isEmbedded = false;
  /** Whether the runtime downloads modules, and reads a `deno.json`. The compiled one does not. */
  hasFullDeno = true;
  registry: Registry = new Registry(this);
  readonly scripts: ModuleScripts;
  readonly #requires = new Map<string, unknown>();
  readonly #readings = new Map<string, Promise<void>>();
  #setup: ProjectSetup = {};
  #hooks: NodeHooks | undefined;

  constructor(private readonly channel: Channel) {
    this.scripts = new ModuleScripts(channel);
    this.reloadConfigs();
  }

  /** Applies the project's setup, as the host has found it. */
  configure(setup: ProjectSetup): void {
    // The files that share this process need not each look for the same configs.
    const isSame = JSON.stringify(setup) === JSON.stringify(this.#setup);
    this.#setup = setup;
    if (!isSame) this.reloadConfigs();
  }

  reloadConfigs(): void {
    this.resolver = new ProjectResolver(
      { ...this.#setup, hasFullDeno: this.hasFullDeno },
      (text) => this.channel.queue({ type: "notice", text }),
    );
  }

  /** Puts another registry in place, for `require` too. */
  useRegistry(registry: Registry): void {
    const cache = this.#hooks ? nodeModuleApi()._cache : {};
    for (const url of this.registry.requireCache.keys()) delete cache[fromFileUrl(url)];
    for (const [url, module] of registry.requireCache) cache[fromFileUrl(url)] = module;
    this.registry = registry;
  }

  /** Makes every file of the project load afresh. */
  reset(): void {
    this.useRegistry(new Registry(this));
    forgetExternalExports();
  }

  async import(specifier: string, from: string, attributes?: ImportAttributes) {
    // An `import()` must not run the module before its caller has finished.
    await resumed(undefined);
    const resolved = this.registry.resolve(specifier, from, "import", attributes);
    const module = this.isEmbedded ? undefined : this.registry.open(resolved);
    if (!(module instanceof ProjectModule)) {
      if (module) return module;
      if (this.#isEsFile(resolved)) await resumed(this.#readAhead(resolved.url!, from));
      return await resumed(this.#importExternal(resolved, from, attributes));
    }
    for (const { resolved, importer } of externalImports(module)) {
      if (this.#isEsFile(resolved)) await resumed(this.#readAhead(resolved.url!, importer.url));
    }
    // The body of a module that awaits takes a tick to reach its first statement.
    await resumed(undefined);
    const loadExternal = ({ resolved, importer, request }: Dependency) =>
      this.#importExternal(resolved, importer.url, request.attributes);
    await resumed(new Evaluation(this.registry, loadExternal).run(module));
    return module.exports;
  }

  /** As `import`, for code that cannot wait. */
  importSync(specifier: string, from: string): ModuleExports {
    const resolved = this.registry.resolve(specifier, from, "import");
    const module = this.isEmbedded ? undefined : this.registry.open(resolved);
    if (!(module instanceof ProjectModule)) return module ?? this.#requireExternal(resolved, from);
    this.runSync(module);
    return module.exports;
  }

  /** Runs a module and its imports, none of which may await. */
  runSync(module: ProjectModule): void {
    const loadExternal = ({ resolved, importer }: Dependency) =>
      this.#requireExternal(resolved, importer.url);
    new Evaluation(this.registry, loadExternal).runSync(module);
  }

  /** The `require` of a `.irt` file or of the prompt. */
  requireFor(url: string): unknown {
    this.installNodeHooks();
    return this.#requires.getOrInsertComputed(url, () => requireFor(createNodeModule(url)));
  }

  /** Called before any code runs that could reach a file through Node's loader or Deno's. */
  installNodeHooks(): void {
    if (!this.isEmbedded) this.#hooks ??= new NodeHooks(this);
  }

  /** Whether this is an ES module on disk, which Deno loads. */
  #isEsFile({ url = "", denoName }: ResolvedImport): boolean {
    return !denoName && !this.isEmbedded && /^file:[^?#]*\.m?js$/.test(url) &&
      this.resolver.declaredKind(fromFileUrl(url)) === "module";
  }

  /** Reads a package's files once, so that `#importExternal` has only to run them. */
  #readAhead(url: string, from: string): Promise<void> {
    this.installNodeHooks();
    return this.#readings.getOrInsertComputed(url, () => readInDeno(url, from));
  }

  /** Loads a package synchronously where it can, since no callback may run between two imports. */
  #importExternal(
    resolved: ResolvedImport,
    from: string,
    attributes?: ImportAttributes,
  ): ModuleExports | Promise<ModuleExports> {
    const { url = "", denoName } = resolved;
    if (url.startsWith("node:") || url === EMPTY_MODULE) {
      return this.#requireExternal(resolved, from);
    }
    this.installNodeHooks();
    const isPlainFile = !denoName && /^file:[^?#]*\.([cm]?js|node|json)$/.test(url);
    if (isPlainFile && !attributes?.type && !this.isEmbedded) {
      try {
        // For CommonJS, `import` would also read every file of the package for its names.
        return this.#requireExternal(resolved, from);
      } catch (error) {
        // An ES module may await something. If it has thrown, `import` throws the same error.
        if (!this.#isEsFile(resolved)) throw error;
      }
    }
    return this.#importInDeno(resolved, from, attributes);
  }

  async #importInDeno(resolved: ResolvedImport, from: string, attributes?: ImportAttributes) {
    const { url, denoName, notFound } = resolved;
    if (notFound && !resolveInDeno(denoName!, from)) throw notFound();
    try {
      const exports = await resumed(importInDeno(denoName ?? url!, from, attributes));
      return this.registry.noteLoaded(moduleId(resolved), exports);
    } catch (error) {
      const isMissing = /not find|not found|not a dependency/i.test(messageOf(error));
      throw notFound && isMissing ? notFound() : error;
    }
  }

  #requireExternal(resolved: ResolvedImport, from: string): ModuleExports {
    const { url, denoName, notFound } = resolved;
    if (url === EMPTY_MODULE) return exportsOf({});
    if (!url?.startsWith("node:") || url === "node:module") this.installNodeHooks();
    const name = denoName ?? url!;
    const found = /^(file|node):/.test(name) ? name : resolveInDeno(name, from);
    if (found && /^(file|node):/.test(found)) {
      return this.registry.noteLoaded(moduleId(resolved), requireInDeno(found, from));
    }
    throw notFound?.() ?? new Error(`Cannot load "${name}" synchronously. Use import.`);
  }
}
