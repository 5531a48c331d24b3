import type { StatementInfo } from "../../shared/code/compiled_code.ts";
import {
  TEST_DIRECTIVES,
  TEST_MODIFIERS,
  withoutGlobalThis,
} from "../../shared/code/directive_names.ts";
import type { Reply } from "../../shared/protocol/requests.ts";
import type { StepSource } from "../compiler/syntax/steps.ts";
import type { Session } from "./session.ts";
import { errorTest, showTest } from "./test_text.ts";
import type { TestRuns } from "../run/results.ts";
import type { Step } from "../run/log.ts";
import { orUndefined } from "../../shared/base/errors.ts";
import { effectOf } from "../compiler/syntax/effects.ts";

/** A typed statement that has run. */
export interface Executed {
  step: Step;
  source: StepSource;
  info: StatementInfo;
  reply: Reply<"step">;
  /** How the checks that it ran went. */
  runs?: TestRuns;
}

/** The directive that a statement called, if it called one. */
function directiveOf({ info, reply }: Executed): string | undefined {
  return reply.builtIn ? withoutGlobalThis(info.callee) : undefined;
}

async function matters(session: Session, executed: Executed): Promise<boolean> {
  const { source, info } = executed;
  const directive = directiveOf(executed);
  if (directive === "irt" || (directive?.startsWith("console.") && source.hasPlainArguments)) {
    return false;
  }
  if (session.invocation.settings.ignoredCommands.includes(info.callee!)) return false;
  if (!source.isBareUnderscore) return true;
  // An `_` of the user's own, such as lodash, is a value like any other.
  return (await session.declared(["_"])).length > 0;
}

/** A statement that threw and its check, as one step. */
function errorStep(thrower: Step, text: string): Step {
  return { ...thrower, kind: "test", text, isLook: false };
}

/** Keeps the diffs of a typed check, so that `accept` can update it. */
function noteFailure(session: Session, step: Step, runs: TestRuns): void {
  const typed = runs.differences.filter(({ source }) => !source.path);
  const steps = new Map(typed.map((each) => [each, { step, text: step.text }]));
  if (steps.size > 0) session.recentDiffs = { runs, steps, isTyped: true };
  const accept = steps.size > 0 ? "accept takes the actual value, and " : "";
  session.print(`The failing test is recorded. Fix the code, or: ${accept}undo drops it.`, "muted");
}

/** `__[n]` and `_error` mean nothing in a file, so the log gains the steps that give them a value. */
async function recordWhatItNeeds(session: Session, { source }: Executed): Promise<void> {
  const { failed, recorder } = session;
  const anchor = session.requireAnchor();
  if (source.usesLastError && failed) {
    const error = await session.act("lastError");
    const text = `${failed.step.text}\n${errorTest(session, error)}`;
    recorder.insertAfter(anchor, failed.after, [errorStep(failed.step, text)]);
    showTest(session, text, [
      "That test is recorded, so that _error has its value in a replay.",
      ...error.notes,
    ]);
    session.failed = undefined;
  }
  for (const line of new Set(source.resultLines)) {
    const maker = session.stepsByLine.get(line);
    const { steps } = session.runState.log;
    const text = `__[${line}] = _;`;
    if (!maker || !steps.includes(maker)) {
      session.print(
        "This use of __ will not replay. A saved step can use __[n] for a recorded line n.",
        "warning",
      );
    } else if (steps[steps.indexOf(maker) + 1]?.text !== text) {
      const { line, folder } = maker;
      recorder.insertAfter(anchor, maker, [{ kind: "code", text, line, folder }]);
    }
  }
}

/** Records a statement if replaying the session needs it. */
export async function recordExecuted(
  session: Session,
  executed: Executed,
  lines: number[],
): Promise<void> {
  const { anchor } = session.options;
  const { reply, source } = executed;
  let { step } = executed;
  const threw = reply.status === "error" || reply.status === "interrupted";
  if (!anchor || threw) {
    const reason = anchor ? "it threw" : `it was typed in the ${session.options.mode} session`;
    noteLeftOut(session, step.text, { reason, threw });
  }
  if (!anchor) return;
  const { recorder } = session.consoleState;
  if (reply.status === "error") {
    const after = session.runState.log.blocks.at(-1)?.steps.at(-1);
    session.failed = { step, after, isLatest: true };
  }
  const directive = directiveOf(executed);
  const { runs } = executed, isCheck = TEST_DIRECTIVES.has(directive!);
  const isFailing = reply.status === "failed" || Boolean(runs?.differences.length);
  // A check that could not be carried out is a slip, unless the statement that it tests threw.
  const isSlip = reply.status === "failed" && !runs?.differences.length &&
    !(isCheck && session.failed?.isLatest);
  if (threw || isSlip || reply.status === "exit") return;
  if (isCheck && session.failed?.isLatest) {
    const { step: thrower } = session.failed;
    step = { ...errorStep(thrower, `${thrower.text}\n${step.text}`), line: step.line, isFailing };
    session.failed = undefined;
  } else if (isCheck || isFailing || runs?.others.size) {
    step = { ...step, kind: "test", isCheckOnly: isCheck, isFailing };
  } else if (directive === "desc" && source.hasTextArgument) {
    step = { ...step, kind: "description" };
  }
  if (session.failed && !TEST_MODIFIERS.has(directive!)) session.failed.isLatest = false;
  const isKept = await matters(session, executed);
  if (isKept) {
    await recordWhatItNeeds(session, executed);
    recorder.record(anchor, step);
    if (step.kind === "test" && session.recentDiffs?.isTyped) session.recentDiffs = undefined;
    if (isFailing) noteFailure(session, step, runs!);
  } else if (!reply.builtIn) {
    noteLeftOut(session, step.text, { reason: "ignoredCommands names it" });
  }
  if (!reply.setsLast) return;
  if (isKept || !source.isBareUnderscore) session.lastValueStep = isKept ? step : "unrecorded";
  const maker = session.lastValueStep;
  if (typeof maker === "object") lines.forEach((line) => session.stepsByLine.set(line, maker));
}

/** Remembers unrecorded code that may have changed a value, and warns if it surely has. */
export function noteLeftOut(
  session: Session,
  code: string,
  { text = code, reason, threw }: { text?: string; reason: string; threw?: boolean },
): void {
  const { consoleState, recorder } = session;
  if (!consoleState.sessions.some(({ options }) => options.anchor)) return;
  const effect = orUndefined(() => effectOf(code, { threw }));
  // What does not parse has not run.
  if (!effect || effect === "none") return;
  const changesState = effect === "evident";
  recorder.leaveOut({ text, reason, changesState });
  if (changesState) {
    session.print(`  Note: This changes something, and is not in the log (${reason}).`, "warning");
  }
}
