import { TEST_DIRECTIVES } from "../shared/code/directive_names.ts";
import type { ActionName } from "../shared/protocol/actions.ts";
import type { Presented, Reply, Requests, Unit } from "../shared/protocol/requests.ts";
import { type Soon, unshielded, whenReady } from "../shared/shield/shield.ts";
import type { Action } from "./actions/action.ts";
import * as actions from "./actions/mod.ts";
import type { Evaluator } from "./evaluator.ts";
import { Halt, reportError } from "./errors/errors.ts";
import { className } from "./reflection/reflection.ts";
import { runTracked, testAfter } from "./run_file.ts";
import { Runtime } from "./scope/runtime.ts";
import { showValue } from "./display/show_value.ts";
import { builtInCallee, hoist, type Outcome } from "./scope/statements.ts";
import { afterLoading, type Load } from "../shared/value/to_tree.ts";
import { withShortForms } from "./display/short_forms.ts";
import { applyView } from "./display/views.ts";

/** A missing action, or one of the wrong type, fails the type check here. */
const PERFORMERS: { [Name in ActionName]: Action<Name> } = actions;
const toText = String;
const MAX_ECHOED_ROWS = 100;
const CANNOT_AWAIT = "Nothing can be awaited or imported";
const entries = new Map<number, Runtime>();

function loadEntry(evaluator: Evaluator, scope: number, unit: Unit): Runtime {
  const runtime = new Runtime(unit, evaluator.file.getScope(scope), evaluator);
  runtime.isTyped = true;
  hoist(runtime);
  return runtime;
}

/** Whether a later statement of the entry tests for the error, or is a test that will be skipped. */
function isErrorExpected({ file }: Evaluator, runtime: Runtime, index: number): boolean {
  const { test, hasSkip } = testAfter(runtime, index);
  if (test === "_throws" || (test && hasSkip)) return true;
  return file.tester.isSkipping &&
    runtime.unit.statements.slice(index + 1).some(({ callee }) => TEST_DIRECTIVES.has(callee!));
}

/** Runs one statement that was typed at the prompt. */
export function step(evaluator: Evaluator, request: Requests["step"]): Soon<Reply<"step">> {
  const { file, waits } = evaluator;
  const { unit, index, lines, echo } = request;
  const runtime = typeof unit === "number"
    ? entries.get(unit)!
    : loadEntry(evaluator, request.scope, unit);
  const { scope, unit: { id, statements } } = runtime;
  const info = statements[index];
  if (index + 1 < statements.length) entries.set(id, runtime);
  else entries.delete(id);
  if (info.isAsync) evaluator.pauses.refuseIfSync(CANNOT_AWAIT);
  const builtIn = builtInCallee(info, scope) !== undefined;
  const { current, tester: { lastFailure, isSkipping } } = file;

  const finish = (outcome: Outcome): Soon<Reply<"step">> => {
    file.typedDepth--;
    file.current = current ?? file.current;
    waits.endStatement();
    const missed = file.tester.lastFailure !== undefined;
    file.tester.lastFailure = lastFailure;
    if (file.halt?.reason === "exit") return { status: "exit", code: file.halt.code };
    if (!outcome.ok) {
      const { thrown } = outcome;
      const error = reportError(thrown, { unit: id, offset: info.start });
      if (thrown instanceof Halt) return { status: "interrupted", error };
      if (missed && builtIn) return { status: "failed" };
      return { status: "error", error, isExpected: isErrorExpected(evaluator, runtime, index) };
    }
    const { setsLast, hasValue, value } = outcome;
    if (setsLast) scope.addResult(lines, value);
    const status = missed && builtIn ? "failed" : "ok";
    const presented = hasValue && echo ? present(evaluator, value, echo) : {};
    return whenReady(presented, (shown) => ({ status, setsLast, builtIn, isSkipping, ...shown }));
  };

  const names = [info.declares, info.binds, info.vars, info.assigns].flatMap((some) => some ?? []);
  const stubCount = file.stubs?.count ?? 0;
  scope.remember(`${id}:${index}`, [
    scope.rememberLast(),
    file.conditions.remember(),
    () => file.stubs?.restoreSince(stubCount),
    file.tester.rememberSkip(),
    // A new function has been declared already, ahead of its statement.
    ...names.map((name) =>
      runtime.hoisted.has(index)
        ? () => scope.cell(name).restore(undefined)
        : scope.rememberName(name)
    ),
  ]);
  file.typedDepth++;
  file.tester.lastFailure = undefined;
  waits.startStatement();
  return whenReady(runTracked(evaluator, runtime, index), finish);
}

function present(
  { file, channel, pauses }: Evaluator,
  value: unknown,
  echo: { width: number; inspect: boolean },
): Soon<Presented> {
  if (!echo.inspect) return { shown: plainText(value) };
  try {
    const viewed = applyView(file.codeSettings, value, { limit: MAX_ECHOED_ROWS });
    if (viewed) return viewed;
  } catch (thrown) {
    const name = className(Array.isArray(value) ? value[0] : value);
    const text = `The view of ${name} failed: ${reportError(thrown).headline}`;
    channel.queue({ type: "notice", text });
  }
  const loads: Load[] = [], shown = withShortForms(value, pauses.isSync ? undefined : loads);
  return afterLoading(loads, () => ({ shown: showValue(shown, echo) }));
}

function plainText(value: unknown): string {
  try {
    return unshielded(() => toText(value));
  } catch {
    return showValue(value);
  }
}

/** Evaluates a command's arguments, which are compiled as one array, and runs its action. */
export function act(evaluator: Evaluator, request: Requests["act"]): unknown {
  const { args, action, options } = request;
  const scope = evaluator.file.getScope(request.scope);
  const perform = (values: unknown[]): unknown => {
    const input = { evaluator, scope, values };
    const result: unknown = PERFORMERS[action as ActionName](input, options as never);
    if (!(result instanceof Promise)) return result;
    evaluator.pauses.refuseIfSync(CANNOT_AWAIT);
    return evaluator.waits.race(result);
  };
  evaluator.waits.startStatement();
  if (!args) return perform([scope.last]);
  if (args.statements[0].isAsync) evaluator.pauses.refuseIfSync(CANNOT_AWAIT);
  const [evaluate] = new Runtime(args, scope, evaluator).functions;
  const result = unshielded(evaluate) as [unknown[]] | Promise<[unknown[]]>;
  return result instanceof Promise
    ? evaluator.waits.race(result).then((made) => perform(made[0]))
    : perform(result[0]);
}
