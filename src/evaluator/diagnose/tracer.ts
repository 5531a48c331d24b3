import { TRACE_PLAN } from "../../shared/code/compiled_code.ts";
import { PROBE } from "../../shared/code/generated_names.ts";
import type { Position } from "../../shared/base/lines.ts";
import { isImportStub, isPackageUrl } from "../../shared/code/script_names.ts";
import { TRACE_LIMITS } from "../../shared/code/trace_limits.ts";
import type { Channel } from "../channel/channel.ts";
import { observers } from "../observers.ts";
import { compiledUnitOf, isInternalScript } from "../errors/stack_traces.ts";
import { type CallProbe, CallTree, UNHEARD } from "./call_tree.ts";
import { Inspector, mayInspect } from "./inspector.ts";
import { type RawFrame, rawFrames, runningFrames, sourcePosition } from "./positions.ts";
import { ProbedScript } from "./probed_script.ts";

// Built-in and irt's own frames lie between those of the user.
const FRAME_LIMIT = 3 * TRACE_LIMITS.depth + 10;
const HAS_FUNCTIONS = /=>|\)\s*\{/;

/** Puts probes into the user's functions, loaded or not, and prints what they report. */
export class Tracer {
  readonly #channel: Channel;
  readonly #scripts = new Map<string, ProbedScript>();
  readonly #tree: CallTree;
  #isOn = false;
  #staysOn = false;

  constructor(channel: Channel) {
    this.#channel = channel;
    this.#tree = new CallTree(
      (line) => channel.send({ type: "output", stream: "stdout", text: `${line}\n` }),
      () =>
        runningFrames(FRAME_LIMIT).filter((frame) => this.#unprobed(frame)?.isInProbedFunction)
          .length - 1,
    );
    // It stays defined, since a closure that is made during a trace may keep its probes.
    Object.defineProperty(globalThis, PROBE.enter, {
      value: (id: string, ...values: unknown[]): CallProbe =>
        this.#isOn ? this.#tree.enter(ProbedScript.probeOf(id), values) : UNHEARD,
    });
    observers.relocate = (error, frameCount): (Position | undefined)[] =>
      rawFrames(error, frameCount).map((frame) => {
        const position = this.#unprobed(frame);
        const isCompiled = position && compiledUnitOf(frame!.script) !== undefined;
        return position && (isCompiled ? position : sourcePosition({ ...frame!, ...position }));
      });
  }

  /** Traces all that runs from now on. Code that is yet to be loaded needs no inspector. */
  keepOn(): void {
    if (this.#staysOn) return;
    this.start();
    this.#staysOn = true;
    observers.ended = (failure): void => this.#tree.finish(failure);
  }

  /** Starts tracing, and says which functions are left out. */
  start(): void {
    this.#tree.finish();
    if (this.#isOn) return;
    this.#isOn = true;
    observers.rewrite = (code, script): string => this.#probeOnLoad(code, script);
    const refused = mayInspect() ? this.#edit(true) : [];
    if (refused.length === 0) return;
    const names = refused.slice(0, 5).join(", ") + (refused.length > 5 ? ", …" : "");
    const text = `Not traced, being under way already or on a very long line: ${names}`;
    this.#channel.send({ type: "notice", text });
  }

  /** Ends what `start` began, and gives the number of calls that there were. */
  stop(failure?: { thrown: unknown }): number {
    const { count } = this.#tree;
    this.#tree.finish(failure);
    if (this.#staysOn) return count;
    this.#isOn = false;
    observers.rewrite = undefined;
    this.#edit(false);
    return count;
  }

  #unprobed(frame: RawFrame | undefined): ReturnType<ProbedScript["unprobed"]> | undefined {
    const script = frame && this.#scripts.get(frame.script);
    return script?.isProbed ? script.unprobed(frame!) : undefined;
  }

  #plan(code: string, url: string): ProbedScript {
    const { probes = [] } = HAS_FUNCTIONS.test(code)
      ? this.#channel.ask({ type: "compileFile", path: TRACE_PLAN, source: code })
      : {};
    const script = new ProbedScript(code, probes);
    this.#scripts.set(url, script);
    return script;
  }

  #probeOnLoad(code: string, url: string): string {
    return isInternalScript(url) || isPackageUrl(url) ? code : this.#plan(code, url).loadProbed();
  }

  #edit(isOn: boolean): string[] {
    using inspector = new Inspector();
    const seen = new Set<string>();
    const refused: string[] = [];
    for (const { scriptId, url, ...script } of inspector.scripts()) {
      // An edit leaves a copy of the script behind, under the same name and a later id.
      if (isInternalScript(url) || isPackageUrl(url) || isImportStub(script) || seen.has(url)) {
        continue;
      }
      const { scriptSource } = inspector.post<{ scriptSource: string }>(
        "Debugger.getScriptSource",
        { scriptId },
      );
      seen.add(url);
      const probed = this.#scripts.get(url) ?? this.#plan(scriptSource, url);
      refused.push(...probed.edit(inspector, scriptId, isOn).map(({ name }) => name));
    }
    return refused;
  }
}
