import { OWN_CODE } from "../../shared/base/entry_points.ts";
import { fromFileUrl, isAbsolute, toFileUrl } from "../../shared/base/paths.ts";
import { messageOf } from "../../shared/base/user_error.ts";
import { isPackageUrl } from "../../shared/code/script_names.ts";
import { realUrl } from "../../shared/modules/config_files.ts";
import type { ProjectSetup } from "../../shared/protocol/modules.ts";
import { resumed, shielded } from "../../shared/shield/shield.ts";
import type { Channel } from "../channel/channel.ts";
import { importInDeno, requireInDeno, resolveInDeno } from "./deno_modules.ts";
import { Evaluation } from "./evaluation.ts";
import { kindOf } from "./file_kinds.ts";
import { type Exports, namespaceOf, requiredValue } from "./namespaces.ts";
import {
  createNodeModule,
  joinNode,
  type NodeModule,
  nodeModuleApi,
  requireFor,
} from "./node_modules.ts";
import type { Link, ProjectModule } from "./project_module.ts";
import { Registry, type RegistryOwner } from "./registry.ts";
import { checkRead, type Target, Targets } from "./targets.ts";

const STAND_IN_HOOK = "irt.import";

/**
 * Loads modules, in every mode. The project's own files run from a registry of irt's, and the rest
 * is left to Deno.
 */
export class Loader implements RegistryOwner {
  targets!: Targets;
  mainUrl: string | undefined;
  /** Set inside somebody's program, whose modules Deno has loaded and a session must share. */
  leavesAllToDeno = false;
  /** Whether the runtime downloads modules, and reads a `deno.json`. The compiled one does not. */
  hasFullDeno = true;
  readonly registry: Registry;
  readonly #channel: Channel;
  readonly #requires = new Map<string, unknown>();
  /** The files that `require` has been given. One that it asks for again was taken from its cache. */
  readonly #required = new Set<string>();
  #hasJoinedNode = false;

  constructor(channel: Channel) {
    this.#channel = channel;
    this.registry = new Registry(this, channel);
    this.configure({});
  }

  /** Takes what the host knows of the project, and reads the config files afresh. */
  configure(setup: ProjectSetup): void {
    this.targets = new Targets(
      { ...setup, hasFullDeno: this.hasFullDeno },
      (text) => this.#channel.queue({ type: "notice", text }),
    );
  }

  /** The paths at which a change could alter what has loaded, or what failed to. */
  get dependencies(): string[] {
    return [...this.registry.filesRead, ...this.targets.configFiles, ...this.targets.missing];
  }

  async import(specifier: string, from: string, attributes?: ImportAttributes): Promise<Exports> {
    // The caller's own statement, and so its own module, goes on first.
    await resumed(undefined);
    const target = this.targets.find(specifier, from, "import", attributes);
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
    const target = this.targets.find(specifier, from, "import");
    if (!target.kind || this.leavesAllToDeno) return this.#requireForeign(target, from);
    if (target.kind !== "code") return this.registry.data(target.url!, target.kind);
    return this.#runSync(this.registry.load(target.url!));
  }

  /** The `require` of a `.irt` file or of the prompt. */
  requireFor(url: string): unknown {
    this.joinNode();
    if (!this.#requires.has(url)) this.#requires.set(url, requireFor(createNodeModule(url)));
    return this.#requires.get(url);
  }

  /** Called before any code runs that could reach a file through Node's loader or Deno's. */
  joinNode(): void {
    if (this.#hasJoinedNode || this.leavesAllToDeno) return;
    this.#hasJoinedNode = true;
    Object.defineProperty(globalThis, Symbol.for(STAND_IN_HOOK), { value: this });
    joinNode({
      resolve: (specifier, from) => this.#resolveForNode(specifier, from),
      load: (url, module) => this.#loadForNode(url, module),
      standIn: (url, parent, attributes) => this.#standIn(url, parent, attributes),
    });
  }

  /** What a stand-in module calls. */
  exportsOf(url: string, isAsync: boolean): unknown {
    const view = (exports: Exports): unknown => namespaceOf(exports, "node");
    return shielded(() =>
      isAsync ? resumed(this.import(url, url)).then(view) : view(this.importSync(url, url))
    );
  }

  #runSync(module: ProjectModule): Exports {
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
    const name = denoName ?? url!;
    const found = /^(file|node):/.test(name) ? name : resolveInDeno(name, from);
    if (found && /^(file|node):/.test(found)) return requireInDeno(found, from);
    throw notFound?.() ?? new Error(`Cannot load "${name}" synchronously. Use import.`);
  }

  #resolveForNode(specifier: string, from: string): { path?: string; notFound?(): Error } {
    // A package has Node's rules, except when it names a file of the project.
    const isPackage = !kindOf(from) && isPackageUrl(from);
    const namesProjectFile = isAbsolute(specifier) && !isPackageUrl(toFileUrl(specifier));
    if (from.startsWith(OWN_CODE) || (isPackage && !namesProjectFile)) return {};
    const { url, denoName, notFound } = this.targets.find(specifier, from, "require");
    return denoName || !url?.startsWith("file:") ? { notFound } : { path: fromFileUrl(url) };
  }

  #loadForNode(url: string, required: NodeModule): boolean {
    const kind = kindOf(url);
    if (!kind || (kind === "json" && isPackageUrl(url))) return false;
    if (this.#required.has(url)) this.registry.forget(url);
    this.#required.add(url);
    if (kind !== "code") {
      required.exports = this.registry.data(url, kind).exports;
      return true;
    }
    const module = this.registry.load(url, required);
    if (module.exports === required) return Boolean(this.#runSync(module));
    // From now on `require` finds the module that `import` has made, whatever that exports later.
    Object.defineProperty(required, "exports", { get: () => requiredValue(module.exports) });
    if (module.exports === module.nodeModule) {
      nodeModuleApi()._cache[required.filename!] = module.nodeModule;
    }
    return Boolean(this.#runSync(module));
  }

  #standIn(found: string, parent: string, attributes?: ImportAttributes): string | undefined {
    if (parent.startsWith(OWN_CODE)) return undefined;
    // The compiled runtime loads any file that it is given, whatever the permissions.
    if (!this.hasFullDeno) checkRead(fromFileUrl(found));
    const kind = attributes?.type ? undefined : kindOf(found);
    if (!kind || kind === "json") return undefined;
    const url = realUrl(found);
    const module = kind === "code" ? this.registry.load(url) : undefined;
    module?.takeStarredNames();
    const names = module && "namespace" in module.exports
      ? Object.keys(module.exports.namespace)
      : ["default"];
    const call = `globalThis[Symbol.for("${STAND_IN_HOOK}")].exportsOf(${
      JSON.stringify(url)
    },${!!module})`;
    const lines = names.map((name) => JSON.stringify(name)).map((name, at) =>
      `const _${at}=all[${name}];export{_${at} as ${name}};`
    );
    const code = `const all=${module ? "await " : ""}${call};${lines.join("")}`;
    return `data:text/javascript,${encodeURIComponent(code)}`;
  }
}
