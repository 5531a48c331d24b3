import { countOf, escapeControls } from "../../../shared/base/text.ts";
import { shownPath } from "../../../shared/base/paths.ts";
import { textWidth, truncateToWidth } from "../../terminal/report/text_width.ts";
import type { Theme } from "../../terminal/report/theme.ts";
import type { Counted, FileCoverage } from "./map_counts.ts";

const KINDS = ["lines", "branches", "functions"] as const;
const HEADINGS = ["File", "Lines", "Branches", "Functions", "Not reached"];
const GAP = "  ";
const MIN_LAST_WIDTH = 20;

const isMissed = ({ count }: Counted): boolean => count === 0;

/** Rounded down, so that 100% means all. */
function share(all: Counted[]): string {
  const reached = all.length - all.filter(isMissed).length;
  return all.length > 0 ? `${(Math.floor(1000 * reached / all.length) / 10).toFixed(1)}%` : "-";
}

/** Such as `3, 7-12`. A stretch goes on over lines that hold no statement. */
function missedStretches({ lines }: FileCoverage): string {
  const isMissedAt = (index: number): boolean => index in lines && isMissed(lines[index]);
  return lines.map(({ line }, index) => {
    if (!isMissedAt(index)) return "";
    if (!isMissedAt(index - 1)) return `, ${line}`;
    return isMissedAt(index + 1) ? "" : `-${line}`;
  }).join("").slice(", ".length);
}

/** A row for each file, and one for them all. */
export function coverageTable(files: FileCoverage[], theme: Theme, width: number): string {
  if (files.length === 0) return "No module of the project has loaded, so there is no coverage.";
  const sharesOf = (some: FileCoverage[]): string[] =>
    KINDS.map((kind) => share(some.flatMap((file): Counted[] => file[kind])));
  const rows = [
    HEADINGS,
    ...files.map((file) => [shownPath(file.path), ...sharesOf([file]), missedStretches(file)]),
    ["All files", ...sharesOf(files), ""],
  ];
  const widths = HEADINGS.slice(0, -1).map((_, at) =>
    rows.reduce((widest, row) => Math.max(widest, textWidth(row[at])), 0)
  );
  const room = Math.max(MIN_LAST_WIDTH, widths.reduce((left, w) => left - w - GAP.length, width));
  return rows.map(([name, ...cells], index) => {
    const missed = truncateToWidth(cells.pop()!, room);
    const shares = cells.map((cell, at) => {
      const role = cell === "100.0%" ? "ok" : cell.endsWith("%") ? "warning" : "muted";
      return theme.paint(role, cell.padStart(widths[at + 1]));
    });
    const plain = (text: string): string => index > 0 || !text ? text : theme.paint("muted", text);
    const first = name + " ".repeat(widths[0] - textWidth(name));
    return [plain(first), ...shares, plain(missed)].join(GAP).trimEnd();
  }).join("\n");
}

/** The lines of a file that have not run, or have run only in part. */
export function missedLines(file: FileCoverage, theme: Theme): string {
  const { lines, branches, functions } = file;
  const notes = new Map<number, string>();
  for (const [line, ways] of Map.groupBy(branches, ({ line }) => line)) {
    const missed = ways.filter(isMissed).length;
    if (missed > 0) notes.set(line, `${missed} of ${ways.length} branches not taken`);
  }
  for (const { line } of functions.filter(isMissed)) notes.set(line, "never called");
  for (const { line } of lines.filter(isMissed)) notes.set(line, "");
  const reached = lines.length - lines.filter(isMissed).length;
  const heading = `${shownPath(file.path)}: ${reached} of ${countOf(lines.length, "line")} reached`;
  if (notes.size === 0) return `${heading}, with every branch and function.`;
  const texts = file.source.split(/\r\n?|\n/);
  const numbers = [...notes.keys()].sort((a, b) => a - b);
  const width = String(numbers.at(-1)).length;
  const rows = numbers.map((line) => {
    const note = notes.get(line);
    const number = theme.paint(note ? "warning" : "error", String(line).padStart(width + 2));
    const text = escapeControls(texts[line - 1] ?? "", "\t").trimEnd();
    return `${number} | ${text}${note && theme.paint("muted", `  <- ${note}`)}`;
  });
  return [heading, ...rows].join("\n");
}
