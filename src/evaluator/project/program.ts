import { fromFileUrl } from "../../shared/base/paths.ts";
import { isVariableName } from "../../shared/base/variable_names.ts";
import type { Evaluator } from "../evaluator.ts";
import { importerFor, type Namespace } from "../deno_internals.ts";
import { Halt } from "../errors/errors.ts";
import { bindImports, type Binding } from "../modules/imports.ts";
import { hookModules, rewriteModules } from "../modules/module_hooks.ts";

const ENTER = "enter$irt";

/** Makes a module the main one, and hands over its exports before any await can hold them up. */
function enterAsMain(url: string, takeExports: (namespace: Namespace) => void): void {
  Object.defineProperty(Deno, "mainModule", { value: url, configurable: true });
  // deno-lint-ignore no-process-global
  Object.defineProperty(process.argv, 1, { value: fromFileUrl(url) });
  if (/\.c[jt]s$/.test(url)) return;
  Object.defineProperty(globalThis, Symbol.for(ENTER), { value: takeExports });
  // A module that the program imports, and that imports it back, runs before the program's first
  // line and can already call its functions. So all is added at the end, and no position moves.
  const usher = `${url}?${ENTER}`;
  const ending = `\n;import ${JSON.stringify(usher)};` +
    `export function ${ENTER}() { import.meta.main = true }\n`;
  const usherCode = `import * as program from ${JSON.stringify(url)}; program.${ENTER}();` +
    `globalThis[Symbol.for("${ENTER}")](program);`;
  rewriteModules((source, loading) => {
    if (loading !== url) return loading === usher ? usherCode : source;
    const [map = ""] = /\/\/# sourceMappingURL=data:\S+\s*$/.exec(source) ?? [];
    return source.slice(0, source.length - map.length) + ending + map;
  });
}

/** Keeps Ctrl-C from the program's own listeners, which are for a shutdown. */
function holdInterruptListeners(): Set<() => void> {
  const held = new Set<() => void>();
  const { addSignalListener, removeSignalListener } = Deno;
  Deno.addSignalListener = (signal, listener): void =>
    signal === "SIGINT" ? void held.add(listener) : addSignalListener(signal, listener);
  Deno.removeSignalListener = (signal, listener): void =>
    signal === "SIGINT" ? void held.delete(listener) : removeSignalListener(signal, listener);
  return held;
}

/** A program that `irt --run` runs. */
export class Program {
  readonly #evaluator: Evaluator;
  readonly #listeners = holdInterruptListeners();
  readonly #failure = Promise.withResolvers<never>();
  readonly #loading: Promise<unknown>;
  #isLoaded = false;

  constructor(evaluator: Evaluator, url: string) {
    this.#evaluator = evaluator;
    const takeExports = (namespace: Namespace): void => {
      const bindings = Object.getOwnPropertyNames(namespace).filter((name) =>
        isVariableName(name) && name !== ENTER
      )
        .map((name): Binding => [name, name]);
      bindImports(evaluator.file.scope, namespace, { specifier: url, from: url, bindings });
    };
    hookModules(evaluator);
    enterAsMain(url, takeExports);
    this.#failure.promise.catch(() => {});
    // As under Deno, an uncaught error ends the program, unless a session is open.
    evaluator.onUncaught = (thrown): boolean => {
      if (evaluator.waits.depth === 0) this.#failure.reject(thrown);
      return evaluator.waits.depth === 0;
    };
    this.#loading = importerFor(url)(url).then(takeExports).then(() => this.#isLoaded = true);
    this.#loading.catch(this.#failure.reject);
  }

  /** Lets it run until it has loaded, if that is asked for, or until it ends or is interrupted. */
  async wait(
    untilLoaded: boolean,
  ): Promise<{ status: "loaded" | "interrupted" | "ended"; code?: number }> {
    const { waits, file } = this.#evaluator;
    try {
      if (file.halt) throw file.halt;
      await waits.race(
        Promise.race([this.#failure.promise, ...untilLoaded ? [this.#loading] : []]),
      );
      return { status: "loaded" };
    } catch (thrown) {
      if (!(thrown instanceof Halt) || (thrown.reason === "stuck" && !this.#isLoaded)) throw thrown;
      if (thrown.reason === "interrupt") return { status: "interrupted" };
      return { status: "ended", code: thrown.reason === "stuck" ? Deno.exitCode : thrown.code };
    }
  }

  /** Passes Ctrl-C on. Says whether the program listens for it, and so will end by itself. */
  shutDown(): boolean {
    const listeners = [...this.#listeners];
    for (const listener of listeners) queueMicrotask(listener);
    return listeners.length > 0;
  }
}
