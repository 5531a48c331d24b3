import { countOf } from "../../shared/base/text.ts";
import { relative, SEPARATOR, shownPath } from "../../shared/base/paths.ts";
import { UserError } from "../../shared/base/errors.ts";
import { refresh } from "../console/changed_modules.ts";
import type { Command, CommandCall } from "../console/command.ts";
import { evaluate } from "../console/evaluate.ts";
import { leaveSession, mayLeave } from "../console/jobs.ts";
import { replayLog, startAfresh } from "../console/replay.ts";
import type { Session } from "../console/session.ts";
import type { LeaveRequest } from "../run/run_state.ts";
import { statOf } from "../../shared/base/files.ts";
import { quote } from "../compiler/saved_forms/quote.ts";
import { pathArgument, required } from "./arguments.ts";

/** Closes every session and ends the run, unless the user wants to keep unsaved steps. */
async function endRun(session: Session, leaveRequest: LeaveRequest): Promise<void> {
  const isQuitting = leaveRequest.kind === "abort" || session.runState.mode.kind === "program";
  if (!await mayLeave(session, { isQuitting })) return;
  session.runState.leave(leaveRequest);
  await session.consoleState.closeAll();
}

function runNext(session: Session, path: string | undefined, reloadConfig = false): Promise<void> {
  return endRun(session, { kind: "run", path, reloadConfig, sessionAtEnd: !session.runState.path });
}

async function rerun(session: Session, reloadConfig: boolean): Promise<void> {
  const { runState, invocation, recorder: { path } } = session;
  if (path || runState.mode.kind === "program") return await runNext(session, path, reloadConfig);
  // A scratch session has no file to run again, and its steps must not be lost.
  if (reloadConfig) await invocation.reloadConfig();
  await startAfresh(session);
  const count = runState.log.statements.length;
  const kept = ` The log keeps its ${countOf(count, "step")}; replay runs them again.`;
  session.print(`Reloaded, with a fresh scope.${count > 0 ? kept : ""}`, "muted");
}

async function existingFile(session: Session, call: CommandCall): Promise<string> {
  const path = required(await pathArgument(session, call), call);
  if (!statOf(path)?.isFile) throw new UserError(`There is no file ${shownPath(path)}`);
  return path;
}

export const FLOW_COMMANDS: Command[] = [{
  names: ["exit", "quit", "x", "q"],
  summary: "Leave this session; the file or program goes on",
  run: leaveSession,
}, {
  names: ["abort", "xx", "qq"],
  summary: "Leave irt, without running the rest",
  run: (session) => endRun(session, { kind: "abort" }),
}, {
  names: ["rerun", "rr", "reload!"],
  summary: "Run the file again in a fresh scope, with edited modules reloaded",
  details: "A scratch session gets the fresh scope and keeps its log.",
  run: (session) => rerun(session, false),
}, {
  names: ["refresh"],
  summary: "Load the modules that have changed on disk, and keep every variable",
  details: "Those that import them load again too, and imported names follow. " +
    "If the new code does not load, the old stays.",
  keepsLastValue: true,
  run: refresh,
}, {
  names: ["restart", "rs"],
  summary: "Rerun, and read the config again too",
  run: (session) => rerun(session, true),
}, {
  names: ["replay"],
  summary: "Run the log again in a fresh scope, with edited modules reloaded",
  run: async (session) => replayLog(await startAfresh(session)),
}, {
  names: ["run"],
  usage: "file",
  summary: "Leave this file and run another",
  takes: "path",
  run: async (session, call) => runNext(session, await existingFile(session, call)),
}, {
  names: ["source"],
  usage: "file",
  summary: "Run a file in this scope; it is recorded as insert_file",
  takes: "path",
  async run(session, call): Promise<void> {
    const path = relative(session.runState.folder, await existingFile(session, call));
    await evaluate(session, `insert_file(${quote(path.replaceAll(SEPARATOR, "/"))})`);
  },
}];
