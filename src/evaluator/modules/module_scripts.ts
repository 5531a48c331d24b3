import type { CompiledModule, ModuleSource } from "../../shared/protocol/modules.ts";
import type { Channel } from "../channel/channel.ts";
import { evaluateScript, MAX_HASHED_LENGTH } from "../../shared/deno/runtime.ts";
import { claimModuleScript, placeError } from "../errors/stack_traces.ts";
import { observers } from "../observers.ts";

const globalEval = eval;

/** Bytecode from Deno's cache has no counters in it, and mutants must not get into that cache. */
function evaluateUncached(code: string, name: string): unknown {
  return globalEval(`${code}\n//# sourceURL=${name}`);
}

/** A module's compiled code, and the function that is its value. Each instance calls that anew. */
export interface ModuleScript {
  compiled: CompiledModule;
  wrapper: unknown;
}

/** Has the host compile modules. One that loads again unchanged keeps its script. */
export class ModuleScripts {
  readonly #known = new Map<string, ModuleScript & { source: string; settings: string }>();

  constructor(private readonly channel: Channel) {}

  get(url: string, wanted: ModuleSource): ModuleScript {
    const { path, source, ...rest } = wanted;
    const settings = JSON.stringify(rest);
    const known = this.#known.get(url);
    if (known?.source === source && known.settings === settings) return known;
    const answer = this.channel.ask({ type: "compileModule", ...wanted });
    if ("fault" in answer) {
      const { message, ...position } = answer.fault;
      throw placeError(new SyntaxError(message), { file: path, ...position });
    }
    const { code } = answer.module;
    const { unit, digest } = answer;
    const isPlain = code.length < MAX_HASHED_LENGTH && !observers.rewrite &&
      claimModuleScript(url, unit);
    const name = isPlain ? url : `${url}${url.includes("?") ? "&" : "?"}irt=${digest}`;
    claimModuleScript(name, unit);
    try {
      const evaluate = observers.counter || answer.hasProbes ? evaluateUncached : evaluateScript;
      const wrapper = evaluate(observers.rewrite?.(code, name) ?? code, name);
      this.#known.set(url, { compiled: answer.module, wrapper, source, settings });
      return this.#known.get(url)!;
    } catch (error) {
      throw placeError(error, { file: path, line: 1, column: 1 });
    }
  }
}
