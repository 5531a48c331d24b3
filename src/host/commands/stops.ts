import { UserError } from "../../shared/base/errors.ts";
import type { Command } from "../console/command.ts";
import { leaveSession } from "../console/jobs.ts";
import type { Session } from "../console/session.ts";
import { shownPath } from "../../shared/base/paths.ts";
import { frameText } from "../terminal/report/problem_view.ts";

/** The session that the code has stopped for: this one, or the one that it was opened from. */
function stoppedFor(session: Session): Session {
  const { sessions } = session.consoleState;
  return sessions.slice(0, sessions.indexOf(session) + 1)
    .findLast(({ options }) => options.pausesCode) ?? session;
}

function printCallers(session: Session): void {
  const { location, frames = location ? [location] : [] } = stoppedFor(session).options;
  if (frames.length === 0) return session.print("At the prompt, with no caller.", "muted");
  session.runState.results.lastFrames = frames;
  session.print(frames.map((frame, index) => `  at ${frameText(frame)} [${index}]`).join("\n"));
}

function explainStepping(session: Session, name: string): never {
  const { mode } = session.runState;
  const program = mode.kind !== "scratch" && mode.path ? shownPath(mode.path) : "FILE";
  throw new UserError(
    `${name} needs the debugger. Run irt --debug ${program} and type continue: ` +
      "it stops at each irt() and irt(binding), and steps from there.",
  );
}

/** The commands for a session that has stopped code. */
export const STOP_COMMANDS: Command[] = [{
  names: ["backtrace", "bt"],
  summary: "Print the calls that led to this session",
  keepsLastValue: true,
  run: printCallers,
}, {
  names: ["continue"],
  summary: "Let the code go on",
  async run(session): Promise<void> {
    const stopped = stoppedFor(session);
    if (stopped.options.anchor?.side === "end") {
      throw new UserError("No code is waiting to go on. To leave, type x.");
    }
    await leaveSession(stopped);
  },
}, {
  names: ["disable_irt"],
  summary: "Let the code go on, and stop at no further irt() or irt(binding)",
  details: "It lasts until the file or program ends. A failing test still opens a session.",
  async run(session): Promise<void> {
    await session.runState.skipStops();
    const stopped = stoppedFor(session);
    if (stopped.options.frames) await leaveSession(stopped);
    else session.print("irt() and irt(binding) no longer stop the code.", "muted");
  },
}, {
  names: ["next", "step", "finish"],
  summary: "Say how to step through the code from here",
  takes: "text",
  onlyWith: /^\d*$/,
  run: (session, { name }) => explainStepping(session, name),
}];
