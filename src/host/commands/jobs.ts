import { UserError } from "../../shared/base/errors.ts";
import type { Command, CommandCall } from "../console/command.ts";
import { describeSession, leaveSession, printStatus } from "../console/jobs.ts";
import { Session } from "../console/session.ts";
import { countArgument, required } from "./arguments.ts";

async function inspect(session: Session, args: string): Promise<void> {
  const { scope, label } = await session.act("enter", { args });
  const { consoleState, options: { location } } = session;
  consoleState.enter(
    new Session(consoleState, { mode: "inspect", scope, label, location, pausesCode: false }),
  );
}

function jobOf({ consoleState }: Session, call: CommandCall): Session {
  const number = required(countArgument(call), call);
  if (!consoleState.sessions[number]) {
    throw new UserError(`There is no session ${number}; jobs lists them`);
  }
  return consoleState.sessions[number];
}

/** The commands that open sessions on values and move between sessions. */
export const JOB_COMMANDS: Command[] = [{
  names: ["irt"],
  usage: "[value]",
  summary: "Open an inspect session, where this is the value and its members are in scope",
  takes: "code",
  async run(session, { text }): Promise<void> {
    await inspect(session, text);
    printStatus(session.consoleState);
  },
}, {
  names: ["cb"],
  usage: "[value]",
  summary: "Change the value that this session inspects; with none, go back",
  takes: "code",
  async run(session, { text }): Promise<void> {
    const isInspecting = session.options.mode === "inspect";
    if (!text && !isInspecting) throw new UserError("cb needs a value to inspect");
    if (text) await inspect(session, text);
    if (isInspecting) await session.consoleState.close(session);
    printStatus(session.consoleState);
  },
}, {
  names: ["jobs"],
  summary: "List the open sessions",
  run(session): void {
    session.consoleState.sessions.forEach((job, number) => {
      session.print(`${job === session ? "*" : " "} #${number} ${describeSession(job)}`);
    });
  },
}, {
  names: ["fg"],
  usage: "n",
  summary: "Switch to session n",
  run(session, call): void {
    session.consoleState.enter(jobOf(session, call));
    printStatus(session.consoleState);
  },
}, {
  names: ["kill"],
  usage: "n",
  summary: "Close session n",
  run: (session, call) => leaveSession(jobOf(session, call)),
}];
