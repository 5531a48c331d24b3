// The debugger's agent in the evaluator. The host calls it through V8's inspector, mostly while
// the code is paused, so nothing here may wait.
import {
  cleanMessage,
  DEBUG_AGENT,
  DEBUG_GATE,
  DEBUG_URL,
} from "../../shared/code/generated_names.ts";
import { Lines, V8_LINE_BREAK } from "../../shared/base/lines.ts";
import { type AgentReplies, FRAME_SCOPE } from "../../shared/protocol/debug_replies.ts";
import type { HostMessage, Unit } from "../../shared/protocol/requests.ts";
import type { Evaluator } from "../evaluator.ts";
import { reportError } from "../errors/errors.ts";
import { observers, type ScriptPlace, type StatementFunction } from "../observers.ts";
import { bindingScope } from "../scope/outer_scopes.ts";
import { compiledTextOf } from "../reflection/locate_function.ts";
import { className, prototypeChain } from "../reflection/reflection.ts";
import { Runtime } from "../scope/runtime.ts";
import type { Scope } from "../scope/scope.ts";
import { showValue } from "../display/show_value.ts";
import { hoist, type Outcome, runStatement } from "../scope/statements.ts";
import { showBriefly } from "./show_briefly.ts";

/** A frame of the paused code, for the length of one call from the host. */
export interface FrameHandle {
  evaluate(code: string): unknown;
  /** The unit that its code belongs to, whose top-level names are in cells. */
  unit?: number;
  /** Locals that only irt has, under the names of top-level variables. */
  borrowed?: string[];
  /** Calls with the same key share their declarations and their `_`. */
  key?: string;
  /** The names in its scopes. */
  names?: string[];
}

/** A condition, or an expression that is watched for a change. */
interface Check {
  code: Unit;
  isWatch: boolean;
  /** A watched value as it was last seen: in full, to compare, and briefly, to show. */
  last?: { full: string; brief: string };
}

const BRIEF = 100;
const NOT_SET = "(not yet set)";
const globalEval = eval;

class DebugAgent {
  // The agent is a global, so a property would show all of irt to whatever walks the globals.
  readonly #evaluator: Evaluator;
  readonly #fileScopes = new Map<number, Scope>();
  readonly #checks = new Map<number, Check>();
  readonly #builtIns = new Set([...Object.getOwnPropertyNames(globalThis), DEBUG_AGENT]);
  readonly #scripts = new Map<string, string>();
  readonly #pause: () => void;
  #hits: AgentReplies["hits"] = [];
  #lastThrown: unknown;
  #kept: { key: string; scope: Scope; id: number } | undefined;
  #frame: FrameHandle | undefined;
  /** The deepest level of `insert_file` at which the next statement is to be stopped at. */
  #stopDepth: number;

  constructor(evaluator: Evaluator, stopsAtFirstStatement: boolean) {
    this.#evaluator = evaluator;
    this.#stopDepth = stopsAtFirstStatement ? Infinity : 0;
    // V8 steps through none of irt's code, and so cannot step from one statement to the next.
    const { gate, irt } = globalEval(
      `({ gate(run) { debugger; return run(); }, irt() { debugger; } })\n//# sourceURL=${DEBUG_GATE}`,
    );
    observers.call = (run): ReturnType<StatementFunction> =>
      !this.#frame && evaluator.file.inserting.length <= this.#stopDepth && this.#stopDepth > 0
        ? gate(run)
        : run();
    observers.rewrite = (code, script): string => (this.#scripts.set(script, code), code);
    observers.locate = (target): ScriptPlace | undefined => this.#locate(target);
    this.#pause = irt;
    observers.loaded = ({ unit, scope }): void => {
      if (this.#frame) return;
      // No loop may hold the variables in locals, where an assignment at the prompt would miss them.
      scope.isDynamic = true;
      this.#fileScopes.set(unit.id, scope);
    };
  }

  /** Stands in for `irt()`. */
  stop(): void {
    if (!this.#frame && !this.#evaluator.settings.skipsStops) this.#pause();
  }

  /** Prepares a step: sets which top-level statement to stop at. */
  stopAtStatement(which: "any" | "sibling" | "outer"): void {
    const depth = this.#evaluator.file.inserting.length;
    this.#stopDepth = { any: Infinity, sibling: depth, outer: depth - 1 }[which];
  }

  /** Ends a step, and lets what has been printed come before the report of the stop. */
  arrive(): void {
    this.#stopDepth = 0;
    this.#evaluator.channel.ask({ type: "printed" });
  }

  /** The checks that have caused this pause. */
  hits(): AgentReplies["hits"] {
    return this.#hits.splice(0);
  }

  /** Carries out a request of the console's in a frame. The reply goes by the channel, as ever. */
  serve(frame: FrameHandle, message: HostMessage): void {
    const { file: { tester }, pauses, call } = this.#evaluator;
    const { failure } = tester;
    this.#within(frame, () => {
      const params = message.type === "request" ? message.params as { scope?: number } : {};
      if (params.scope === FRAME_SCOPE) params.scope = this.#kept!.id;
      pauses.serveSync(message);
    });
    // The stopped statement goes on as if nothing had run in between.
    tester.failure = failure;
    this.#evaluator.call = call;
  }

  /** Evaluates an expression that is shown at each stop. */
  run(frame: FrameHandle, code: Unit, width: number): AgentReplies["run"] {
    const outcome = this.#run(frame, code);
    this.#evaluator.channel.ask({ type: "printed" });
    if (!outcome.ok) return { error: reportError(outcome.thrown) };
    return { shown: outcome.hasValue ? showValue(outcome.value, { width }) : undefined };
  }

  /** Keeps a condition or a watch under a number. A watch starts from its value in `frame`. */
  addCheck(frame: FrameHandle, id: number, check: Check): AgentReplies["run"] {
    this.#checks.set(id, check);
    if (!check.isWatch) return {};
    const outcome = this.#run(frame, check.code);
    check.last = outcome.ok ? snapshot(outcome.value) : { full: NOT_SET, brief: NOT_SET };
    return { shown: check.last.brief, error: outcome.ok ? undefined : reportError(outcome.thrown) };
  }

  /** The condition of every breakpoint in V8: whether any of these numbers calls for a stop. */
  test(frame: FrameHandle, ids: number[]): boolean {
    this.#hits = ids.flatMap((id) => {
      const check = this.#checks.get(id);
      if (!check) return [{ id }];
      const outcome = this.#run(frame, check.code);
      if (!check.isWatch) {
        if (!outcome.ok) return [{ id, failure: reportError(outcome.thrown).headline }];
        return outcome.value ? [{ id }] : [];
      }
      // A name that is out of scope here has not changed.
      if (!outcome.ok) return [];
      const [before, after] = [check.last, check.last = snapshot(outcome.value)];
      return before?.full === after.full ? [] : [{ id, before: before?.brief, after: after.brief }];
    });
    return this.#hits.length > 0;
  }

  /** Each of some variables with its value, and then those of the `.irt` file. */
  variables(frame: FrameHandle, names: string[], width: number): AgentReplies["variables"] {
    const read = (name: string, get: () => unknown): { name: string; shown: string } => {
      try {
        return { name, shown: showBriefly(get(), Math.max(20, width - name.length)) };
      } catch {
        return { name, shown: NOT_SET };
      }
    };
    const file = this.#fileScopes.get(frame.unit!);
    return {
      own: names.map((name) => read(name, () => frame.evaluate(name))),
      file: (file?.names() ?? []).filter((name) => !names.includes(name))
        .map((name) => read(name, () => file!.cell(name).v)),
    };
  }

  /** What the program has added to `globalThis`. */
  globals(): AgentReplies["globals"] {
    return Object.getOwnPropertyNames(globalThis).filter((name) => !this.#builtIns.has(name));
  }

  /** A value that was thrown or returned, with the names of its classes. */
  describe(value: unknown, wasThrown: boolean): AgentReplies["describe"] {
    const isRethrown = wasThrown && value === this.#lastThrown;
    if (wasThrown) this.#lastThrown = value;
    const classes = [...prototypeChain(value)].map(className);
    return { shown: cleanMessage(showBriefly(value, 3 * BRIEF)), classes, isRethrown };
  }

  /** Looks for a function's text in the scripts of the user's, the latest first. */
  #locate(target: unknown): ScriptPlace | undefined {
    const text = compiledTextOf(target);
    for (const [url, code] of [...this.#scripts].reverse()) {
      const start = code.indexOf(text);
      if (start < 0) continue;
      // V8 places a function at its parameters.
      const offset = start +
        (/^class\b/.test(text) ? 0 : /^[^(=]*(?=\()/.exec(text)?.[0].length ?? 0);
      return { script: url, ...new Lines(code, V8_LINE_BREAK).position(offset) };
    }
  }

  #run(frame: FrameHandle, code: Unit): Outcome {
    const { waits } = this.#evaluator;
    return this.#within(frame, (scope) => {
      let outcome: Outcome = { ok: true, hasValue: false, value: undefined, setsLast: false };
      try {
        waits.startStatement();
        const runtime = new Runtime(code, scope, this.#evaluator);
        hoist(runtime);
        for (let index = 0; index < code.statements.length && outcome.ok; index++) {
          outcome = runStatement(runtime, index, { waits, nonSetting: [] }) as Outcome;
        }
        return outcome;
      } catch (thrown) {
        return { ok: false, thrown };
      } finally {
        waits.endStatement();
      }
    });
  }

  #within<T>(frame: FrameHandle, use: (scope: Scope) => T): T {
    this.#frame = frame;
    try {
      if (frame.key && this.#kept?.key === frame.key) return use(this.#kept.scope);
      const file = this.#fileScopes.get(frame.unit!);
      // V8 writes changed locals back at the end of each call, so only the latest handle is good.
      const evaluate = (code: string): unknown => {
        if (frame.borrowed?.includes(code)) throw new ReferenceError(`${code} is not defined`);
        return (this.#frame ?? frame).evaluate(code);
      };
      const scope = bindingScope({ evaluate, candidates: frame.names }, file);
      if (file?.hasLast) scope.last = file.last;
      if (frame.key) {
        if (this.#kept) this.#evaluator.file.removeScope(this.#kept.id);
        this.#kept = { key: frame.key, scope, id: this.#evaluator.file.addScope(scope) };
      }
      return use(scope);
    } finally {
      this.#frame = undefined;
    }
  }
}

function snapshot(value: unknown): { full: string; brief: string } {
  return { full: showValue(value, { inFull: true }), brief: showBriefly(value, BRIEF) };
}

/** Installs the agent, and returns the inspector's URL, which the user's code must not find. */
export function startDebugAgent(evaluator: Evaluator, isFile: boolean): string | undefined {
  Object.defineProperty(globalThis, DEBUG_AGENT, { value: new DebugAgent(evaluator, isFile) });
  const url = Reflect.get(globalThis, DEBUG_URL);
  Reflect.deleteProperty(globalThis, DEBUG_URL);
  return url;
}
