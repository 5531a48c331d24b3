import { orUndefined } from "../../../../shared/base/errors.ts";
import { painter, type Theme } from "../../report/theme.ts";
import { lineEnd, lineStart } from "../boundaries.ts";
import type { Size } from "../input/device.ts";
import type { Entry } from "../entry.ts";
import { columnsOf } from "./glyphs.ts";
import { hintRow } from "./hint_row.ts";
import { menuRows } from "./menu_rows.ts";
import type { Span } from "../read_options.ts";
import { type Frame, type Row, RowBuilder } from "./row_builder.ts";

/** A line of the entry: its number and the offset of its start. */
interface Line {
  index: number;
  start: number;
}

/** Turns an entry into frames. It lays out only the lines near the cursor, and scrolls with it. */
export class EntryView {
  readonly #prompts = new Map<number, { above: string; prompt: string }>();
  #highlighted: { text: string; spans: Span[] } = { text: "", spans: [] };
  /** The first row on show, as a line and a row within that line. */
  #top = { line: 0, row: 0 };

  constructor(private readonly entry: Entry, private readonly theme: Theme) {}

  frame(size: Size): Frame {
    const { buffer, search } = this.entry;
    const match = search?.match;
    const text = match?.text ?? buffer.text;
    const cursor = match?.start ?? buffer.cursor;
    const spans = match
      ? [{ ...match, paint: painter(this.theme, "changed") }]
      : this.#spansOf(text);

    const builder = new RowBuilder(size.columns);
    const addLine = lineWriter(builder, text, spans, cursor);
    const places: { line: number; row: number }[] = [];
    for (const line of linesAround(text, cursor, size.rows)) {
      builder.addStyled(this.#promptOf(text, line));
      addLine(line.start);
      if (lineEnd(text, line.start) === text.length) this.#addSuggestion(builder);
      builder.endLine();
      for (let row = 0; places.length < builder.rows.length; row++) {
        places.push({ line: line.index, row });
      }
    }

    const { row, lead } = builder.cursor!;
    const footer = this.#footer({ ...size, rows: size.rows - 1 }, lead.columns);
    const height = size.rows - footer.length;
    const top = this.#top;
    const kept = places.findLastIndex(({ line, row }) => (line - top.line || row - top.row) <= 0);
    const first = Math.max(0, row - height + 1, Math.min(kept, row, places.length - height));
    this.#top = places[first];
    const rows = [...builder.rows.slice(first, first + height), ...footer];
    return { rows, cursor: { row: row - first, lead } };
  }

  /** The whole entry as it stays in the scrollback, left for the terminal to wrap. */
  transcript(): string {
    const { text } = this.entry.buffer;
    const builder = new RowBuilder(Infinity);
    const addLine = lineWriter(builder, text, this.#spansOf(text));
    for (const line of linesAround(text, 0, Infinity)) {
      builder.addStyled(this.#promptOf(text, line));
      addLine(line.start);
      builder.endLine();
    }
    return builder.rows.map((row) => row.text).join("\n");
  }

  #addSuggestion(builder: RowBuilder): void {
    const [first, second] = this.entry.suggestion.split("\n", 2);
    const shown = second === undefined ? first : `${first} ...`;
    builder.add(shown, painter(this.theme, "muted"));
  }

  #footer(size: Size, cursorColumn: number): Row[] {
    const { menu, search, hints, vi } = this.entry;
    const mode = vi ? [{ text: `-- ${vi.mode.toUpperCase()} -- ${vi.pending}` }] : [];
    const below = [...hints.lines, ...mode].map((hint) => hintRow(hint, size.columns, this.theme));
    if (menu) {
      const anchor = cursorColumn - columnsOf(menu.word);
      const rows = menuRows(menu, { size, anchor, theme: this.theme });
      return [...rows, ...below].slice(0, size.rows);
    }
    if (!search) return below.slice(0, size.rows);
    return new RowBuilder(size.columns).add(search.status, painter(this.theme, "muted"))
      .add(`${search.query}_`).endLine().slice(0, size.rows);
  }

  #promptOf(text: string, { index, start }: Line): string {
    const above = text.slice(0, start);
    const known = this.#prompts.get(index);
    if (known?.above === above) return known.prompt;
    const prompt = this.entry.options.prompt(index, above);
    this.#prompts.set(index, { above, prompt });
    return prompt;
  }

  #spansOf(text: string): Span[] {
    if (this.theme.enabled && this.#highlighted.text !== text) {
      // Colour is not worth losing the entry for.
      const spans = orUndefined(() => this.entry.options.highlight?.(text)) ?? [];
      this.#highlighted = { text, spans };
    }
    return this.#highlighted.spans;
  }
}

/** The lines within `reach` lines of the one that holds `offset`. */
function linesAround(text: string, offset: number, reach: number): Line[] {
  const middle = lineStart(text, offset);
  const lines: Line[] = [];
  let last = Infinity;
  for (let start = 0; start <= text.length && lines.length <= last;) {
    if (start === middle) last = lines.length + reach;
    lines.push({ index: lines.length, start });
    start = lineEnd(text, start) + 1;
  }
  return reach === Infinity ? lines : lines.slice(Math.max(0, last - 2 * reach));
}

/** Returns a function that adds the line at an offset in colour, and marks the cursor if it is there. */
function lineWriter(builder: RowBuilder, text: string, spans: Span[], cursor = -1) {
  // Lines are added in order, so no span is passed twice.
  let next = 0;
  return (start: number): void => {
    const end = lineEnd(text, start);
    for (let at = start; at < end;) {
      if (at === cursor) builder.markCursor();
      while (next < spans.length && spans[next].end <= at) next++;
      const span: Span | undefined = spans[next];
      const isInside = span !== undefined && span.start <= at;
      const edge = isInside ? span.end : span?.start ?? end;
      const stop = Math.min(end, edge, cursor > at ? cursor : end);
      builder.add(text.slice(at, stop), isInside ? (part) => span.paint(part) : undefined);
      at = stop;
    }
    if (cursor === end) builder.markCursor();
  };
}
