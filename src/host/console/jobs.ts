import { countOf } from "../../shared/base/count_of.ts";
import { type Desk, Session, type SessionOptions } from "./session.ts";
import { statusLine } from "./status.ts";

/** Prints the nesting of the sessions. */
export function printStatus(desk: Desk): void {
  desk.workspace.environment.printer.line(statusLine(desk));
}

/** Opens a session and gives it the prompt. */
export function openSession(desk: Desk, options: SessionOptions): Session {
  const session = new Session(desk, options);
  desk.sessions.push(session);
  desk.current = session;
  return session;
}

/** Closes a session. One that holds code takes with it all that were opened after it. */
export async function closeSession(session: Session): Promise<void> {
  const { desk, workspace } = session;
  if (session.isClosed) return;
  const closing = desk.sessions.splice(
    desk.sessions.indexOf(session),
    session.options.holdsCode ? Infinity : 1,
  );
  for (const each of closing) each.isClosed = true;
  if (desk.current?.isClosed) desk.current = desk.sessions.at(-1);
  for (const { options: { scope } } of closing.reverse()) {
    if (scope !== 0) await workspace.request("leave", { scope });
  }
}

/** Closes every session. */
export async function closeAll(desk: Desk): Promise<void> {
  if (desk.sessions[0]) await closeSession(desk.sessions[0]);
}

/** Asks before tests that are not saved get left behind, and drops them on a yes. */
export async function mayLeave(session: Session): Promise<boolean> {
  const { recorder, input, workspace } = session.desk;
  const tests = recorder.unsavedTests;
  if (!input.isTerminal || tests.length === 0) return true;
  const question = `${countOf(tests.length, "test")} ${
    tests.length === 1 ? "is" : "are"
  } not saved. Leave anyway?`;
  if (!await session.confirm(question)) {
    session.print(
      `Type save${session.desk.saver.path ? "" : " and a path"} to keep your steps.`,
      "muted",
    );
    return false;
  }
  for (const block of workspace.log.blocks) {
    block.steps = block.steps.filter((step) => !tests.includes(step));
  }
  recorder.sync();
  return true;
}

/** Leaves a session as `exit` does. */
export async function leaveSession(session: Session): Promise<void> {
  const { desk, options } = session;
  const recordsHere = options.anchor &&
    desk.sessions.find((each) => each.options.anchor) === session;
  if (recordsHere && !await mayLeave(session)) return;
  await closeSession(session);
  if (!options.holdsCode) printStatus(desk);
}
