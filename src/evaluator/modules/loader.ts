import { fromFileUrl } from "../../shared/base/paths.ts";
import { messageOf } from "../../shared/base/user_error.ts";
import type { ProjectSetup } from "../../shared/protocol/modules.ts";
import { resumed } from "../../shared/shield/shield.ts";
import type { Channel } from "../channel/channel.ts";
import { EMPTY_MODULE, importInDeno, requireInDeno, resolveInDeno } from "./deno_modules.ts";
import { Evaluation } from "./evaluation.ts";
import { ModuleScripts } from "./module_scripts.ts";
import type { Exports } from "./namespaces.ts";
import { type BridgeOwner, NodeBridge } from "./node_bridge.ts";
import { createNodeModule, nodeModuleApi, requireFor } from "./node_modules.ts";
import type { Link, ProjectModule } from "./project_module.ts";
import { Registry, type RegistryOwner } from "./registry.ts";
import { type Target, Targets } from "./targets.ts";

/**
 * Loads modules, in every mode. The project's own files run from a registry of irt's, and the rest
 * is left to Deno.
 */
export class Loader implements RegistryOwner, BridgeOwner {
  targets!: Targets;
  mainUrl: string | undefined;
  /** Set inside somebody's program, whose modules Deno has loaded and a session must share. */
  leavesAllToDeno = false;
  /** Whether the runtime downloads modules, and reads a `deno.json`. The compiled one does not. */
  hasFullDeno = true;
  registry: Registry = new Registry(this);
  readonly scripts: ModuleScripts;
  readonly #channel: Channel;
  readonly #requires = new Map<string, unknown>();
  #setup: ProjectSetup = {};
  #bridge: NodeBridge | undefined;

  constructor(channel: Channel) {
    this.#channel = channel;
    this.scripts = new ModuleScripts(channel);
    this.readConfigsAgain();
  }

  /** Takes what the host knows of the project. */
  configure(setup: ProjectSetup): void {
    // The files that share this process need not each look for the same configs.
    const isSame = JSON.stringify(setup) === JSON.stringify(this.#setup);
    this.#setup = setup;
    if (!isSame) this.readConfigsAgain();
  }

  readConfigsAgain(): void {
    this.targets = new Targets(
      { ...this.#setup, hasFullDeno: this.hasFullDeno },
      (text) => this.#channel.queue({ type: "notice", text }),
    );
  }

  /** Puts another registry in place, for `require` too. An empty one makes every file load afresh. */
  useRegistry(registry: Registry = new Registry(this)): void {
    const cache = this.#bridge ? nodeModuleApi()._cache : {};
    for (const url of this.registry.required.keys()) delete cache[fromFileUrl(url)];
    for (const [url, module] of registry.required) cache[fromFileUrl(url)] = module;
    this.registry = registry;
  }

  async import(specifier: string, from: string, attributes?: ImportAttributes): Promise<Exports> {
    // The caller's own statement, and so its own module, goes on first.
    await resumed(undefined);
    const target = this.registry.find(specifier, from, "import", attributes);
    if (!target.kind || this.leavesAllToDeno) {
      return await resumed(this.#importForeign(target, from, attributes));
    }
    if (target.kind !== "code") return this.registry.data(target.url!, target.kind);
    const module = this.registry.load(target.url!);
    // The body of a module that awaits takes a tick to reach its first statement.
    await resumed(undefined);
    await resumed(
      new Evaluation(this.registry, module).run(({ target, importer, request }) =>
        this.#importForeign(target, importer.url, request.attributes)
      ),
    );
    return module.exports;
  }

  /** As `import` would, for code that cannot wait. */
  importSync(specifier: string, from: string): Exports {
    const target = this.registry.find(specifier, from, "import");
    if (!target.kind || this.leavesAllToDeno) return this.#requireForeign(target, from);
    if (target.kind !== "code") return this.registry.data(target.url!, target.kind);
    return this.runSync(this.registry.load(target.url!));
  }

  /** The `require` of a `.irt` file or of the prompt. */
  requireFor(url: string): unknown {
    this.joinNode();
    if (!this.#requires.has(url)) this.#requires.set(url, requireFor(createNodeModule(url)));
    return this.#requires.get(url);
  }

  /** Called before any code runs that could reach a file through Node's loader or Deno's. */
  joinNode(): void {
    if (!this.leavesAllToDeno) this.#bridge ??= new NodeBridge(this);
  }

  /** Runs a module and its imports, none of which may await. */
  runSync(module: ProjectModule): Exports {
    new Evaluation(this.registry, module).runSync(({ target, importer }: Link) =>
      this.#requireForeign(target, importer.url)
    );
    return module.exports;
  }

  async #importForeign(
    target: Target,
    from: string,
    attributes?: ImportAttributes,
  ): Promise<Exports> {
    const { url, denoName, notFound } = target;
    if (!url?.startsWith("node:") || url === "node:module") this.joinNode();
    const path = !denoName && url!.startsWith("file:") && !/[?#]/.test(url!) && fromFileUrl(url!);
    // For CommonJS, `import` would first read every file of the package for its names.
    const isRequired = path && !attributes?.type && !this.leavesAllToDeno &&
      (/\.(node|json)$/.test(path) ||
        (/\.c?js$/.test(path) && this.targets.declaredKind(path) !== "module"));
    if (isRequired) return this.#requireForeign(target, from);
    if (notFound && !resolveInDeno(denoName!, from)) throw notFound();
    try {
      return await resumed(importInDeno(denoName ?? url!, from, attributes));
    } catch (error) {
      throw notFound && /not find|not found|not a dependency/i.test(messageOf(error))
        ? notFound()
        : error;
    }
  }

  #requireForeign({ url, denoName, notFound }: Target, from: string): Exports {
    this.joinNode();
    if (url === EMPTY_MODULE) return { exports: {}, loaded: true };
    const name = denoName ?? url!;
    const found = /^(file|node):/.test(name) ? name : resolveInDeno(name, from);
    if (found && /^(file|node):/.test(found)) return requireInDeno(found, from);
    throw notFound?.() ?? new Error(`Cannot load "${name}" synchronously. Use import.`);
  }
}
