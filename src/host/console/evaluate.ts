import { TEST_DIRECTIVES, TEST_MODIFIERS } from "../../shared/code/directive_names.ts";
import { readSteps } from "../compiler/syntax/steps.ts";
import { EvaluatorGone } from "../run/evaluator/evaluator_client.ts";
import { claimNames, namesOf } from "./claimed_names.ts";
import { printResult, printTable } from "./print_result.ts";
import { recordExecuted } from "./record_step.ts";
import type { Session } from "./session.ts";
import { hintAtName } from "./hints.ts";
import { warnOfTypeErrors } from "./types.ts";
import type { Step } from "../run/log.ts";

/** How to treat code that a command or a replay supplies. */
export interface EvaluateOptions {
  echo?: boolean;
  record?: boolean;
  /** The folder that its paths are relative to, if not the session's. */
  folder?: string;
  isOneLine?: boolean;
  /** The step of the log that this runs again, which `undo` must then know by this run. */
  repeats?: Step;
  /** Called if it stops with statements left. */
  onCutShort?(): void;
}

/** Ends the evaluator as the code asked, once its exit hooks have run. */
async function carryOutExit(session: Session, code = 0): Promise<never> {
  // Code that a debugger has stopped can neither wait for its hooks nor exit. The debugger ends it.
  if (!session.runState.client.detour) {
    await session.request("close", {});
    await session.runState.client.quit();
  }
  throw new EvaluatorGone({ code, signal: null });
}

/**
 * Runs code at the prompt one statement at a time, as a file would run it, and records what
 * matters. It stops at an error that no `_throws` follows. Says whether all went well.
 */
export async function evaluate(
  session: Session,
  code: string,
  options: EvaluateOptions = {},
): Promise<boolean> {
  const { runState, options: { scope, anchor }, entryLine } = session;
  const { settings, printer, inspects } = session.invocation;
  const { echo = settings.echo, record = true, folder = runState.folder, isOneLine } = options;
  const source = await runState.sources.add(code, { folder, line: entryLine, isOneLine });
  const { steps, trailing } = readSteps(code);
  const { statements } = source.compiled;
  const lineOf = (offset: number): number => source.locate(offset).line;
  if (settings.typeCheck && record && statements.length > 0) await warnOfTypeErrors(session, code);
  claimNames(session, statements.flatMap((statement) => namesOf(statement, code)));
  if (options.repeats?.runId) options.repeats.runId = `${source.id}:0`;
  let succeeded = true;
  for (const [index, info] of statements.entries()) {
    const next = statements[index + 1];
    const lines = [lineOf(info.start), lineOf(info.end)];
    const isShown = !next || (steps[index].isExpression && lineOf(next.start) > lines[1]);
    const { isAssignment } = steps[index];
    const isMuted = isAssignment && settings.echoOnAssignment === false;
    const echoes = echo && isShown && !isMuted &&
      !settings.ignoredEchoCommands.includes(info.callee!);
    const { outputCount } = runState.results;
    // Only a step that is to be recorded needs to know how its checks went.
    const runs = record ? runState.results.collect() : undefined;
    const reply = await session.request("step", {
      scope,
      unit: index === 0 ? source.unit : source.id,
      index,
      lines,
      echo: echoes ? { width: printer.columns - 8, inspect: inspects } : undefined,
    }).finally(runs?.[Symbol.dispose]);
    if (reply.setsLast || reply.status === "error") {
      session.lastPrinted = runState.results.outputCount > outputCount;
      runState.results.typedStatement = code.slice(info.start, info.end);
    }
    const isCheck = (reply.builtIn && TEST_MODIFIERS.has(info.callee!)) ||
      TEST_DIRECTIVES.has(info.callee!);
    if (record && !isCheck) session.latest = { unit: source.id, offset: info.start };
    if (reply.status === "exit") await carryOutExit(session, reply.code);
    const step: Step = {
      kind: "code",
      text: steps[index].text,
      line: lineOf(steps[index].start),
      folder,
      runId: `${source.id}:${index}`,
      setsLast: reply.setsLast,
      isLook: steps[index].isLook,
    };
    const executed = { step, source: steps[index], info, reply, runs };
    if (record) await recordExecuted(session, executed, lines);
    if (!anchor && reply.status === "ok") session.unrecorded.push(step);
    const about = { setsLast: reply.setsLast, isAssignment };
    if (reply.shown !== undefined) printResult(session, reply.shown, about);
    if (reply.table) await printTable(session, reply.table, about);
    if (reply.status === "failed") succeeded = false;
    if (runState.leaveRequest) return false;
    const error = reply.isExpected ? undefined : reply.error;
    if (error) session.printError(error);
    if (error && record) await hintAtName(session, error.headline);
    if (error || (next && session.consoleState.wasInterrupted)) {
      if (next) options.onCutShort?.();
      return false;
    }
  }
  if (anchor && record && (trailing || statements.length === 0)) {
    const line = lineOf(code.lastIndexOf(trailing));
    const kind = trailing ? "comment" : "blank";
    session.recorder.record(anchor, { kind, text: trailing, line, folder });
  }
  return succeeded;
}
