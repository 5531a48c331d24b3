import { countOf } from "../../shared/base/count_of.ts";
import type { Session } from "./session.ts";
import { printStatus } from "./status.ts";

/**
 * Asks before unsaved steps get left behind, and drops their tests on a yes. Whoever quits a scratch
 * session that has no test was only using a console.
 */
export async function mayLeave(session: Session, { isQuitting = true } = {}): Promise<boolean> {
  const { recorder, input, holdsRecovered } = session.consoleState;
  const tests = recorder.unsavedTests;
  const steps = recorder.unsaved;
  const isIdle = isQuitting && !recorder.path && tests.length === 0 && !holdsRecovered;
  if (!input.isTerminal || steps.length === 0 || isIdle) return true;
  const count = tests.length || steps.length;
  const question = `${countOf(count, tests.length > 0 ? "test" : "step")} ${
    count === 1 ? "is" : "are"
  } not saved. Leave anyway?`;
  if (!await session.confirm(question)) {
    session.print(
      `Type save${recorder.path ? "" : " and a path"} to keep your steps.`,
      "muted",
    );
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
  if (!options.holdsCode) printStatus(consoleState);
}
