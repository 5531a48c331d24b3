import { escapeControls } from "../../../shared/base/escape_controls.ts";
import type { Location } from "../../../shared/protocol/events.ts";
import { renderDiff } from "./diff_view.ts";
import type { FileEvent, Problem, TestResult } from "./file_events.ts";
import { messageLines, renderProblem } from "./problem_view.ts";
import { createTheme } from "./theme.ts";

/** A test, or an error that belongs to none. */
export interface Result extends Omit<TestResult, "number" | "location"> {
  number?: number;
  location?: Location;
}

const PLAIN = createTheme(false);
const MAX_FRAMES = 16;

/** An error's place is the line of the running file that led to it, where there is one. */
function errorResult(problem: Problem, file: string | undefined): Result {
  const location = problem.frames.find((frame) => frame.file === file) ?? problem.frames[0];
  return { status: "error", problem, location };
}

/** The result that an event tells of, if any. */
export function resultOf(file: string | undefined, event: FileEvent): Result | undefined {
  if (event.type === "test") return event.test;
  if (event.type !== "error") return undefined;
  return { ...errorResult(event.problem, file), excludedFromVerdict: event.excludedFromVerdict };
}

/** Whether a result fails the run. */
export function isFailure(result: Result): boolean {
  return (result.status === "diff" || result.status === "error") && !result.isUpdated;
}

/** Why a test was skipped or not run, on one line. */
export function skipReasonOf({ status, reason = "" }: Result): string {
  return `${status === "notRun" ? "not run: " : ""}${escapeControls(reason)}`;
}

/** A result's name, on one line. */
export function titleOf(result: Result): string {
  if (result.description !== undefined) return escapeControls(result.description);
  return result.number === undefined ? messageOf(result) : `test ${result.number}`;
}

/** What went wrong, on one line. */
export function messageOf({ status, problem }: Result): string {
  return status === "diff" ? "The saved value differs" : messageLines(problem?.headline ?? "")[0];
}

/** The whole story of a failure, without colour or control characters. */
export function detailsOf({ diff, problem, leftBecause }: Result): string {
  return [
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
