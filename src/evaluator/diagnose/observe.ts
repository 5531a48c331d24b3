// Runs an expression under the profiler or the tracer.
import type { Expression } from "../../shared/protocol/actions.ts";
import type { ErrorReport } from "../../shared/protocol/events.ts";
import { resumed, unshielded } from "../../shared/shield/shield.ts";
import type { Action, ActionInput } from "../actions/action.ts";
import type { Evaluator } from "../evaluator.ts";
import { reportError, tidy } from "../errors/errors.ts";
import { Runtime } from "../scope/runtime.ts";
import { showValue } from "../display/show_value.ts";
import { requireInspector } from "../../shared/deno/inspector.ts";
import { startProfiler } from "./profiler.ts";
import { Tracer } from "./tracer.ts";

/** Starts watching. Returns a function that stops, and returns what was seen. */
type Observer<Seen> = () => (failure?: { thrown: unknown }) => Seen;
type Ending = { shown?: string; error?: ErrorReport };

let tracer: Tracer | undefined;

/** Evaluates an expression, and awaits its value too, while an observer watches. */
function observe<Seen>(
  { evaluator, scope }: ActionInput,
  { unit, width }: Expression,
  start: Observer<Seen>,
): (Seen & Ending) | Promise<Seen & Ending> {
  const { pauses, waits } = evaluator;
  if (unit.statements[0].isAsync) pauses.refuseIfSync("Nothing can be awaited");
  const stop = start();
  const succeed = (value: unknown) => ({ ...stop(), shown: showValue(value, { width }) });
  const fail = (thrown: unknown): Seen & Ending => {
    tidy(thrown);
    return { ...stop({ thrown }), error: reportError(thrown, { unit: unit.id, offset: 0 }) };
  };
  let value: unknown;
  try {
    const result = unshielded(new Runtime(unit, scope, evaluator).functions[0]);
    value = result instanceof Promise ? result.then((made) => made![0]) : result![0];
  } catch (thrown) {
    return fail(thrown);
  } finally {
    waits.endStatement();
  }
  if (!(value instanceof Promise) || pauses.isSync) return succeed(value);
  // Ctrl-C abandons the wait that began last. That must be this one, or nothing would stop.
  return resumed(undefined).then(() => waits.race(value).then(succeed, fail));
}

/** The action of `profile`. */
export function profile(input: ActionInput, expression: Expression): ReturnType<Action<"profile">> {
  requireInspector("profile");
  return observe(input, expression, () => {
    const stop = startProfiler(input.evaluator.channel);
    return () => ({ profile: stop() });
  });
}

/** The action of `trace`. The host has made sure that the code was loaded with probes. */
export function trace(input: ActionInput, expression: Expression): ReturnType<Action<"trace">> {
  return observe(input, expression, () => {
    tracer!.start();
    return (failure) => ({ calls: tracer!.stop(failure) });
  });
}

/** Adds tracing probes to all the code that loads from now on. */
export function installTracer({ channel }: Evaluator): Tracer {
  return tracer ??= new Tracer(channel);
}
