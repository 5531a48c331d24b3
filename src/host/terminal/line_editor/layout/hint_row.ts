import { painter, type Theme } from "../../report/theme.ts";
import type { Hint } from "../read_options.ts";
import { columnsOf, offsetAtColumn } from "./glyphs.ts";
import { type Row, RowBuilder } from "./row_builder.ts";

const CUT = "...";

/** Draws a hint on one row. What is cut from a long one is never the start of its marked part. */
export function hintRow({ text, start = 0, end = 0 }: Hint, columns: number, theme: Theme): Row {
  let [before, marked, after] = [text.slice(0, start), text.slice(start, end), text.slice(end)];
  if (marked && !theme.enabled) marked = `«${marked}»`;
  const room = Math.max(0, columns - 1 - CUT.length);
  const allowed = Math.max(room - columnsOf(marked), Math.floor(room / 3));
  if (columnsOf(before) > allowed) {
    const name = before.slice(0, offsetAtColumn(before, Math.floor(allowed / 2)));
    const rest = columnsOf(before) - allowed + columnsOf(name) + CUT.length;
    before = name + CUT + before.slice(offsetAtColumn(before, rest));
  }
  const whole = before + marked + after;
  const fits = columnsOf(whole) < columns;
  const shown = fits ? whole : whole.slice(0, offsetAtColumn(whole, room));
  after = shown.slice(before.length + marked.length) + (fits ? "" : CUT);
  const markEnd = before.length + marked.length;
  return new RowBuilder(columns)
    .add(shown.slice(0, before.length), painter(theme, "muted"))
    .add(shown.slice(before.length, markEnd), painter(theme, "heading"))
    .add(after, painter(theme, "muted")).endLine()[0];
}
