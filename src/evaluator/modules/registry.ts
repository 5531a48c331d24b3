import { fromFileUrl } from "../../shared/base/paths.ts";
import { observers } from "../observers.ts";
import { exportsOf } from "./external_exports.ts";
import { type DataKind, readData } from "./file_kinds.ts";
import { FileText } from "./file_text.ts";
import { Importer, type ModuleLoading } from "./importer.ts";
import { loadListeners } from "./load_listeners.ts";
import type { ModuleExports } from "./module_exports.ts";
import type { ModuleScripts } from "./module_scripts.ts";
import type { NodeModule } from "./node_modules.ts";
import { type Dependency, ProjectModule } from "./project_module.ts";
import { moduleId, type ProjectResolver, type ResolvedImport } from "./project_resolver.ts";

/** What the registry needs of the loader. */
export interface RegistryOwner extends ModuleLoading {
  /** The URL of the module that `--run` has started. */
  readonly mainUrl: string | undefined;
  readonly scripts: ModuleScripts;
  installNodeHooks(): void;
}

/** An import that has been resolved: the arguments to resolve it again, and the module's id. */
export interface ImportEdge {
  request: Parameters<ProjectResolver["resolve"]>;
  id: string;
}

/** What is known of one module, by its id. */
interface Entry {
  /** Set once it has loaded. */
  exports?: ModuleExports;
  module?: ProjectModule;
  /** A file may be imported as several kinds of data. */
  data?: Partial<Record<DataKind, ModuleExports>>;
  file?: FileText;
}

/** The modules that the project's code has loaded, each once, and which imports which. */
export class Registry {
  /** The `module` that `require.cache` holds for each file of the project. */
  requireCache = new Map<string, NodeModule>();
  /** The exports that importers get in place of a module, by its id. */
  stubbedModules = new Map<string, ModuleExports>();
  /** Whether a package has loaded a file of the project, and so keeps that instance for good. */
  isHeldByPackage = false;
  #entries = new Map<string, Entry>();
  /** The imports of each file, by their kind and specifier. */
  #edges = new Map<string, Map<string, ImportEdge>>();

  constructor(private readonly owner: RegistryOwner) {}

  /** A copy that lacks some modules. */
  without(ids: Set<string>): Registry {
    const copy = new Registry(this.owner);
    const rest = <T>(map: Map<string, T>): Map<string, T> =>
      new Map(map.entries().filter(([id]) => !ids.has(id)));
    copy.requireCache = rest(this.requireCache);
    copy.stubbedModules = this.stubbedModules;
    copy.isHeldByPackage = this.isHeldByPackage;
    copy.#entries = rest(this.#entries);
    copy.#edges = new Map(rest(this.#edges).entries().map(([from, map]) => [from, new Map(map)]));
    return copy;
  }

  /** Resolves a specifier, and notes that the file imports that module. */
  resolve(...request: ImportEdge["request"]): ResolvedImport {
    const [specifier, from, by] = request;
    const resolved = this.owner.resolver.resolve(...request);
    this.#edges.getOrInsertComputed(from, () => new Map())
      .set(`${by} ${specifier}`, { request, id: moduleId(resolved) });
    return resolved;
  }

  get edges(): ImportEdge[] {
    return [...this.#edges.values().flatMap((edges) => edges.values())];
  }

  /** The imports that something other than a module has made: a `.irt` file, the prompt or irt. */
  get rootEdges(): ImportEdge[] {
    return this.edges.filter(({ request: [, from], id }) => from === id || !this.moduleAt(from));
  }

  /** The project's files as they were when they loaded, except for a running program. */
  get files(): [url: string, FileText][] {
    return [...this.#entries].flatMap(([url, { file }]) =>
      file && url !== this.owner.mainUrl ? [[url, file]] : []
    );
  }

  /** Forgets what the last `.irt` file has imported. The modules stay. */
  forgetRootEdges(): void {
    for (const from of this.#edges.keys()) if (!this.moduleAt(from)) this.#edges.delete(from);
  }

  get modules(): ProjectModule[] {
    return [...this.#entries.values()].flatMap(({ module }) => module ?? []);
  }

  moduleAt(url: string): ProjectModule | undefined {
    return this.#entries.get(url)?.module;
  }

  /** The exports of a module of any kind, if it has loaded. */
  exportsAt(id: string): ModuleExports | undefined {
    return this.stubbedModules.get(id) ?? this.#entries.get(id)?.exports;
  }

  /** Some modules, and all that import them directly or not. A running program is left out. */
  withImporters(ids: Iterable<string>): Set<string> {
    const all = new Set(ids);
    const edgesTo = Map.groupBy(this.edges, ({ id }) => id);
    for (const id of all) {
      for (const { request: [, from] } of edgesTo.get(id) ?? []) {
        if (this.moduleAt(from) && from !== this.owner.mainUrl) all.add(from);
      }
    }
    return all;
  }

  /** The module or the data that an import leads to. Undefined if Deno is to load it. */
  open(resolved: ResolvedImport): ProjectModule | ModuleExports | undefined {
    const { url, kind } = resolved;
    return this.stubbedModules.get(moduleId(resolved)) ??
      (kind && (kind === "code" ? this.load(url!) : this.data(url!, kind)));
  }

  /** The exports of a file that is not code. */
  data(url: string, kind: DataKind): ModuleExports {
    const data = this.#entry(url).data ??= {};
    const read = (): unknown => readData(kind, fromFileUrl(url), () => this.#read(url));
    return data[kind] ??= this.noteLoaded(url, exportsOf(read()));
  }

  /** Compiles and links a module, and all of the project's that it imports. No code runs. */
  load(url: string, required?: NodeModule): ProjectModule {
    const known = this.moduleAt(url);
    if (known) return known;
    try {
      const module = this.#entry(url).module = this.#instantiate(url, required);
      this.owner.resolver.withCache(() => module.dependencies.forEach((each) => this.link(each)));
      return module;
    } catch (error) {
      this.forget(url);
      throw error;
    }
  }

  /** Resolves one import of a module, and loads it if it is the project's. */
  link(dependency: Dependency): void {
    const { request: { specifier, attributes }, importer } = dependency;
    try {
      dependency.resolved ??= this.resolve(specifier, importer.url, "import", attributes);
      const opened = this.open(dependency.resolved);
      dependency.module = opened instanceof ProjectModule ? opened : undefined;
      if (!(opened instanceof ProjectModule)) dependency.external = opened;
    } catch (error) {
      throw dependency.place(error);
    }
  }

  /** Notes that a module is ready, and tells the listeners. Returns its exports. */
  noteLoaded(id: string, exports: ModuleExports): ModuleExports {
    const entry = this.#entry(id);
    if (entry.exports === exports) return exports;
    entry.exports = exports;
    for (const listener of loadListeners) listener.loaded?.(id, exports);
    return exports;
  }

  /** Forgets a file, so that it loads afresh when it is next asked for. */
  forget(url: string): void {
    this.#entries.delete(url);
    this.#edges.delete(url);
  }

  #entry(id: string): Entry {
    return this.#entries.getOrInsertComputed(id, () => ({}));
  }

  #read(url: string): string {
    observers.needs?.(fromFileUrl(url));
    return (this.#entry(url).file = new FileText(fromFileUrl(url))).text;
  }

  #instantiate(url: string, required: NodeModule | undefined): ProjectModule {
    const owner = this.owner;
    const path = fromFileUrl(url);
    const source = /\.d\.[cm]?ts$/.test(path) ? "" : this.#read(url);
    const { compiled, wrapper } = owner.scripts.get(url, owner.resolver.describe(path, source));
    if (compiled.nodeNames.some((name) => !name.startsWith("__"))) owner.installNodeHooks();
    const importer = new Importer(owner, url, url === owner.mainUrl);
    const module = new ProjectModule(importer, compiled, required);
    module.instantiate(wrapper);
    return module;
  }
}
