// The Flow commands that differ when a session is in a program and not in a `.irt` file.
import { UserError } from "../../shared/base/user_error.ts";
import type { Command } from "../console/command.ts";
import type { Session } from "../console/session.ts";
import { endRun } from "./flow.ts";

/** A command that only says why it cannot be used. */
export function unavailable(
  names: readonly string[],
  advice: string,
  where = "inside a program",
): Command {
  return {
    names,
    summary: `Not available ${where}`,
    takes: "text",
    run(_session, { name }): never {
      throw new UserError(`${name} is not available ${where}. ${advice}`.trimEnd());
    },
  };
}

function restartProgram(session: Session, reloadConfig: boolean): Promise<void> {
  return endRun(session, { kind: "run", path: undefined, reloadConfig, sessionAtEnd: false });
}

const FOR_FILES = [
  unavailable(["replay"], "Save the steps, and run that file."),
  unavailable(["run"], "source runs a file in this scope."),
];

/** Under `irt --run`. */
export const PROGRAM_FLOW: Command[] = [{
  names: ["rerun", "rr", "reload!"],
  summary: "Start the program again, with edited modules reloaded",
  run: (session) => restartProgram(session, false),
}, {
  names: ["restart", "rs"],
  summary: "Rerun, and read the config again too",
  run: (session) => restartProgram(session, true),
}, ...FOR_FILES];

const START_AGAIN = "Start it again, or run it with irt --run.";

/** In the library, which cannot start its program again. */
export const LIBRARY_FLOW: Command[] = [
  unavailable(["rerun", "rr", "reload!"], START_AGAIN),
  unavailable(["restart", "rs"], START_AGAIN),
  ...FOR_FILES,
];
