import { countOf } from "../../shared/base/count_of.ts";
import { type ConsoleState, Session, type SessionOptions } from "./session.ts";
import { statusLine } from "./status.ts";

/** Prints the nesting of the sessions. */
export function printStatus(consoleState: ConsoleState): void {
  consoleState.runState.invocation.printer.line(statusLine(consoleState));
}

/** Opens a session and gives it the prompt. */
export function openSession(consoleState: ConsoleState, options: SessionOptions): Session {
  const session = new Session(consoleState, options);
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

/** Asks before tests that are not saved get left behind, and drops them on a yes. */
export async function mayLeave(session: Session): Promise<boolean> {
  const { recorder, input, runState } = session.consoleState;
  const tests = recorder.unsavedTests;
  if (!input.isTerminal || tests.length === 0) return true;
  const question = `${countOf(tests.length, "test")} ${
    tests.length === 1 ? "is" : "are"
  } not saved. Leave anyway?`;
  if (!await session.confirm(question)) {
    session.print(
      `Type save${session.consoleState.saver.path ? "" : " and a path"} to keep your steps.`,
      "muted",
    );
    return false;
  }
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
