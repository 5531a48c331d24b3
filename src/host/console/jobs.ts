import { countOf } from "../../shared/base/count_of.ts";
import type { Step } from "../run/log.ts";
import { type ConsoleState, Session, type SessionOptions } from "./session.ts";
import { statusLine } from "./status.ts";

/** Prints the nesting of the sessions. */
export function printStatus(consoleState: ConsoleState): void {
  consoleState.runState.invocation.printer.line(statusLine(consoleState));
}

/** Opens a session and gives it the prompt. */
export function openSession(consoleState: ConsoleState, what: SessionOptions | Session): Session {
  const session = what instanceof Session ? what : new Session(consoleState, what);
  consoleState.sessions.push(session);
  consoleState.current = session;
  return session;
}

/** Closes a session. One that holds code takes with it all that were opened after it. */
export async function closeSession(session: Session): Promise<void> {
  const { consoleState, runState } = session;
  if (session.isClosed) return;
  const closing = consoleState.sessions.splice(
    consoleState.sessions.indexOf(session),
    session.options.holdsCode ? Infinity : 1,
  );
  for (const each of closing) each.isClosed = true;
  if (consoleState.current?.isClosed) consoleState.current = consoleState.sessions.at(-1);
  for (const { options: { scope } } of closing.reverse()) {
    if (scope !== 0) await runState.request("leave", { scope });
  }
}

/** Closes every session. */
export async function closeAll(consoleState: ConsoleState): Promise<void> {
  if (consoleState.sessions[0]) await closeSession(consoleState.sessions[0]);
}

/** The steps that the user has agreed to leave unsaved, and is not asked about again. */
const givenUp = new WeakSet<Step>();

/**
 * Asks before unsaved steps get left behind, and drops their tests on a yes. Whoever quits a scratch
 * session that has no test was only using a console.
 */
export async function mayLeave(session: Session, { isQuitting = true } = {}): Promise<boolean> {
  const { recorder, input, runState, saver } = session.consoleState;
  const tests = recorder.unsavedTests;
  const steps = runState.log.unsaved.filter((step) => !givenUp.has(step));
  const isIdle = isQuitting && !saver.path && tests.length === 0 && !recorder.holdsRecovered;
  if (!input.isTerminal || steps.length === 0 || isIdle) return true;
  const count = tests.length || steps.length;
  const question = `${countOf(count, tests.length > 0 ? "test" : "step")} ${
    count === 1 ? "is" : "are"
  } not saved. Leave anyway?`;
  if (!await session.confirm(question)) {
    session.print(
      `Type save${session.consoleState.saver.path ? "" : " and a path"} to keep your steps.`,
      "muted",
    );
    return false;
  }
  for (const step of steps) givenUp.add(step);
  for (const block of runState.log.blocks) {
    block.steps = block.steps.filter((step) => !tests.includes(step));
  }
  recorder.sync();
  return true;
}

/** Leaves a session as `exit` does. */
export async function leaveSession(session: Session): Promise<void> {
  const { consoleState, options } = session;
  const recordsHere = options.anchor &&
    consoleState.sessions.find((each) => each.options.anchor) === session;
  if (recordsHere && !await mayLeave(session)) return;
  await closeSession(session);
  if (!options.holdsCode) printStatus(consoleState);
}
