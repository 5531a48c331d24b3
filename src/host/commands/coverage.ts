import { escapeControls } from "../../shared/base/escape_controls.ts";
import { resolve, SEPARATOR } from "../../shared/base/paths.ts";
import { UserError } from "../../shared/base/user_error.ts";
import { realPath } from "../../shared/modules/config_files.ts";
import type { CommandCall } from "../console/command.ts";
import { canStartAfresh } from "../console/replay.ts";
import type { Session } from "../console/session.ts";
import { coverageTable, missedLines } from "../run/coverage/coverage_view.ts";
import { coveredFiles } from "../run/coverage/covered_files.ts";
import type { FileCoverage } from "../run/coverage/map_counts.ts";
import { replayInstrumented } from "./instrumented_replay.ts";

/** Counting makes code several times slower, so a session does without it until it is asked for. */
async function startCounting(session: Session): Promise<Session | undefined> {
  const { runState } = session;
  if (runState.mode.kind === "program" || runState.options.isDebugged) {
    throw new UserError("coverage is not available in a program's session, or in the debugger");
  }
  if (!canStartAfresh(session)) {
    throw new UserError("This run has not been counted. Start irt with --coverage.");
  }
  const question = "Counting is off, since it slows code. Replay the session with it on?";
  return await replayInstrumented(session, "counters", question);
}

/** The files that a path names, with or without its ending, or that are in a folder of that name. */
function select(files: FileCoverage[], folder: string, wanted: string): FileCoverage[] {
  const path = realPath(resolve(folder, wanted));
  const tail = SEPARATOR + wanted.replaceAll("/", SEPARATOR);
  const names = (file: FileCoverage): string[] => [file.path, file.path.replace(/\.\w+$/, "")];
  const exact = files.filter((file) =>
    names(file).includes(path) || file.path.startsWith(path + SEPARATOR)
  );
  if (exact.length > 0) return exact;
  return files.filter((file) => names(file).some((name) => name.endsWith(tail)));
}

/** Carries out `coverage`. */
export async function coverage(asking: Session, call: CommandCall): Promise<void> {
  const session = asking.runState.options.countsCoverage ? asking : await startCounting(asking);
  if (!session) return;
  const { theme, printer } = session.invocation;
  const files = await coveredFiles(await session.act("coverage"));
  const wanted = call.text.replace(/^(["'`])(.*)\1$/, "$2");
  if (!wanted && files.length !== 1) {
    session.print(coverageTable(files, theme, printer.columns));
    if (files.length > 0) {
      session.print("Type coverage and a file's name to see its lines.", "muted");
    }
    return;
  }
  const chosen = wanted ? select(files, session.runState.folder, wanted) : files;
  if (chosen.length === 0) {
    throw new UserError(`No module named ${escapeControls(wanted)} has loaded: import it first`);
  }
  session.print(chosen.map((file) => missedLines(file, theme)).join("\n\n"));
}
