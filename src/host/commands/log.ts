import { escapeControls } from "../../shared/base/text.ts";
import { UserError } from "../../shared/base/errors.ts";
import type { Command } from "../console/command.ts";
import { printStatus } from "../console/jobs.ts";
import { countWork } from "../recording/recorder.ts";
import { renderLog, tailOf } from "../recording/log_view.ts";
import type { Session } from "../console/session.ts";
import { countArgument, matcherFor, textArgument } from "./arguments.ts";
import { copyOut } from "./output.ts";

/** The text of the last hunk of typed steps, or of every one. */
function recordedLines(session: Session, which: "last" | "all"): string {
  const typed = session.runState.log.hunks().filter(({ path }) => !path);
  const lines = typed.slice(which === "last" ? -1 : 0).flatMap((hunk) => hunk.lines);
  const text = lines.map((line) => line.text).join("\n").trim();
  if (!text) throw new UserError("No step has been recorded yet");
  return text;
}

/** Copies recorded steps to the clipboard. */
export async function copyLines(session: Session, which: "last" | "all"): Promise<void> {
  await copyOut(session, `${recordedLines(session, which)}\n`);
}

function printLines(session: Session, which: "last" | "all"): void {
  session.print(escapeControls(recordedLines(session, which), "\n\t"));
}

function printLog(session: Session, count: number): void {
  session.print(renderLog(tailOf(session.runState.log.hunks(), count), session.invocation.theme));
}

export const LOG_COMMANDS: Command[] = [{
  names: ["log", "l"],
  usage: "[n]",
  summary: "Print the last n lines of the log",
  run: (session, call) =>
    printLog(session, countArgument(call) ?? session.invocation.settings.tailSize),
}, {
  names: ["full_log", "ll"],
  summary: "Print the whole log",
  run: (session) => printLog(session, Infinity),
}, {
  names: ["print_lines", "pl"],
  summary: "Print the last session's steps, without line numbers",
  run: (session) => printLines(session, "last"),
}, {
  names: ["print_all_lines", "pll"],
  summary: "Print the steps of every session, without line numbers",
  run: (session) => printLines(session, "all"),
}, {
  names: ["copy_lines", "cl"],
  summary: "Copy the last session's steps to the clipboard",
  run: (session) => copyLines(session, "last"),
}, {
  names: ["copy_all_lines", "cll"],
  summary: "Copy the steps of every session to the clipboard",
  run: (session) => copyLines(session, "all"),
}, {
  names: ["status", "ss"],
  summary: "Show the nesting of the sessions, and what is not saved",
  run(session): void {
    const { unsaved } = session.runState.log;
    printStatus(session.consoleState);
    if (unsaved.length > 0) session.print(`Not saved: ${countWork(unsaved)}`, "muted");
  },
}, {
  names: ["history"],
  usage: "[pattern]",
  summary: "List past entries: all, or those that hold a text or match a /pattern/",
  async run(session, call): Promise<void> {
    const matches = matcherFor(await textArgument(session, call) ?? "");
    session.consoleState.input.history.forEach((entry, index) => {
      const text = escapeControls(entry, "\n\t").replaceAll("\n", "\n       ");
      if (matches(entry)) session.print(`${String(index + 1).padStart(5)}  ${text}`);
    });
  },
}];
