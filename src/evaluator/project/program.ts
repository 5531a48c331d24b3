import { fromFileUrl } from "../../shared/base/paths.ts";
import { resumed } from "../../shared/shield/shield.ts";
import type { Evaluator } from "../evaluator.ts";
import { Halt } from "../errors/errors.ts";
import { kindOf } from "../modules/file_kinds.ts";
import { bindAll } from "../scope/imports.ts";
import type { ModuleExports } from "../modules/module_exports.ts";
import type { Reply } from "../../shared/protocol/requests.ts";

/** Holds back the program's SIGINT listeners, so that Ctrl-C opens the menu and shuts nothing down. */
function holdInterruptListeners(): Set<() => void> {
  const held = new Set<() => void>();
  const { addSignalListener, removeSignalListener } = Deno;
  Deno.addSignalListener = (signal, listener): void =>
    signal === "SIGINT" ? void held.add(listener) : addSignalListener(signal, listener);
  Deno.removeSignalListener = (signal, listener): void =>
    signal === "SIGINT" ? void held.delete(listener) : removeSignalListener(signal, listener);
  return held;
}

/** Makes a module the one that `import.meta.main`, `Deno.mainModule` and `process.argv` name. */
export function setMainModule({ loader }: Evaluator, url: string): void {
  loader.mainUrl = url;
  Object.defineProperty(Deno, "mainModule", { value: url, configurable: true });
  Object.defineProperty(process.argv, 1, { value: fromFileUrl(url) });
}

/** A program that `irt --run` runs. */
export class Program {
  readonly #listeners = holdInterruptListeners();
  readonly #failure = Promise.withResolvers<never>();
  readonly #loading: Promise<unknown>;
  #isLoaded = false;

  constructor(private readonly evaluator: Evaluator, url: string) {
    const { loader, file } = evaluator;
    const takeExports = (exports: ModuleExports): void =>
      bindAll(file.scope, exports, { specifier: url, from: url });
    setMainModule(evaluator, url);
    this.#failure.promise.catch(() => {});
    // As under Deno, an uncaught error ends the program, unless a session is open.
    evaluator.onUncaught = (thrown): boolean => {
      if (evaluator.waits.depth === 0) this.#failure.reject(thrown);
      return evaluator.waits.depth === 0;
    };
    this.#loading = (async (): Promise<void> => {
      // Its exports are in scope at once, since an await at its top level may never end.
      if (kindOf(url) === "code") takeExports(loader.registry.load(url).exports);
      takeExports(await resumed(loader.import(url, url)));
      this.#isLoaded = true;
    })();
    this.#loading.catch(this.#failure.reject);
  }

  /** Lets it run until it has loaded, if that is asked for, or until it ends or is interrupted. */
  async wait(untilLoaded: boolean): Promise<Reply<"program">> {
    const { waits, file } = this.evaluator;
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

  /** Calls the program's SIGINT listeners. Returns whether the program listens for it, and so will end by itself. */
  shutDown(): boolean {
    const listeners = [...this.#listeners];
    for (const listener of listeners) queueMicrotask(listener);
    return listeners.length > 0;
  }
}
