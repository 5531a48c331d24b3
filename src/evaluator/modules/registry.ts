import { decodeText } from "../../shared/base/decode_text.ts";
import { displayPath, fromFileUrl } from "../../shared/base/paths.ts";
import { messageOf } from "../../shared/base/user_error.ts";
import type { Channel } from "../channel/channel.ts";
import { evaluateScript } from "../deno_internals.ts";
import { nameModuleScript, placeError } from "../errors/stack_traces.ts";
import { observers } from "../observers.ts";
import { classNames, type FileKind } from "./file_kinds.ts";
import { Importer, type ModuleLoading } from "./importer.ts";
import type { CommonJsExports } from "./namespaces.ts";
import type { NodeModule } from "./node_modules.ts";
import { type Link, ProjectModule } from "./project_module.ts";

/** What the registry needs of the loader. */
export interface RegistryOwner extends ModuleLoading {
  /** The URL of the module that `--run` has started. */
  readonly mainUrl: string | undefined;
  joinNode(): void;
}

function dataOf(kind: Exclude<FileKind, "code">, path: string, read: () => string): unknown {
  if (kind === "asset") return path;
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
  readonly modules = new Map<string, ProjectModule>();
  /** Every file that has been read, though it may have failed to load. */
  readonly filesRead = new Set<string>();
  readonly #data = new Map<string, CommonJsExports>();
  readonly #owner: RegistryOwner;
  readonly #channel: Channel;

  constructor(owner: RegistryOwner, channel: Channel) {
    this.#owner = owner;
    this.#channel = channel;
  }

  /** What a file that is not code stands for. */
  data(url: string, kind: Exclude<FileKind, "code">): CommonJsExports {
    const key = `${kind} ${url}`;
    if (!this.#data.has(key)) {
      const path = fromFileUrl(url);
      this.#data.set(key, { exports: dataOf(kind, path, () => this.#read(path)), loaded: true });
    }
    return this.#data.get(key)!;
  }

  /** Forgets a file, so that it loads afresh when it is next asked for. */
  forget(url: string): void {
    this.modules.delete(url);
    this.#data.delete(`json ${url}`);
  }

  /** A module, with all of the project's that it imports. */
  load(url: string, required?: NodeModule): ProjectModule {
    const known = this.modules.get(url);
    if (known) return known;
    const module = this.#instantiate(url, required);
    this.modules.set(url, module);
    try {
      for (const link of module.links) this.link(link);
    } catch (error) {
      this.modules.delete(url);
      throw error;
    }
    return module;
  }

  /** Finds and loads what a module imports. A failure is put to the line of that import. */
  link(link: Link): void {
    const { request: { specifier, attributes, line, column }, importer: { url: from } } = link;
    try {
      const { url, kind } = link.target ??= this.#owner.targets.find(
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

  #read(path: string): string {
    this.filesRead.add(path);
    return decodeText(Deno.readFileSync(path), displayPath(path)).text;
  }

  #instantiate(url: string, required: NodeModule | undefined): ProjectModule {
    const owner = this.#owner;
    const path = fromFileUrl(url);
    const source = /\.d\.[cm]?ts$/.test(path) ? "" : this.#read(path);
    const answer = this.#channel.ask({
      type: "compileModule",
      ...owner.targets.describe(path, source),
    });
    if ("fault" in answer) {
      const { message, ...position } = answer.fault;
      throw placeError(new SyntaxError(message), { file: path, ...position });
    }
    const { code, nodeNames } = answer.module;
    if (nodeNames.some((name) => !name.startsWith("__"))) owner.joinNode();
    const script = nameModuleScript(url, answer.unit);
    const importer = new Importer(owner, url, url === owner.mainUrl);
    const module = new ProjectModule(importer, answer.module, required);
    try {
      module.instantiate(evaluateScript(observers.rewrite?.(code, script) ?? code, script));
    } catch (error) {
      throw placeError(error, { file: path, line: 1, column: 1 });
    }
    return module;
  }
}
