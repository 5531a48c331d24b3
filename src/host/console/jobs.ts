import { countWork } from "../recording/recorder.ts";
import { shownPath } from "../../shared/base/paths.ts";
import type { ConsoleState, Session } from "./session.ts";
import { escapeControls } from "../../shared/base/text.ts";

/** Asks about saved steps that are no longer in the file. On a yes, they are unsaved again. */
export function offerOverwrittenSteps(session: Session, question: string): Promise<void> {
  const { recorder } = session;
  return recorder.checkSavedSteps((steps) => {
    const loss = `no longer has the ${countWork(steps)} that you saved.`;
    const cause = "An editor may have written its older text back.";
    session.print(`${shownPath(recorder.path!)} ${loss} ${cause}`, "warning");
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

/** A session's mode and what it is on, in its colour. */
export function describeSession({ options: { mode, label }, invocation }: Session): string {
  return invocation.theme.paint(mode, `[${mode}${label ? ` ${escapeControls(label)}` : ""}]`);
}

/** Prints the nesting of the open sessions, from the file down to the one that has the prompt. */
export function printStatus({ runState, recorder, sessions, current }: ConsoleState): void {
  const { mode, invocation: { printer, theme } } = runState;
  const title = mode.kind === "program"
    ? `program${mode.path ? ` ${shownPath(mode.path)}` : ""}`
    : `file ${recorder.path ? shownPath(recorder.path) : "(scratch)"}`;
  const nested = sessions.slice(0, sessions.indexOf(current!) + 1).map(describeSession);
  printer.line([theme.paint("file", `[${title}]`), ...nested].join(" > "));
}
