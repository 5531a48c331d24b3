import { toFileUrl } from "../../../shared/base/paths.ts";
import { DEBUG_GATE } from "../../../shared/code/generated_names.ts";
import {
  isImportStub,
  isPackageUrl,
  PACKAGE_URL,
  unitOfScript,
} from "../../../shared/code/script_names.ts";
import { storedModules } from "../../compiler/modules/module_store.ts";
import type { Sources } from "../../run/sources.ts";
import type { Connection, ScriptParsed, V8Location } from "./connection.ts";
import { Script } from "./script.ts";

// The most places that V8 lists at once.
const PAGE = 1000;
/** A path that only irt has. A program may import another copy than the one that debugs it. */
const LIBRARY = /^(.*\/src\/)evaluator\/scope\/outer_scopes\.ts\b/;

/** The scripts of the debugged process. */
export class Scripts {
  /** The user's own, in the order in which they loaded, as of the last `readNewScripts`. */
  readonly own: Script[] = [];
  readonly #ownCode: Set<string>;
  readonly #parsed = new Map<string, ScriptParsed>();
  readonly #unread: string[] = [];
  readonly #loaded = new Map<string, Promise<Script | undefined>>();
  readonly #stops = new Map<Script, Promise<V8Location[]>>();
  #gate: string | undefined;

  /** `ownCode` is the URL of the folder that holds the evaluator. */
  constructor(
    private readonly connection: Connection,
    private readonly sources: () => Sources,
    ownCode: string,
  ) {
    this.#ownCode = new Set([ownCode]);
    connection.onScript = (parsed): void => {
      const { url, scriptId } = parsed;
      if (url === DEBUG_GATE) this.#gate = scriptId;
      if (!url || /^(ext|node|data):/.test(url) || isImportStub(parsed)) return;
      const [, copy] = LIBRARY.exec(url) ?? [];
      if (copy && !this.#ownCode.has(copy)) this.#addOwnCode(copy);
      if (this.#isOwnCode(url)) return;
      if (url.includes("/(irt)#irt-")) return;
      this.#parsed.set(scriptId, parsed);
      if (!isPackageUrl(url)) this.#unread.push(scriptId);
    };
  }

  /** Makes V8 step over irt's code and packages. It cannot be told to step over Deno's. */
  async skipOthers(): Promise<void> {
    const patterns = [
      `^(?!${DEBUG_GATE}$)(.*(${PACKAGE_URL}))`,
      ...this.#ownCode.values().map((folder) => `^${RegExp.escape(folder)}(?!.*#irt-)`),
      "/\\(irt\\)#irt-",
    ];
    await this.connection.send("Debugger.setBlackboxPatterns", { patterns, skipAnonymous: true });
  }

  isGate({ scriptId }: V8Location): boolean {
    return scriptId === this.#gate;
  }

  /** Reads the user's scripts that are new. Returns whether there were any. */
  async readNewScripts(): Promise<boolean> {
    const scripts = await Promise.all(this.#unread.splice(0).map((id) => this.find(id)));
    this.own.push(...scripts.filter((script) => script !== undefined));
    return scripts.length > 0;
  }

  /** A script of the user's or of a package; nothing for irt's and Deno's own. */
  find(id: string): Promise<Script | undefined> {
    return this.#loaded.getOrInsertComputed(id, () => this.#load(id));
  }

  /** Every place in a script at which the code can stop, in order. */
  stopsOf(script: Script): Promise<V8Location[]> {
    return this.#stops.getOrInsertComputed(script, () => this.#listStops(script));
  }

  #isOwnCode(url: string): boolean {
    return this.#ownCode.values().some((folder) => url.startsWith(folder)) &&
      unitOfScript(url) === undefined;
  }

  /** Treats a folder's scripts as irt's own, including those that have loaded. */
  #addOwnCode(folder: string): void {
    this.#ownCode.add(folder);
    for (const [id, { url }] of this.#parsed) {
      if (this.#isOwnCode(url)) this.#loaded.set(id, Promise.resolve(undefined));
    }
    this.skipOthers().catch(() => {});
  }

  async #load(scriptId: string): Promise<Script | undefined> {
    const parsed = this.#parsed.get(scriptId);
    if (!parsed) return undefined;
    const { scriptSource } = await this.connection.send("Debugger.getScriptSource", { scriptId });
    const source = this.sources().find(unitOfScript(parsed.url) ?? NaN);
    // Any code can give itself a unit's name.
    const isUnit = source && scriptSource.startsWith(source.compiled.code);
    const module = storedModules.values().find(({ path, module }) =>
      module.code === scriptSource && parsed.url.startsWith(toFileUrl(path))
    );
    return new Script(parsed, scriptSource, isUnit ? source : undefined, module);
  }

  async #listStops(script: Script): Promise<V8Location[]> {
    const all: V8Location[] = [];
    for (let start = { scriptId: script.id, lineNumber: 0, columnNumber: 0 };;) {
      const { locations } = await this.connection.send("Debugger.getPossibleBreakpoints", {
        start,
      });
      all.push(...locations);
      if (locations.length < PAGE) return all.filter((place) => script.isStop(place));
      const { lineNumber, columnNumber } = locations.at(-1)!;
      start = { scriptId: script.id, lineNumber, columnNumber: columnNumber + 1 };
    }
  }
}
