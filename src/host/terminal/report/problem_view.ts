import { countOf, escapeControls, stripColors } from "../../../shared/base/text.ts";
import type { Frame, Location } from "../../../shared/protocol/events.ts";
import type { Problem } from "./file_events.ts";
import type { Theme } from "./theme.ts";
import { shownPath } from "../../../shared/base/paths.ts";

const CONTEXT = 60;

/** The first few of some files, and the number of the others. */
export function filesText(files: string[], most: number): string {
  const others = files.length - most;
  return files.slice(0, most).map(shownPath).join(", ") +
    (others > 0 ? ` and ${countOf(others, "other file")}` : "");
}

/** `file:line` */
export function lineText({ file, line }: Location): string {
  return `${shownPath(file)}:${line}`;
}

/** `name (file:line:column)` */
export function frameText(frame: Frame): string {
  const place = `${lineText(frame)}:${frame.column}`;
  return frame.name ? `${escapeControls(frame.name)} (${place})` : place;
}

/** The line with a caret under the column. Of a very long line, only the part around it. */
function excerpt(line: string, column: number): string[] {
  const from = Math.max(0, column - 1 - CONTEXT);
  const clean = (text: string): string => escapeControls(text.replaceAll("\t", " "));
  const before = (from > 0 ? "…" : "") + clean(line.slice(from, column - 1));
  const after = clean(line.slice(column - 1, column + CONTEXT));
  const padding = before.replace(/\p{M}/gu, "").replace(
    /[\p{Emoji_Presentation}\p{Ideographic}\u3040-\u30ff\uac00-\ud7a3]|[^]/gu,
    (char) => char.length > 1 || char > "\u2e7f" ? "  " : " ",
  );
  return [before + after, `${padding}^`];
}

/** An error's text, safe to print. Deno and `node:assert` colour their own messages. */
export function messageLines(text: string): string[] {
  return escapeControls(stripColors(text).trimEnd(), "\n\t").split("\n");
}

/** The lines that show an error. Each frame has the index that an editor command takes. */
export function renderProblem(problem: Problem, theme: Theme, backTraceLimit: number): string[] {
  const { headline, frames, detail, sourceLine } = problem;
  const shown = frames.slice(0, Math.max(backTraceLimit, 1));
  const hidden = frames.length - shown.length;
  const source = sourceLine === undefined ? [] : excerpt(sourceLine, frames[0].column);
  return [
    ...messageLines(headline).map((line) => theme.paint("error", line)),
    ...shown.map((frame, index) => theme.paint("muted", `  at ${frameText(frame)} [${index}]`)),
    ...hidden > 0 ? [theme.paint("muted", `  … ${hidden} more`)] : [],
    ...source.map((line) => `    ${line}`),
    ...detail ? messageLines(detail).map((line) => `  ${line}`) : [],
  ];
}
