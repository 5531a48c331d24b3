import { escapeControls } from "../../../shared/base/text.ts";
import type { Location } from "../../../shared/protocol/events.ts";
import { statementName } from "./statement_name.ts";
import { renderDiff } from "./diff_view.ts";
import type { ChangedPart, FileEvent, TestResult } from "./file_events.ts";
import { lineText, messageLines, renderProblem } from "./problem_view.ts";
import { createTheme } from "./theme.ts";

/** A test, or an error that belongs to none. */
export interface Result extends Omit<TestResult, "number" | "location"> {
  number?: number;
  location?: Location;
}

const PLAIN = createTheme(false);
const MAX_FRAMES = 16;
const MAX_STATEMENT = 240;
const MAX_CHANGES = 10;

/** The result that an event reports, if any. */
export function resultOf(file: string | undefined, event: FileEvent): Result | undefined {
  if (event.type === "test") return event.test;
  if (event.type !== "error") return undefined;
  const { problem, excludedFromVerdict } = event;
  // An error's place is the line of the running file that led to it, where there is one.
  const location = problem.frames.find((frame) => frame.file === file) ?? problem.frames[0];
  return { status: "error", problem, location, excludedFromVerdict };
}

/** Whether a result fails the run. */
export function isFailure(result: Result): boolean {
  return (result.status === "diff" || result.status === "error") && !result.isUpdated;
}

/** Why a test was skipped or not run, on one line. */
export function skipReasonOf({ status, reason = "" }: Result): string {
  return `${status === "notRun" ? "not run: " : ""}${escapeControls(reason)}`;
}

/** A result's name, on one line: its description, or else the statement that it tests. */
export function titleOf(result: Result): string {
  const { description, statement, number } = result;
  if (number === undefined) return messageOf(result);
  return escapeControls(description || statementName(statement ?? `test ${number}`));
}

/** What went wrong, on one line. */
export function messageOf({ status, problem, changes = [] }: Result): string {
  if (status !== "diff") return messageLines(problem?.headline ?? "")[0];
  if (changes.length === 0) return "The saved value differs";
  const more = changes.length > 1 ? " and elsewhere" : "";
  return `The saved value differs at ${escapeControls(changes[0].path)}${more}`;
}

function changeLine({ kind, path, item, location }: ChangedPart, check?: Location): string {
  const place = location && location.line !== check?.line ? `, at ${lineText(location)}` : "";
  return `${`${kind}:`.padEnd(9)}${escapeControls(item ? `${path} (${item})` : path)}${place}`;
}

/** What stands above a diff or an error: the statement, unless `title` is that, and what changed. */
export function contextLines(result: Result, title?: string): string[] {
  const { statement, turn, changes = [], diff, location } = result;
  const tested = escapeControls(statementName(statement ?? "", MAX_STATEMENT));
  const unlisted = changes.length - MAX_CHANGES;
  return [
    ...tested && tested !== title ? [`tested:  ${tested}`] : [],
    ...turn ? [`in:      turn ${turn} of this check`] : [],
    ...changes.slice(0, MAX_CHANGES).map((change) => changeLine(change, location)),
    ...unlisted > 0 ? [`… and ${changes.length < 100 ? unlisted : "many"} more`] : [],
    ...diff ? ["diff:    ~ saved, ! actual"] : [],
  ];
}

/** All that is known of a failure, without colour or control characters. */
export function detailsOf(result: Result): string {
  const { diff, problem, leftBecause } = result;
  return [
    ...contextLines(result),
    ...diff ? renderDiff(diff, PLAIN).map((line) => line.slice(3)) : [],
    ...problem ? renderProblem(problem, PLAIN, MAX_FRAMES) : [],
    ...leftBecause ? [`Not updated: ${escapeControls(leftBecause)}`] : [],
  ].join("\n");
}

/** Keeps the results that did not pass. Of a file that runs again, only the last run counts. */
export class FailureList {
  readonly #byFile = new Map<string | undefined, Result[]>();

  note(file: string | undefined, event: FileEvent): void {
    if (event.type === "start") this.#byFile.set(file, []);
    const result = resultOf(file, event);
    if (result && result.status !== "ok" && !result.excludedFromVerdict) {
      this.#byFile.get(file)?.push(result);
    }
  }

  /** Those of named files, with the file that ran each. */
  get all(): { file: string; result: Result }[] {
    return [...this.#byFile].flatMap(([file, results]) =>
      file ? results.map((result) => ({ file, result })) : []
    );
  }
}
