import { displayPath, isAbsolute, SEPARATOR } from "../../../shared/base/paths.ts";
import { unicodeEscape } from "../../../shared/base/text.ts";
import type { Location } from "../../../shared/protocol/events.ts";
import { type Result, resultOf } from "./failures.ts";
import type { Counts, FileEvent, Reporter } from "./file_events.ts";
import type { Printer } from "./printer.ts";

/** All that one file's run gave. */
export interface FileRecord {
  file: string;
  results: Result[];
  stdout: string;
  stderr: string;
  durationMs: number;
}

/** A whole run. */
export interface RunRecord {
  files: FileRecord[];
  totals: Counts;
  interrupted: boolean;
}

/** A report for programs to read. */
export interface Format {
  /** What can be printed as soon as a file has ended. */
  file?(record: FileRecord): string;
  /** All the rest. */
  finish(run: RunRecord): string;
}

// Of each stream of a file. All of it still goes to stderr.
const MAX_OUTPUT = 1024 * 1024;

/** A path as reports give it: from the working directory, and the same on every system. */
export function reportPath(path: string): string {
  return isAbsolute(path) ? displayPath(path).replaceAll(SEPARATOR, "/") : path;
}

/** A place as reports give it. */
export function reportPlace(place: Location | undefined): Location | undefined {
  return place && { file: reportPath(place.file), line: place.line, column: place.column };
}

/** JSON in which nothing can steer a terminal or a CI runner, and which is valid YAML too. */
export function safeJson(value: unknown, indent?: number): string {
  const unsafe = /[\x7f-\x9f\u2028-\u202e\u2066-\u2069\ufeff\ufffe\uffff]|#(?=#\[)/g;
  return JSON.stringify(value, null, indent).replace(unsafe, unicodeEscape);
}

/** What prints on stderr beside a report: output and notes, or with `showsAll` the results too. */
export interface Aside {
  reporter: Reporter;
  showsAll: boolean;
}

/** Prints a format, and nothing else. */
export class MachineReporter implements Reporter {
  readonly #records = new Map<string | undefined, FileRecord>();

  constructor(
    private readonly format: Format,
    private readonly printer: Printer,
    private readonly aside?: Aside,
  ) {}

  report(path: string | undefined, event: FileEvent): void {
    if (event.type === "start") {
      const file = path ? reportPath(path) : "(irt)";
      this.#records.set(path, { file, results: [], stdout: "", stderr: "", durationMs: 0 });
    }
    const record = this.#records.get(path)!;
    if (event.type === "output") {
      record[event.stream] += event.text.slice(0, MAX_OUTPUT - record[event.stream].length);
      return this.aside?.reporter.report(path, { ...event, stream: "stderr" });
    }
    if (this.aside?.showsAll || event.type === "notice") this.aside?.reporter.report(path, event);
    const result = resultOf(path, event);
    if (result && !result.excludedFromVerdict) record.results.push(result);
    if (event.type !== "end") return;
    record.durationMs = Math.round(event.durationMs);
    this.printer.write(this.format.file?.(record) ?? "");
  }

  finish(totals: Counts, { interrupted }: { interrupted: boolean }): void {
    const files = [...this.#records.values()];
    this.printer.write(this.format.finish({ files, totals, interrupted }));
    this.printer.flush();
  }
}
