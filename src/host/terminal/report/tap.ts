import { escapeControls } from "../../../shared/base/text.ts";
import { detailsOf, isFailure, messageOf, type Result, skipReasonOf, titleOf } from "./failures.ts";
import { wasSkipped } from "./file_events.ts";
import { type FileRecord, type Format, reportPlace, type RunRecord, safeJson } from "./machine.ts";

/** Several lines stay readable as a block, unless YAML or a CI runner could misread them there. */
function yamlValue(value: unknown): string {
  const json = safeJson(value);
  const isBlock = typeof value === "string" && /^\S.*\n[^]*\S$/.test(value) &&
    json === JSON.stringify(value) && !/^\s*(::|$)/m.test(value);
  return isBlock ? `|-\n${value.replace(/^/gm, "    ")}` : json;
}

function escapeTap(text: string): string {
  return text.replace(/[\\#]/g, "\\$&");
}

function diagnostics(result: Result): string {
  const { status } = result, at = reportPlace(result.location);
  const fields = { status, message: messageOf(result), at, details: detailsOf(result) };
  const lines = Object.entries(fields).filter(([, value]) => value !== undefined)
    .map(([key, value]) => `  ${key}: ${yamlValue(value)}\n`);
  return `  ---\n${lines.join("")}  ...\n`;
}

/** TAP 14: a point for each test, and for each error outside a test. */
export class TapFormat implements Format {
  readonly #streams: boolean;
  #header = "TAP version 14\n";
  #count = 0;

  /** A run that may mend its diffs cannot stream, since a verdict stands only at the end. */
  constructor({ streams }: { streams: boolean }) {
    this.#streams = streams;
  }

  file(record: FileRecord): string {
    return this.#streams ? this.#takeHeader() + this.#points(record) : "";
  }

  finish({ files, interrupted }: RunRecord): string {
    const points = this.#streams ? "" : files.map((record) => this.#points(record)).join("");
    const ending = interrupted ? "Bail out! Interrupted" : `1..${this.#count}`;
    return `${this.#takeHeader()}${points}${ending}\n`;
  }

  #takeHeader(): string {
    const header = this.#header;
    this.#header = "";
    return header;
  }

  #points({ file, results }: FileRecord): string {
    return results.map((result) => {
      // Some readers take a brace at the end for the start of a subtest.
      const name = `${escapeControls(file)}: ${titleOf(result)}`.replace(/\{\s*$/, "\\x7b");
      const skip = wasSkipped(result) ? ` # SKIP ${escapeTap(skipReasonOf(result))}` : "";
      const point = `ok ${++this.#count} - ${escapeTap(name)}${skip}\n`;
      return isFailure(result) ? `not ${point}${diagnostics(result)}` : point;
    }).join("");
  }
}
