import { countOf, escapeControls } from "../../../shared/base/text.ts";
import type { TableData } from "../../../shared/protocol/requests.ts";
import { textWidth, truncateToWidth } from "./text_width.ts";
import type { Theme } from "./theme.ts";

/**
 * Rows of text under column names. A row's missing cells are blank, and `numeric` columns align on
 * the right. Unless `vertical` is given, a table turns vertical when it cannot fit legibly.
 */
export type Table = Pick<TableData, "columns" | "rows"> & Partial<TableData>;

/** Where a table is drawn. `width` is in terminal columns, and may be `Infinity`. */
export interface TableOptions {
  width: number;
  theme: Theme;
}

/** A column that would be cut below this width turns the table vertical. */
const MIN_LEGIBLE_WIDTH = 12;
const PLAIN_ASCII = /^[ -~]*$/;

/** Draws a table that fits the width, and closes it with a row count. */
export function renderTable(table: Table, options: TableOptions): string {
  const columns = table.columns.map((name) => escapeControls(name));
  const rows = table.rows.map((row) => columns.map((_, at) => escapeControls(row[at] ?? "")));
  const { total = rows.length } = table;
  const rest = total > rows.length && `; these are the first ${rows.length}, and view shows all`;
  const count = options.theme.paint("muted", countOf(total, "row") + (rest || ""));
  if (rows.length === 0 || columns.length === 0) return count;

  const escaped = { ...table, columns, rows };
  const natural = columns.map((name, at) =>
    rows.reduce((widest, row) => Math.max(widest, widthOf(row[at])), widthOf(name))
  );
  // A cut number would read as another number.
  const least = natural.map((width, at) =>
    table.numeric?.[at] ? width : Math.min(width, MIN_LEGIBLE_WIDTH)
  );
  const room = options.width - (3 * columns.length + 1);
  const isLegible = sum(least) <= room;
  const lines = (table.vertical ?? !isLegible) || room < columns.length
    ? verticalLines(escaped, options)
    : gridLines(escaped, fitWidths(natural, isLegible ? least : least.map(() => 1), room), options);
  return `${lines.join("\n")}\n${count}`;
}

/** Grows the columns from their least widths, the narrowest first, until the room is used. */
function fitWidths(natural: number[], least: number[], room: number): number[] {
  if (sum(natural) <= room) return natural;
  const widths = [...least];
  for (let spare = room - sum(least), level = 1; spare > 0; level++) {
    for (const [at, width] of widths.entries()) {
      if (spare === 0 || width >= level || width >= natural[at]) continue;
      widths[at]++;
      spare--;
    }
  }
  return widths;
}

function gridLines(table: Table, widths: number[], { theme }: TableOptions): string[] {
  const bar = theme.paint("muted", "│");
  const rule = (left: string, middle: string, right: string): string =>
    theme.paint("muted", left + widths.map((width) => "─".repeat(width + 2)).join(middle) + right);
  const fit = (row: string[]): string[] =>
    row.map((cell, at) => align(cell, widths[at], table.numeric?.[at]));
  const line = (cells: string[]): string => `${bar} ${cells.join(` ${bar} `)} ${bar}`;
  return [
    rule("┌", "┬", "┐"),
    line(fit(table.columns).map((name) => theme.paint("heading", name))),
    rule("├", "┼", "┤"),
    ...table.rows.map((row) => line(fit(row))),
    rule("└", "┴", "┘"),
  ];
}

/** A block for each row, with a line for each column. Long values wrap, so none is cut. */
function verticalLines({ columns, rows }: Table, { width, theme }: TableOptions): string[] {
  const widest = columns.reduce((most, name) => Math.max(most, widthOf(name)), 0);
  const nameWidth = Math.max(1, Math.min(widest, Math.floor(width / 2) - 2));
  const labels = columns.map((name) => `${theme.paint("heading", align(name, nameWidth, true))}:`);
  const continuation = `\n${" ".repeat(nameWidth + 2)}`;
  const valueWidth = Math.max(2, width - nameWidth - 2);
  return rows.flatMap((row, index) => [
    theme.paint("muted", `── row ${index + 1} `.padEnd(40, "─").slice(0, width)),
    ...row.map((cell, at) =>
      labels[at] + (cell && ` ${fold(cell, valueWidth).join(continuation)}`)
    ),
  ]);
}

/** Cuts text into pieces of at most `width` columns, between graphemes. */
function fold(text: string, width: number): string[] {
  if (widthOf(text) <= width) return [text];
  const graphemes = PLAIN_ASCII.test(text)
    ? text
    : Array.from(new Intl.Segmenter().segment(text), ({ segment }) => segment);
  const pieces = [""];
  let used = 0;
  for (const grapheme of graphemes) {
    const needed = widthOf(grapheme);
    if (used + needed > width) {
      pieces.push("");
      used = 0;
    }
    pieces[pieces.length - 1] += grapheme;
    used += needed;
  }
  return pieces;
}

function align(text: string, width: number, isRight = false): string {
  const spare = width - widthOf(text);
  if (spare >= 0) return isRight ? " ".repeat(spare) + text : text + " ".repeat(spare);
  if (PLAIN_ASCII.test(text)) return align(`${text.slice(0, width - 1)}…`, width, isRight);
  return align(truncateToWidth(text, width), width, isRight);
}

/** Cells are mostly ASCII and ellipses, which need no segmenting. */
function widthOf(text: string): number {
  return /^[ -~…]*$/.test(text) ? text.length : textWidth(text);
}

function sum(numbers: number[]): number {
  return numbers.reduce((total, each) => total + each, 0);
}
