import { DIRECTIVES, TEST_DIRECTIVES, TEST_MODIFIERS } from "../shared/code/directive_names.ts";
import { poll } from "../shared/deno/timers.ts";
import type { Site } from "../shared/protocol/events.ts";
import { resumed, type Soon } from "../shared/shield/shield.ts";
import type { Evaluator } from "./evaluator.ts";
import { nextTurn } from "../shared/deno/runtime.ts";
import { explainSubprocess } from "./effects/program_hints.ts";
import { Halt, reportError } from "./errors/errors.ts";
import type { Runtime } from "./scope/runtime.ts";
import { builtInCallee, hoist, type Outcome, runStatement } from "./scope/statements.ts";

const MAX_LISTENER_DISTANCE = 10;
const EVENT_HINT_MS = 1000;
const EVENT_HINT =
  "Callbacks run between the statements that you type, so this event may be over. " +
  "If so, press Ctrl-C, and start the work and await its event inside one { block }.";

/** Runs a statement, and leaves the tester knowing whether the next test follows a failure. */
export function runTracked(evaluator: Evaluator, runtime: Runtime, index: number): Soon<Outcome> {
  const { file, waits, settings } = evaluator;
  const { tester } = file;
  const info = runtime.unit.statements[index];
  const site = { unit: runtime.unit.id, offset: info.start };
  const callee = builtInCallee(info, runtime.scope) ?? "";
  file.current = { runtime, site, literalCall: info.args && callee };
  if (!DIRECTIVES.has(callee)) tester.failure = undefined;
  const track = (outcome: Outcome): Outcome => {
    explainSubprocess(evaluator.channel, outcome.ok ? outcome.value : outcome.thrown);
    if (outcome.ok) return outcome;
    const { thrown } = outcome;
    if (thrown instanceof Halt && thrown.reason !== "stuck") return outcome;
    if (!TEST_DIRECTIVES.has(callee)) {
      tester.failure = { thrown, site, isTyped: file.typedDepth > 0 };
      return outcome;
    }
    const { isSkipping } = tester;
    tester.fail(site, thrown);
    return isSkipping ? { ok: true, hasValue: false, value: undefined, setsLast: false } : outcome;
  };
  const outcome = runStatement(runtime, index, { waits, nonSetting: settings.nonSettingCommands });
  const finish = (ended: Outcome): Soon<Outcome> => {
    const tracked = track(ended);
    const mustWait = tester.pending && !evaluator.pauses.isSync;
    if (!mustWait) return tracked;
    return waits.race(tester.pending).then(() => tracked, (thrown) => ({ ok: false, thrown }));
  };
  if (!(outcome instanceof Promise)) return finish(outcome);
  if (info.awaitsEvent && runtime.isTyped) {
    const hint = poll(() => {
      hint[Symbol.dispose]();
      evaluator.channel.send({ type: "notice", text: EVENT_HINT });
    }, EVENT_HINT_MS);
    outcome.then(hint[Symbol.dispose]);
  }
  return resumed(outcome).then(finish);
}

/** The test directive that follows a statement directly, if any, and whether a `skip` is between. */
export function testAfter(runtime: Runtime, index: number): { test?: string; hasSkip: boolean } {
  const { unit: { statements }, scope } = runtime;
  let hasSkip = false;
  for (let next = index + 1; next < statements.length; next++) {
    const callee = builtInCallee(statements[next], scope) ?? "";
    if (TEST_DIRECTIVES.has(callee)) return { test: callee, hasSkip };
    if (!TEST_MODIFIERS.has(callee)) break;
    hasSkip ||= callee === "skip";
  }
  return { hasSkip };
}

/**
 * The index of the statement that awaits an event which this one may set off, or else -1. No
 * callback runs between the two, as none would in a module, or the event would be missed.
 */
function listenerAfter({ unit: { statements } }: Runtime, index: number): number {
  const { declares = [] } = statements[index];
  const following = statements.slice(index + 1, index + 1 + MAX_LISTENER_DISTANCE);
  for (const [distance, { isAsync, callee, awaitsEvent, readsAddress }] of following.entries()) {
    const isRelated = (isAsync && distance === 0) ||
      declares.some((name) => awaitsEvent?.includes(name));
    if (awaitsEvent && isRelated) return index + 1 + distance;
    if (isAsync || readsAddress || TEST_DIRECTIVES.has(callee!)) break;
  }
  return -1;
}

/** Runs each statement of a file in turn, going on after an error, until one halts it or an import fails. */
export async function runFile(
  evaluator: Evaluator,
  runtime: Runtime,
  { from = 0, to = runtime.unit.statements.length }: { from?: number; to?: number } = {},
): Promise<void> {
  const { file, channel, lateErrors } = evaluator;
  const { statements, id } = runtime.unit;
  let pausedFor: unknown, listener = -1;
  hoist(runtime);
  for (let index = from; index < to && !file.halt; index++) {
    const site: Site = { unit: id, offset: statements[index].start };
    const callee = builtInCallee(statements[index], runtime.scope) ?? "";
    const isCheck = TEST_MODIFIERS.has(callee) || TEST_DIRECTIVES.has(callee);
    // A check of plain data runs no code of its own, so a hang there is put to the value's statement.
    if (!statements[index].args || !isCheck) channel.send({ type: "at", ...site });
    let outcome = runTracked(evaluator, runtime, index);
    const awaited = outcome instanceof Promise;
    if (outcome instanceof Promise) outcome = await resumed(outcome);
    if (!outcome.ok && outcome.thrown instanceof Halt && outcome.thrown.reason !== "stuck") {
      // At the prompt, Ctrl-C ends the entry and not the file.
      if (file.typedDepth > 0) throw outcome.thrown;
      file.halt ??= outcome.thrown;
    }
    if (file.halt) break;

    let miss = file.tester.lastFailure;
    file.tester.lastFailure = undefined;
    let endsFile = false;
    if (!outcome.ok && !TEST_DIRECTIVES.has(callee)) {
      const { test } = testAfter(runtime, index);
      // Without its imports, all that the rest of a file could report is that they are missing.
      endsFile = statements[index].isImport === true && test !== "_throws";
      if (file.tester.isSkipping && !endsFile) file.tester.excuse(outcome.thrown, site);
      // A test that follows directly reports the error as its own.
      else if (endsFile || !test) {
        channel.queue({ type: "error", error: reportError(outcome.thrown, site) });
        miss = "error";
      }
    }
    if (!isCheck) listener = Math.max(listener, listenerAfter(runtime, index));
    if (!isCheck && index >= listener) {
      lateErrors.holding = true;
      await resumed(nextTurn());
      lateErrors.holding = false;
      if (awaited) lateErrors.release();
    }
    const { failure } = file.tester;
    const mayPause = file.pauseOnFailure && file.typedDepth === 0;
    if (miss && mayPause && (!failure || failure !== pausedFor)) {
      pausedFor = failure;
      const resume = file.suspend();
      resume(await resumed(evaluator.pauses.pause({ reason: miss, scope: 0, statement: site })));
    }
    if (endsFile && file.typedDepth > 0) return;
    if (endsFile) file.halt ??= new Halt("stop", "An import failed");
  }
}
