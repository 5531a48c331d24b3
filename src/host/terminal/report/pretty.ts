import { countOf, escapeControls } from "../../../shared/base/text.ts";
import { renderDiff } from "./diff_view.ts";
import {
  contextLines,
  FailureList,
  isFailure,
  messageOf,
  skipReasonOf,
  titleOf,
} from "./failures.ts";
import type { Counts, FileEvent, Problem, Reporter, TestResult } from "./file_events.ts";
import type { Printer } from "./printer.ts";
import { shownPath } from "../../../shared/base/paths.ts";
import { lineText, renderProblem } from "./problem_view.ts";
import type { Theme } from "./theme.ts";
import { defuseCommands, isOnGitHub } from "./workflow_commands.ts";

/** What a reporter prints with. The theme and the limit may change while a session is open. */
export interface Display {
  readonly printer: Printer;
  readonly theme: Theme;
  readonly settings: { backTraceLimit: number };
}

const LABELS = { ok: "OK!", diff: "DIFFS!", error: "ERROR!", skipped: "SKIPPED" } as const;
const MARGIN = "     ";
const MAX_LISTED = 50;

/** The closing line of a run. */
function summaryLine(totals: Counts, theme: Theme): string {
  const { skipped, notRun } = totals;
  const rest = [skipped && `${skipped} skipped`, notRun && `${notRun} not run`].filter(Boolean);
  const ending = rest.length > 0 ? ` ${theme.paint("warning", `${rest.join(", ")}.`)}` : "";
  return verdict(totals, theme) + ending;
}

function verdict({ tests, ok, updated, diffs, errors }: Counts, theme: Theme): string {
  if (updated + diffs + errors > 0) {
    const parts = [`${ok} OK`, countOf(diffs, "DIFF"), countOf(errors, "ERROR")];
    if (updated > 0) parts.splice(1, 0, `${updated} UPDATED`);
    const role = errors > 0 ? "error" : diffs > 0 ? "diff" : "ok";
    return theme.paint(role, `${countOf(tests, "TEST")}: ${parts.join(", ")}.`);
  }
  if (tests === 0) return "No TESTs were run.";
  return theme.paint("ok", tests === 1 ? "The TEST is OK!" : `All ${tests} TESTs are OK!`);
}

/** The default reporter: a line for each test, and each failure in full. */
export class PrettyReporter implements Reporter {
  readonly #failures = new FailureList();
  readonly #files = new Set<string>();
  readonly #isOnGitHub = isOnGitHub();

  constructor(private readonly display: Display) {}

  report(file: string | undefined, event: FileEvent): void {
    const { printer, theme } = this.display;
    this.#failures.note(file, event);
    switch (event.type) {
      case "start":
        if (!file) return;
        this.#files.add(file);
        return this.#print(theme.paint("file", `*** Running: ${shownPath(file)} ***`));
      case "test":
        // The closing line counts those, and the reason why the file ended is right above.
        if (event.test.status === "notRun") return;
        return this.#print(this.#testLines(event.test, event.test.status).join("\n"));
      case "error":
        this.#print(`  ${theme.paint("error", LABELS.error)}`);
        return this.#print(this.#problemLines(event.problem).join("\n"));
      case "output": {
        const { text, fromApp, stream } = event;
        return printer.write(fromApp ? theme.paint("appLog", text) : text, stream);
      }
      case "notice": {
        const place = event.location ? `${lineText(event.location)}: ` : "";
        return this.#print(theme.paint("warning", `  Note: ${place}${escapeControls(event.text)}`));
      }
    }
  }

  finish(totals: Counts, outcome: { interrupted: boolean }): void {
    // With one file, its failures are right above.
    if (this.#files.size > 1) this.#listFailures();
    if (outcome.interrupted || this.#files.size > 0 || totals.tests + totals.skipped > 0) {
      this.summarize(totals, outcome);
    }
  }

  /** Prints what was updated and what was left, and then the closing line. */
  summarize(totals: Counts, { interrupted }: { interrupted: boolean }): void {
    const { theme } = this.display;
    const updated = new Map<string, Set<string>>();
    const left = new Set<string>();
    for (const { result: { location, isUpdated, leftBecause } } of this.#failures.all) {
      if (!location) continue;
      const { file, line, column } = location;
      if (isUpdated) updated.set(file, (updated.get(file) ?? new Set()).add(`${line}:${column}`));
      else if (leftBecause) left.add(`${lineText(location)}: ${escapeControls(leftBecause)}`);
    }
    for (const [file, { size }] of updated) {
      const text = `Updated ${countOf(size, "saved value")} in ${shownPath(file)}`;
      this.#print(theme.paint("ok", text));
    }
    for (const text of left) this.#print(theme.paint("warning", `Not updated: ${text}`));
    if (!interrupted) return this.#print(summaryLine(totals, theme));
    this.#print(theme.paint("error", `Interrupted after ${countOf(totals.tests, "TEST")}.`));
  }

  #listFailures(): void {
    const { theme } = this.display;
    const failures = this.#failures.all.filter(({ result }) => isFailure(result));
    if (failures.length > 0) this.#print("\nFailures:");
    for (const { file, result } of failures.slice(0, MAX_LISTED)) {
      const { location } = result;
      const status = result.status === "diff" ? "diff" : "error";
      const own = location?.file === file ? lineText(location) : shownPath(file);
      const place = location && location.file !== file ? `${own} (${lineText(location)})` : own;
      const isUnnamedError = status === "error" && !result.description;
      const title = isUnnamedError ? messageOf(result) : titleOf(result);
      this.#print(`  ${theme.paint(status, status.toUpperCase().padEnd(5))} ${place} ${title}`);
    }
    if (failures.length > MAX_LISTED) this.#print(`  … ${failures.length - MAX_LISTED} more`);
  }

  #print(text: string): void {
    this.display.printer.line(this.#isOnGitHub ? defuseCommands(text) : text);
  }

  #testLines(test: TestResult, status: keyof typeof LABELS): string[] {
    const { number, location, diff, problem } = test;
    const { theme } = this.display;
    const title = titleOf(test);
    const label = theme.paint(status === "skipped" ? "warning" : status, LABELS[status]);
    const heading = `${String(number).padStart(3)}. ${label} ${title}`;
    if (status === "ok") return [heading];
    return [
      heading,
      `${MARGIN}at ${lineText(location)}${status === "skipped" ? `: ${skipReasonOf(test)}` : ""}`,
      ...status === "skipped" ? [] : contextLines(test, title).map((line) => MARGIN + line),
      ...diff ? renderDiff(diff, theme) : [],
      ...problem ? this.#problemLines(problem) : [],
    ];
  }

  #problemLines(problem: Problem): string[] {
    const { theme, settings } = this.display;
    return renderProblem(problem, theme, settings.backTraceLimit).map((line) => MARGIN + line);
  }
}
