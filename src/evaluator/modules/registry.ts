import { displayPath, fromFileUrl, toFileUrl } from "../../shared/base/paths.ts";
import { messageOf } from "../../shared/base/user_error.ts";
import { placeError } from "../errors/stack_traces.ts";
import { observers } from "../observers.ts";
import { classNames, type FileKind } from "./file_kinds.ts";
import { FileText } from "./file_text.ts";
import { Importer, type ModuleLoading } from "./importer.ts";
import type { ModuleScripts } from "./module_scripts.ts";
import type { CommonJsExports } from "./namespaces.ts";
import type { NodeModule } from "./node_modules.ts";
import { type Link, ProjectModule } from "./project_module.ts";
import type { Target, Targets } from "./targets.ts";

/** What the registry needs of the loader. */
export interface RegistryOwner extends ModuleLoading {
  /** The URL of the module that `--run` has started. */
  readonly mainUrl: string | undefined;
  readonly scripts: ModuleScripts;
  joinNode(): void;
}

function dataOf(kind: Exclude<FileKind, "code">, path: string, read: () => string): unknown {
  if (kind === "asset") return path;
  if (kind === "bytes") return Deno.readFileSync(path);
  if (kind === "text") return read();
  if (kind !== "json") return kind === "styles" ? {} : classNames();
  const text = read();
  try {
    return JSON.parse(text);
  } catch (error) {
    const [, line = 1, column = 1] = /line (\d+) column (\d+)/.exec(messageOf(error)) ?? [];
    const place = { file: path, line: Number(line), column: Number(column) };
    throw placeError(new SyntaxError(`${displayPath(path)}: ${messageOf(error)}`), place);
  }
}

/** The project's modules that have loaded, each once. Loading runs none of their code. */
export class Registry {
  /** The `module` that `require.cache` holds for each file. */
  required = new Map<string, NodeModule>();
  #modules = new Map<string, ProjectModule>();
  #data = new Map<string, Partial<Record<FileKind, CommonJsExports>>>();
  #texts = new Map<string, FileText>();
  /** For each importer, the file that each of its specifiers has led to. */
  #imports = new Map<string, Map<string, string>>();
  readonly #owner: RegistryOwner;

  constructor(owner: RegistryOwner) {
    this.#owner = owner;
  }

  /** A copy that lacks some files. */
  without(urls: Set<string>): Registry {
    const copy = new Registry(this.#owner);
    const rest = <T>(map: Map<string, T>): Map<string, T> =>
      new Map(map.entries().filter(([url]) => !urls.has(url)));
    copy.required = rest(this.required);
    copy.#modules = rest(this.#modules);
    copy.#data = rest(this.#data);
    copy.#texts = rest(this.#texts);
    copy.#imports = rest(this.#imports);
    return copy;
  }

  /** What a specifier means in a file, which is noted as importing that. */
  find(...search: Parameters<Targets["find"]>): Target {
    const [specifier, from] = search;
    const target = this.#owner.targets.find(...search);
    if (target.kind) {
      this.#imports.set(from, (this.#imports.get(from) ?? new Map()).set(specifier, target.url));
    }
    if (target.url?.startsWith("node:")) {
      // deno-lint-ignore no-process-global
      observers.loadedBuiltIn?.(process.getBuiltinModule(target.url));
    }
    return target;
  }

  /** The file that a specifier led to when a file last imported it. */
  targetOf(specifier: string, from: string): string | undefined {
    return this.#imports.get(from)?.get(specifier);
  }

  /** The files that differ from what has loaded, each with a mark of its present version. */
  changes(): Map<string, string> {
    const marks = this.#texts.entries().map(([url, { change }]) => [url, change!] as const);
    return new Map(marks.filter(([url, change]) => change && url !== this.#owner.mainUrl));
  }

  /** Some files, and every module above them. A running program is not started again. */
  withImporters(urls: Iterable<string>): Set<string> {
    const all = new Set(urls);
    for (let size = 0; size < all.size;) {
      size = all.size;
      for (const [url, { nodeModule }] of this.#modules) {
        // Node does not ask again for a file that a neighbour has required.
        const children = nodeModule?.children.map(({ filename }) => toFileUrl(filename ?? "")) ??
          [];
        const imported = [...this.#imports.get(url)?.values() ?? [], ...children];
        if (url !== this.#owner.mainUrl && imported.some((each) => all.has(each))) all.add(url);
      }
    }
    return all;
  }

  /** Whether something other than a module has imported a file: a `.irt` file, the prompt or irt. */
  isRoot(url: string): boolean {
    return this.#imports.entries().some(([from, imports]) =>
      (from === url || !this.#modules.has(from)) && imports.values().some((each) => each === url)
    );
  }

  /** What a file that is not code stands for. */
  data(url: string, kind: Exclude<FileKind, "code">): CommonJsExports {
    const known = this.#data.get(url) ?? {};
    known[kind] ??= {
      exports: dataOf(kind, fromFileUrl(url), () => this.#read(url)),
      loaded: true,
    };
    this.#data.set(url, known);
    return known[kind];
  }

  /** Forgets a file, so that it loads afresh when it is next asked for. */
  forget(url: string): void {
    for (const map of [this.#modules, this.#data, this.#texts]) map.delete(url);
  }

  /** A module, with all of the project's that it imports. */
  load(url: string, required?: NodeModule): ProjectModule {
    const known = this.#modules.get(url);
    if (known) return known;
    try {
      const module = this.#instantiate(url, required);
      this.#modules.set(url, module);
      this.#owner.targets.remembering(() => module.links.forEach((link) => this.link(link)));
      return module;
    } catch (error) {
      this.forget(url);
      throw error;
    }
  }

  /** Finds and loads what a module imports. A failure is put to the line of that import. */
  link(link: Link): void {
    const { request: { specifier, attributes, line, column }, importer: { url: from } } = link;
    try {
      const { url, kind } = link.target ??= this.find(
        specifier,
        from,
        "import",
        attributes,
      );
      if (kind === "code") link.module = this.load(url!);
      else if (kind) link.foreign = this.data(url!, kind);
    } catch (error) {
      throw placeError(error, { file: fromFileUrl(from), line, column });
    }
  }

  #read(url: string): string {
    observers.needs?.(fromFileUrl(url));
    const file = new FileText(fromFileUrl(url));
    this.#texts.set(url, file);
    return file.text;
  }

  #instantiate(url: string, required: NodeModule | undefined): ProjectModule {
    const owner = this.#owner;
    const path = fromFileUrl(url);
    const source = /\.d\.[cm]?ts$/.test(path) ? "" : this.#read(url);
    const { compiled, wrapper } = owner.scripts.get(url, owner.targets.describe(path, source));
    if (compiled.nodeNames.some((name) => !name.startsWith("__"))) owner.joinNode();
    const importer = new Importer(owner, url, url === owner.mainUrl);
    const module = new ProjectModule(importer, compiled, required);
    module.instantiate(wrapper);
    return module;
  }
}
