import { type Probe, TRACE_LIMITS } from "../../shared/code/compiled_code.ts";
import { escapeControls } from "../../shared/base/text.ts";
import { PROBE } from "../../shared/code/generated_names.ts";
import { showBriefly } from "./show_briefly.ts";

/** Takes the reports of a call that is not being shown. */
export const IGNORED_CALL = {
  [PROBE.gives]: undefined as unknown,
  [PROBE.ends]: undefined,
  [PROBE.throws]: undefined as unknown,
  [PROBE.catches]: [] as [unknown] | [],
  [Symbol.dispose](): void {},
};

/** What a function's probes report to. */
export type CallProbe = typeof IGNORED_CALL;

interface Call {
  name: string;
  depth: number;
}

/** Turns the probes' reports into the lines of an indented tree. */
export class CallTree {
  /** How many calls there have been since the last `finish`. */
  count = 0;
  /** The calls of expression bodies that have not given a result. Nothing tells when one throws. */
  readonly #concise: Call[] = [];
  /** The calls that an error has ended, while it is not known which error. */
  readonly #unwound: Call[] = [];
  #isShowing = false;

  constructor(
    private readonly print: (line: string) => void,
    private readonly depthNow: () => number,
  ) {}

  enter(probe: Probe, values: unknown[]): CallProbe {
    const { name, params, isConcise, isAsync } = probe;
    // A custom inspect method is the user's code too, but the user did not call it.
    if (this.#isShowing || ++this.count > TRACE_LIMITS.calls) return IGNORED_CALL;
    const call = { name: escapeControls(name), depth: this.depthNow() };
    this.#unwind(call.depth);
    this.#settle();
    const args = params.map((param, at) => `${param} = ${this.#show(values[at])}`);
    this.#line(call, `→ ${call.name}(${args.join(", ")})`);
    if (isConcise && !isAsync) this.#concise.push(call);
    return this.#probeFor(call, probe);
  }

  /** Ends the tree of one statement or expression. */
  finish(failure?: { thrown: unknown }): void {
    this.#unwind(0);
    this.#settle(failure);
    const { calls } = TRACE_LIMITS;
    if (this.count > calls) {
      this.print(`… ${this.count - calls} more: a trace is cut off after ${calls} calls`);
    }
    this.count = 0;
  }

  #probeFor(call: Call, { isConcise, isGenerator }: Probe): CallProbe {
    let ending: { value: unknown } | { thrown: unknown } | undefined;
    const leave = (): void => {
      this.#unwind(call.depth + 1);
      // A generator ends in the same way when the loop over it is left early.
      if (!ending) return void (isGenerator || this.#unwound.push(call));
      this.#settle();
      if (this.#concise.at(-1) === call) this.#concise.pop();
      if ("value" in ending) this.#line(call, `← ${call.name} = ${this.#show(ending.value)}`);
      else this.#threw(call, ending);
    };
    const caught = (error: unknown[]): void => {
      ending = undefined;
      this.#unwind(call.depth + 1);
      this.#settle(error.length > 0 ? { thrown: error[0] } : undefined);
    };
    return {
      set [PROBE.gives](value: unknown) {
        ending = { value };
        if (isConcise) leave();
      },
      get [PROBE.ends](): undefined {
        return void (ending = { value: undefined });
      },
      set [PROBE.throws](thrown: unknown) {
        ending = { thrown };
      },
      set [PROBE.catches](error: [unknown] | []) {
        caught(error);
      },
      [Symbol.dispose]: leave,
    };
  }

  /** The stack is down to `depth`, so the expression bodies that were above it have thrown. */
  #unwind(depth: number): void {
    while (this.#concise.length > 0 && this.#concise.at(-1)!.depth >= depth) {
      this.#unwound.push(this.#concise.pop()!);
    }
  }

  #settle(failure?: { thrown: unknown }): void {
    for (const call of this.#unwound.splice(0)) this.#threw(call, failure);
  }

  #threw(call: Call, failure?: { thrown: unknown }): void {
    this.#line(call, `✗ ${call.name} threw${failure ? ` ${this.#show(failure.thrown)}` : ""}`);
  }

  #show(value: unknown): string {
    this.#isShowing = true;
    try {
      return escapeControls(showBriefly(value, TRACE_LIMITS.valueWidth));
    } finally {
      this.#isShowing = false;
    }
  }

  #line({ depth }: Call, text: string): void {
    this.print("  ".repeat(Math.min(depth, TRACE_LIMITS.depth)) + text);
  }
}
