import { type Probe, TRACE_LIMITS } from "../../shared/code/compiled_code.ts";
import { PROBE } from "../../shared/code/generated_names.ts";
import { isPackageUrl } from "../../shared/code/script_names.ts";
import type { Channel } from "../channel/channel.ts";
import { placeOf, runningCallSites } from "../errors/stack_traces.ts";
import { observers } from "../observers.ts";
import { type CallProbe, CallTree, IGNORED_CALL } from "./call_tree.ts";
import { ProbedScript } from "./probed_script.ts";

// Built-in and irt's own frames lie between those of the user.
const FRAME_LIMIT = 3 * TRACE_LIMITS.depth + 10;
const HAS_FUNCTIONS = /=>|\)\s*\{/;

/** Puts probes into the user's functions as they load, and prints what they report while it is on. */
export class Tracer {
  readonly #probes: Probe[] = [];
  readonly #scripts = new Map<string, ProbedScript>();
  readonly #tree: CallTree;
  #isOn = false;
  #staysOn = false;

  constructor(private readonly channel: Channel) {
    this.#tree = new CallTree(
      (line) => channel.send({ type: "output", stream: "stdout", text: `${line}\n` }),
      () => this.#depth(),
    );
    Object.defineProperty(globalThis, PROBE.enter, {
      value: (id: number, ...values: unknown[]): CallProbe =>
        this.#isOn ? this.#tree.enter(this.#probes[id], values) : IGNORED_CALL,
    });
    observers.rewrite = (code, url): string => this.#insertProbes(code, url);
    observers.rewritten = this.#scripts;
  }

  /** Traces all that runs from now on. */
  keepOn(): void {
    this.#isOn = this.#staysOn = true;
    observers.ended = (failure): void => this.#tree.finish(failure);
  }

  /** Starts the trace of one expression. */
  start(): void {
    this.#tree.finish();
    this.#isOn = true;
  }

  /** Ends that trace, and returns the number of calls in it. */
  stop(failure?: { thrown: unknown }): number {
    const { count } = this.#tree;
    this.#tree.finish(failure);
    this.#isOn = this.#staysOn;
    return count;
  }

  #depth(): number {
    return runningCallSites(FRAME_LIMIT).map(placeOf)
      .filter((place) => this.#scripts.get(place.script)?.isInProbedFunction(place)).length - 1;
  }

  #insertProbes(code: string, url: string): string {
    if (isPackageUrl(url) || !HAS_FUNCTIONS.test(code)) return code;
    const probes = this.channel.ask({ type: "planProbes", code });
    const script = new ProbedScript(code, probes, this.#probes.length);
    for (const probe of probes) this.#probes.push(probe);
    this.#scripts.set(url, script);
    return script.code;
  }
}
