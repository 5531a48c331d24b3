import { escapeControls } from "../../shared/base/text.ts";
import { shownPath } from "../../shared/base/paths.ts";
import type { Theme } from "../terminal/report/theme.ts";
import type { Hunk } from "../run/log.ts";

/** The hunks that hold the last `count` lines. */
export function tailOf(hunks: Hunk[], count: number): Hunk[] {
  const tail: Hunk[] = [];
  for (const hunk of hunks.toReversed()) {
    if (count <= 0) break;
    tail.unshift({ ...hunk, lines: hunk.lines.slice(-count) });
    count -= hunk.lines.length;
  }
  return tail;
}

/** The log in coloured hunks, each under a heading, with line numbers. */
export function renderLog(hunks: Hunk[], theme: Theme): string {
  return hunks.flatMap(({ path, lines }) => {
    const mode = path ? "file" : "interactive";
    const width = Math.max(3, String(lines.at(-1)!.number).length);
    const rows = lines.map(({ number, text }) => {
      const margin = theme.paint("muted", String(number).padStart(width));
      return `${margin}  ${theme.paint(mode, escapeControls(text, "\t"))}`.trimEnd();
    });
    return [theme.paint(mode, `--- ${path ? `file ${shownPath(path)}` : mode} ---`), ...rows];
  }).join("\n") || "The log is empty.";
}
