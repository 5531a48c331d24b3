import { UserError } from "../shared/base/errors.ts";
import type { Location } from "../shared/protocol/events.ts";
import { resumed } from "../shared/shield/shield.ts";
import type { Evaluator } from "./evaluator.ts";
import { stopInDebugger } from "./observers.ts";
import { bindingScope, inspectScope, type Locals } from "./scope/outer_scopes.ts";
import type { Scope } from "./scope/scope.ts";
import { callerFrames } from "./errors/stack_traces.ts";

/** What `irt(binding)` is called with. The compiler supplies the caller's variables beside it. */
export const BINDING: object = Object.freeze({
  [Symbol.for("Deno.customInspect")]: () => "binding",
});

// Sessions that async code asks for at the same time take turns.
let turn: Promise<unknown> = Promise.resolve();

function sessionScope(evaluator: Evaluator, [target, exposed]: unknown[], place?: Location): Scope {
  const { call } = evaluator;
  const parent = call?.runtime.scope ?? evaluator.file.scope;
  if (target !== BINDING && typeof target !== "function") return inspectScope(target, parent);
  if (call?.locals) return bindingScope(call.locals, parent);
  const evaluate = (target === BINDING ? exposed : target) as Locals["evaluate"] | undefined;
  if (evaluate) return bindingScope({ evaluate, file: place?.file }, parent);
  throw new UserError(
    "irt(binding) cannot see this function's variables. Write irt((code) => eval(code)).",
  );
}

/**
 * The `irt` directive. It blocks the thread unless its caller awaits it. In a module, `irt(binding)`
 * has been given two more arguments: a way into the caller's variables, and whether it is awaited.
 */
export function openSession(evaluator: Evaluator, args: unknown[]): void | Promise<void> {
  const { file, pauses, channel } = evaluator;
  const canWait = evaluator.call?.canWait ?? args[2] === true;
  if (file.halt) throw file.halt;
  if (evaluator.settings.skipsStops || stopInDebugger()) return;
  if (!evaluator.settings.allowsSessions) {
    const call = args.length ? "irt(binding)" : "irt()";
    const text = `${call} is skipped: no session can open here. Use a terminal, or -i.`;
    return channel.send({ type: "notice", text, site: evaluator.caller?.site });
  }
  const frames = callerFrames();
  const reason = args.length ? "binding" as const : "irt" as const;
  const scope = args.length ? file.addScope(sessionScope(evaluator, args, frames[0])) : 0;
  const details = { reason, scope, frames, statement: file.current?.site };
  const takeUpFile = file.suspend();
  const resume = (stop: boolean): void => {
    takeUpFile(stop);
    if (file.halt) throw file.halt;
  };
  evaluator.call = undefined;
  if (!canWait || pauses.isSync) return resume(pauses.pauseSync(details));
  // One that is typed into an open session cannot wait for that session to end.
  if (file.typedDepth > 0 || reason === "irt") return resumed(pauses.pause(details)).then(resume);
  const paused = resumed(turn).then(() =>
    file.halt || evaluator.settings.skipsStops ? Boolean(file.halt) : pauses.pause(details)
  );
  turn = paused;
  return resumed(paused).then(resume);
}
