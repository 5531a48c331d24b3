import { painter, type Theme } from "../../report/theme.ts";
import type { CompletionMenu } from "../completion_menu.ts";
import type { Size } from "../input/device.ts";
import { columnsOf, offsetAtColumn } from "./glyphs.ts";
import { type Row, RowBuilder } from "./row_builder.ts";

const MAX_HEIGHT = 8;
const MAX_TEXT_COLUMNS = 48;
const MAX_KIND_COLUMNS = 32;

interface MenuPlace {
  /** The room that the menu may take. */
  size: Size;
  /** The column of the word being completed, which the menu stands under if it can. */
  anchor: number;
  theme: Theme;
}

/** Draws the menu in columns, scrolled sideways to the selection. */
export function menuRows(menu: CompletionMenu, { size, anchor, theme }: MenuPlace): Row[] {
  const { candidates, selected } = menu;
  const widest = (texts: string[], limit: number): number =>
    Math.min(limit, texts.reduce((most, text) => Math.max(most, columnsOf(text)), 0));
  const textColumns = widest(candidates.map(({ text }) => text), MAX_TEXT_COLUMNS);
  const kindColumns = widest(candidates.map(({ kind }) => kind ?? ""), MAX_KIND_COLUMNS);
  const cellColumns = textColumns + 2 + (kindColumns && kindColumns + 1);

  const height = Math.max(1, Math.min(candidates.length, MAX_HEIGHT, size.rows - 1));
  const total = Math.ceil(candidates.length / height);
  const shown = Math.max(1, Math.min(total, Math.floor(size.columns / cellColumns)));
  const current = Math.floor((selected ?? 0) / height);
  const first = Math.min(current, Math.max(menu.view.firstColumn, current - shown + 1));
  menu.view = { height, firstColumn: first };
  const margin = " ".repeat(Math.max(0, Math.min(anchor - 1, size.columns - shown * cellColumns)));

  const rows: Row[] = [];
  const muted = painter(theme, "muted"), inverse = painter(theme, "changed");
  for (let row = 0; row < height; row++) {
    const builder = new RowBuilder(size.columns).add(margin);
    for (let column = first; column < first + shown; column++) {
      const index = column * height + row;
      if (index >= candidates.length) break;
      const { text, kind = "" } = candidates[index];
      const isSelected = index === selected;
      const marker = isSelected && !theme.enabled ? ">" : " ";
      builder.add(`${marker}${fit(text, textColumns)} `, isSelected ? inverse : undefined);
      if (kindColumns) builder.add(`${fit(kind, kindColumns)} `, isSelected ? inverse : muted);
    }
    rows.push(builder.endLine()[0]);
  }
  if (shown < total) {
    const last = Math.min(candidates.length, (first + shown) * height);
    const range = ` ${first * height + 1}-${last} of ${candidates.length}`;
    rows.push(new RowBuilder(size.columns).add(margin).add(range, muted).endLine()[0]);
  }
  return rows.slice(0, size.rows);
}

/** Pads or shortens text to exactly this width. */
function fit(text: string, columns: number): string {
  if (columnsOf(text) > columns) text = `${text.slice(0, offsetAtColumn(text, columns - 3))}...`;
  return text + " ".repeat(Math.max(0, columns - columnsOf(text)));
}
