import { countWork } from "../recording/recorder.ts";
import { fileText } from "../terminal/report/problem_view.ts";
import type { Session } from "./session.ts";
import { printStatus } from "./status.ts";

/** Asks about saved steps that are no longer in the file. On a yes, they are unsaved again. */
export function offerOverwrittenSteps(session: Session, question: string): Promise<void> {
  const { recorder } = session;
  return recorder.checkSavedSteps((steps) => {
    const loss = `${fileText(recorder.path!)} no longer has the ${
      countWork(steps)
    } that you saved.`;
    session.print(`${loss} An editor may have written its older text back.`, "warning");
    return session.confirm(question, true);
  });
}

/**
 * Asks before unsaved steps get left behind, and drops their tests on a yes. Whoever quits a scratch
 * session that has no test was only using a console.
 */
export async function mayLeave(session: Session, { isQuitting = true } = {}): Promise<boolean> {
  const { recorder, input, hasRecoveredSteps } = session.consoleState;
  if (!input.isTerminal) return true;
  const known = recorder.unsaved.length;
  await offerOverwrittenSteps(session, "Stay, so that you can save again?");
  const steps = recorder.unsaved;
  const hasTests = steps.some(({ kind }) => kind === "test");
  if (steps.length === 0 || (isQuitting && !recorder.path && !hasTests && !hasRecoveredSteps)) {
    return true;
  }
  const work = countWork(steps);
  const question = `${work} ${work.startsWith("1 ") ? "is" : "are"} not saved. Leave anyway?`;
  if (steps.length > known || !await session.confirm(question)) {
    session.print(`Type save${recorder.path ? "" : " and a path"} to keep your steps.`, "muted");
    return false;
  }
  recorder.giveUpUnsaved();
  return true;
}

/** Leaves a session as `exit` does. */
export async function leaveSession(session: Session): Promise<void> {
  const { consoleState, options } = session;
  const recordsHere = options.anchor &&
    consoleState.sessions.find((each) => each.options.anchor) === session;
  if (recordsHere && !await mayLeave(session)) return;
  await consoleState.close(session);
  if (!options.pausesCode) printStatus(consoleState);
}
