import type { Frame, Location } from "../../../shared/protocol/events.ts";
import type { Change } from "../../compiler/saved_forms/changes.ts";
import type { DiffLine } from "../../compiler/saved_forms/diff.ts";

/** An error, with its places in the user's own files. All its text is raw, and must be escaped. */
export interface Problem {
  headline: string;
  frames: Frame[];
  detail?: string;
  /** For a syntax error: the line that the first frame points into. */
  sourceLine?: string;
  /** Whether a timer threw it, or a promise that nothing handles. */
  isLate?: boolean;
}

/** A part of a nested value that differs. */
export interface ChangedPart extends Pick<Change, "kind" | "path" | "item"> {
  /** Where that part is saved, or else the part around it. */
  location?: Location;
}

/** How one test went. */
export interface TestResult {
  /** Counted from 1 in each file. */
  number: number;
  /** A test is `notRun` if its file ended early. */
  status: "ok" | "diff" | "error" | "skipped" | "notRun";
  /** Why it was skipped or not run. */
  reason?: string;
  description?: string;
  /** The code whose value or error it checks. */
  statement?: string;
  /** For a check in a loop or a function, which run of it this is. */
  turn?: number;
  location: Location;
  changes?: ChangedPart[];
  diff?: DiffLine[];
  problem?: Problem;
  /** Set for what a person tried at the prompt, which has no part in the verdict. */
  excludedFromVerdict?: boolean;
  /** Set, after the test has been reported, once its saved value has been rewritten. */
  isUpdated?: boolean;
  /** Why its saved value was not rewritten, if that was asked for. */
  leftBecause?: string;
}

/** How many tests and errors there were. An error outside any test counts only as an error. */
export interface Counts {
  /** Without those that were skipped or not run. */
  tests: number;
  ok: number;
  /** Diffs that were mended. They are known only at the end of a run. */
  updated: number;
  diffs: number;
  errors: number;
  skipped: number;
  notRun: number;
}

/** What happens while a file runs. */
export type FileEvent =
  | { type: "start" }
  | { type: "test"; test: TestResult }
  | { type: "error"; problem: Problem; excludedFromVerdict?: boolean }
  | { type: "output"; stream: "stdout" | "stderr"; text: string; fromApp?: boolean }
  | { type: "notice"; text: string; location?: Location }
  | { type: "end"; counts: Counts; durationMs: number };

/** Presents results. It gets each file's events together, and the files in order. */
export interface Reporter {
  /** `file` is an absolute path; a scratch session has none. */
  report(file: string | undefined, event: FileEvent): void;
  finish(totals: Counts, outcome: { interrupted: boolean }): void;
}

/** Whether a test neither passed nor failed. */
export function wasSkipped({ status }: Pick<TestResult, "status">): boolean {
  return status === "skipped" || status === "notRun";
}

/** Counts of nothing. */
export function noCounts(): Counts {
  return { tests: 0, ok: 0, updated: 0, diffs: 0, errors: 0, skipped: 0, notRun: 0 };
}

/** Adds `more` to `counts`. */
export function addCounts(counts: Counts, more: Counts): void {
  for (const key of Object.keys(more) as (keyof Counts)[]) counts[key] += more[key];
}
