import { escapeControls } from "../../shared/base/text.ts";
import { UserError } from "../../shared/base/errors.ts";
import type { CommandCall } from "../console/command.ts";
import { canStartAfresh, replayInstrumented } from "../console/replay.ts";
import type { Session } from "../console/session.ts";
import { coverageTable, missedLines } from "../run/coverage/coverage_view.ts";
import { coveredFiles } from "../run/coverage/covered_files.ts";
import { moduleMatcher } from "../run/coverage/module_names.ts";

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
  const isNamed = moduleMatcher(session.runState.folder, wanted);
  const chosen = files.filter(({ path }) => !wanted || isNamed(path));
  if (chosen.length === 0) {
    throw new UserError(`No module named ${escapeControls(wanted)} has loaded: import it first`);
  }
  session.print(chosen.map((file) => missedLines(file, theme)).join("\n\n"));
}
