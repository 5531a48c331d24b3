import { countOf } from "../base/count_of.ts";
import { escapeControls } from "../base/escape_controls.ts";
import { renderDiff } from "./diff_view.ts";
import type { Counts, FileEvent, Problem, Reporter, TestResult } from "./file_events.ts";
import type { Printer } from "./printer.ts";
import { fileText, lineText, renderProblem } from "./problem_view.ts";
import type { Theme } from "./theme.ts";

/** What a reporter prints with. The theme and the limit may change while a session is open. */
export interface Display {
  readonly printer: Printer;
  readonly theme: Theme;
  readonly settings: { backTraceLimit: number };
}

const LABELS = { ok: "OK!", diff: "DIFFS!", error: "ERROR!" } as const;
const MARGIN = "     ";

/** The closing line of a run. */
export function summaryLine({ tests, ok, diffs, errors }: Counts, theme: Theme): string {
  if (diffs + errors > 0) {
    const counts = `${countOf(tests, "TEST")}: ${ok} OK, ${countOf(diffs, "DIFF")}, ${
      countOf(errors, "ERROR")
    }.`;
    return theme.paint(errors > 0 ? "error" : "diff", counts);
  }
  if (tests === 0) return "No TESTs were run.";
  return theme.paint("ok", tests === 1 ? "The TEST is OK!" : `All ${tests} TESTs are OK!`);
}

/** The default reporter: a line for each test, and the whole story of each failure. */
export class PrettyReporter implements Reporter {
  readonly #display: Display;
  #hasRunFile = false;

  constructor(display: Display) {
    this.#display = display;
  }

  report(file: string | undefined, event: FileEvent): void {
    const { printer, theme } = this.#display;
    switch (event.type) {
      case "start":
        this.#hasRunFile ||= file !== undefined;
        if (file) printer.line(theme.paint("file", `*** Running: ${fileText(file)} ***`));
        return;
      case "test":
        return printer.line(this.#testLines(event.test).join("\n"));
      case "error":
        return printer.line(
          [`  ${theme.paint("error", LABELS.error)}`, ...this.#problemLines(event.problem)].join(
            "\n",
          ),
        );
      case "output":
        return printer.write(
          event.fromApp ? theme.paint("appLog", event.text) : event.text,
          event.stream,
        );
      case "notice": {
        const place = event.location ? `${lineText(event.location)}: ` : "";
        return printer.line(
          theme.paint("warning", `  Note: ${place}${escapeControls(event.text)}`),
        );
      }
    }
  }

  finish(totals: Counts, { interrupted }: { interrupted: boolean }): void {
    const { printer, theme } = this.#display;
    if (interrupted) {
      printer.line(theme.paint("error", `Interrupted after ${countOf(totals.tests, "TEST")}.`));
    } else if (this.#hasRunFile || totals.tests > 0) printer.line(summaryLine(totals, theme));
  }

  #testLines({ number, status, description, location, diff, problem }: TestResult): string[] {
    const { theme } = this.#display;
    const title = description === undefined ? "" : ` ${escapeControls(description)}`;
    const heading = `${String(number).padStart(3)}. ${theme.paint(status, LABELS[status])}${title}`;
    if (status === "ok") return [heading];
    return [
      heading,
      `${MARGIN}at ${lineText(location)}`,
      ...diff ? renderDiff(diff, theme) : [],
      ...problem ? this.#problemLines(problem) : [],
    ];
  }

  #problemLines(problem: Problem): string[] {
    const { theme, settings } = this.#display;
    return renderProblem(problem, theme, settings.backTraceLimit).map((line) => MARGIN + line);
  }
}
