import { DIRECTIVES, TEST_DIRECTIVES, TEST_PREFACES } from "../shared/code/directive_names.ts";
import type { Site } from "../shared/protocol/events.ts";
import { resumed } from "../shared/shield/shield.ts";
import type { Evaluator } from "./evaluator.ts";
import { nextTurn } from "./deno_internals.ts";
import { Halt, reportError } from "./errors/errors.ts";
import type { Runtime } from "./scope/runtime.ts";
import { builtInCallee, hoist, type Outcome, runStatement } from "./scope/statements.ts";

/** Runs a statement, and leaves the tester knowing whether the next test follows a failure. */
export function runTracked(
  evaluator: Evaluator,
  runtime: Runtime,
  index: number,
): Outcome | Promise<Outcome> {
  const { file, waits, settings } = evaluator;
  const { tester } = file;
  const info = runtime.unit.statements[index];
  const site = { unit: runtime.unit.id, offset: info.start };
  const callee = builtInCallee(info, runtime.scope) ?? "";
  file.current = { runtime, site };
  if (!DIRECTIVES.has(callee)) tester.failure = undefined;
  const track = (outcome: Outcome): Outcome => {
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
  const finish = (ended: Outcome): Outcome | Promise<Outcome> => {
    const tracked = track(ended);
    const mustWait = tester.pending && !evaluator.pauses.isSync;
    return mustWait ? resumed(tester.pending).then(() => tracked) : tracked;
  };
  return outcome instanceof Promise ? resumed(outcome).then(finish) : finish(outcome);
}

/** The test directive that follows a statement directly, if any, and whether a `skip` is between. */
export function testAfter(
  { unit: { statements }, scope }: Runtime,
  index: number,
): { test?: string; hasSkip: boolean } {
  let hasSkip = false;
  for (let next = index + 1; next < statements.length; next++) {
    const callee = builtInCallee(statements[next], scope) ?? "";
    if (TEST_DIRECTIVES.has(callee)) return { test: callee, hasSkip };
    if (!TEST_PREFACES.has(callee)) break;
    hasSkip ||= callee === "skip";
  }
  return { hasSkip };
}

/** Runs each statement of a file in turn, going on after an error, until one halts it or an import fails. */
export async function runFile(
  evaluator: Evaluator,
  runtime: Runtime,
  { from = 0, to = runtime.unit.statements.length }: { from?: number; to?: number } = {},
): Promise<void> {
  const { file, channel, lateErrors } = evaluator;
  const { statements, id } = runtime.unit;
  let pausedFor: unknown;
  hoist(runtime);
  for (let index = from; index < to && !file.halt; index++) {
    const site: Site = { unit: id, offset: statements[index].start };
    const callee = builtInCallee(statements[index], runtime.scope) ?? "";
    const isCheck = TEST_PREFACES.has(callee) || TEST_DIRECTIVES.has(callee);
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
    if (!isCheck) {
      lateErrors.holding = true;
      await resumed(nextTurn());
      lateErrors.holding = false;
      if (awaited) lateErrors.release();
    }
    const { failure } = file.tester;
    if (
      miss && file.pauseOnFailure && file.typedDepth === 0 && (!failure || failure !== pausedFor)
    ) {
      pausedFor = failure;
      const resume = file.suspend();
      resume(await resumed(evaluator.pauses.pause({ reason: miss, scope: 0, statement: site })));
    }
    if (endsFile && file.typedDepth > 0) return;
    if (endsFile) file.halt ??= new Halt("stop", "An import failed");
  }
}
