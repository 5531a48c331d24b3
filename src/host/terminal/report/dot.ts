import { resultOf } from "./failures.ts";
import type { Counts, FileEvent, Reporter } from "./file_events.ts";
import { type Display, PrettyReporter } from "./pretty.ts";

const MARKS = { ok: ".", diff: "D", error: "E", skipped: "S" } as const;
const PER_LINE = 80;

/** A character for each test, and the failures and skips in full at the end. */
export class DotReporter implements Reporter {
  readonly #pretty: PrettyReporter;
  readonly #showsFailuresAtOnce: boolean;
  readonly #held: [file: string | undefined, event: FileEvent][] = [];
  #isHeaded = false;
  #column = 0;

  constructor(private readonly display: Display, { showsFailuresAtOnce = false } = {}) {
    this.#pretty = new PrettyReporter(display);
    this.#showsFailuresAtOnce = showsFailuresAtOnce;
  }

  report(file: string | undefined, event: FileEvent): void {
    const { printer, theme } = this.display;
    if (event.type === "start") this.#isHeaded = false;
    if (event.type === "output" || event.type === "notice") {
      if (this.#column > 0) printer.endLine();
      this.#column = 0;
      return this.#pretty.report(file, event);
    }
    const status = resultOf(file, event)?.status;
    if (!status || status === "notRun") return;
    if (this.#column++ % PER_LINE === 0) printer.endLine();
    printer.write(theme.paint(status === "skipped" ? "warning" : status, MARKS[status]));
    if (status === "ok") return;
    if (!this.#isHeaded) this.#held.push([file, { type: "start" }]);
    this.#isHeaded = true;
    this.#held.push([file, event]);
    if (this.#showsFailuresAtOnce && status !== "skipped") this.#showFailures();
  }

  finish(totals: Counts, outcome: { interrupted: boolean }): void {
    this.#showFailures();
    this.#pretty.summarize(totals, outcome);
  }

  #showFailures(): void {
    for (const [file, event] of this.#held.splice(0)) this.#pretty.report(file, event);
    this.#column = 0;
  }
}
