// deno-lint-ignore-file no-control-regex
import { glyphsOf } from "./glyphs.ts";

/** One row of the screen: text with colour codes, and the columns that it takes. */
export interface Row {
  text: string;
  columns: number;
}

/** Where the cursor stands: in a row, after `lead`. */
export interface Cursor {
  row: number;
  lead: Row;
}

/** All that the editor shows. It fits the screen. */
export interface Frame {
  rows: Row[];
  cursor: Cursor;
}

const ESCAPE_OR_BREAK = /(\x1b\[[0-?]*[ -/]*[@-~]|\x1b\][^\x07\x1b]*(?:\x07|\x1b\\)|\r?\n)/;
const RESET = "\x1b[0m";

/** Lays text out in rows of a given width. */
export class RowBuilder {
  readonly rows: Row[] = [];
  #row: Row = { text: "", columns: 0 };
  #isCursorNext = false;
  /** Where `markCursor` was called, once its line has ended. */
  cursor: Cursor | undefined;

  constructor(private readonly width: number) {}

  /** Adds text that is shown as it is, whatever it holds. */
  add(text: string, paint = (plain: string): string => plain): this {
    for (const { shown, columns, isAscii } of glyphsOf(text)) {
      if (!isAscii) {
        this.#makeRoom(Math.max(1, columns));
        this.#append(paint(shown), columns);
        continue;
      }
      for (let at = 0; at < shown.length;) {
        this.#makeRoom(1);
        const part = shown.slice(at, at + this.width - this.#row.columns);
        this.#append(paint(part), part.length);
        at += part.length;
      }
    }
    return this;
  }

  /** Adds text that may hold colour codes and line breaks. Other escape sequences are left out. */
  addStyled(text: string): this {
    let style = "";
    text.split(ESCAPE_OR_BREAK).forEach((part, index) => {
      if (index % 2 === 0) this.add(part, (plain) => style ? style + plain + RESET : plain);
      else if (part.endsWith("\n")) this.endLine();
      else if (part.endsWith("m")) style = part === RESET ? "" : style + part;
    });
    return this;
  }

  /** Puts the cursor on whatever is added next. */
  markCursor(): void {
    this.#isCursorNext = true;
  }

  /** Returns all the rows so far. */
  endLine(): Row[] {
    if (this.#isCursorNext) this.#makeRoom(1);

    this.#endRow();
    return this.rows;
  }

  #makeRoom(columns: number): void {
    if (this.#row.text && this.#row.columns + columns > this.width) this.#endRow();
    if (this.#isCursorNext) this.cursor = { row: this.rows.length, lead: { ...this.#row } };
    this.#isCursorNext = false;
  }

  #append(text: string, columns: number): void {
    this.#row.text += text;
    this.#row.columns += columns;
  }

  #endRow(): void {
    this.rows.push(this.#row);
    this.#row = { text: "", columns: 0 };
  }
}
