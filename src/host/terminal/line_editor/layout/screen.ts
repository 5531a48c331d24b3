import type { Device, Size } from "../input/device.ts";
import { type Frame, type Row, RowBuilder } from "./row_builder.ts";

// Wrapping is off while drawing, so a wrong guess at a width can never move the cursor off its row.
const BEGIN_DRAWING = "\x1b[?25l\x1b[?7l";
const END_DRAWING = "\x1b[?7h\x1b[?25h";
const ERASE_ROW = "\x1b[K";
const NO_FRAME: Frame = { rows: [], cursor: { row: 0, lead: { text: "", columns: 0 } } };

/** Where the cursor is on the screen, counted from 0. */
export interface Position {
  row: number;
  column: number;
}

/** Keeps a frame at the foot of the terminal's output, and writes only the rows that change. */
export class Screen {
  #size: Size = { columns: 0, rows: 0 };
  #shown = NO_FRAME;
  /** Output that still lacks its line end. It is drawn with the frame until it gets one. */
  #openLine = "";
  /** The widths of an earlier frame's lines that a resize pushed off the top, out of reach. */
  #stranded: number[] = [];
  /**
   * Whether those lines scrolled off although the screen had room, as in tmux. Such a terminal brings them back as
   * it joins rows that it wrapped itself, so it is then left to wrap the frame.
   */
  #isHeldAtFoot = false;

  constructor(private readonly device: Device) {}

  /** Starts on a fresh row, below any output that lacks a line end. */
  open(): void {
    this.#size = this.device.size();
    this.#shown = NO_FRAME;
    this.#stranded = [];
    // A row's worth of spaces spills into the next row unless it starts in the first column.
    this.device.write(`${" ".repeat(this.#size.columns)}\r${ERASE_ROW}`);
  }

  /** Shows the frame that `layOut` makes for the room there is. */
  draw(layOut: (size: Size) => Frame): void {
    const header = this.#openLineRows();
    const room = { ...this.#size, rows: this.#size.rows - header.length };
    const { rows, cursor: { row, lead } } = layOut(room);
    const next = { rows: [...header, ...rows], cursor: { row: row + header.length, lead } };
    let change = difference(this.#shown, next);
    if (change && this.#leavesWrapping(next)) {
      change = eraseFrom(this.#shown.cursor.row) + flowing(next, this.#size.columns);
    }
    this.#shown = next;
    if (change) this.device.write(BEGIN_DRAWING + change + END_DRAWING);
  }

  /** Writes output where the frame was. The caller draws the frame again. */
  print(text: string): void {
    const all = this.#openLine + text;
    const end = all.lastIndexOf("\n") + 1;
    // A carriage return starts the line again, as a progress bar does.
    this.#openLine = all.slice(Math.max(end, all.slice(0, -1).lastIndexOf("\r") + 1));
    if (end > 0) this.#replaceWith(all.slice(0, end));
  }

  /** Replaces the frame with text that stays. */
  close(text: string): void {
    this.#replaceWith((this.#openLine && `${this.#openLine}\n`) + text);
    this.#openLine = "";
  }

  clear(): void {
    this.device.write("\x1b[H\x1b[2J");
    this.#shown = NO_FRAME;
    this.#stranded = [];
    this.#openLine = "";
  }

  /**
   * Wipes the frame if the size has changed. A terminal that got narrower has rewrapped the frame's
   * rows, though some leave the cursor's row alone, and may have pushed the first off the screen.
   * The cursor's position tells of both. Those rows are wiped when a later resize brings them back.
   */
  async followResize(askPosition: () => Promise<Position | undefined>): Promise<void> {
    const { columns, rows } = this.device.size();
    if (columns === this.#size.columns && rows === this.#size.rows) return;
    const shown = this.#shown;
    const widths = [...this.#stranded, 0];
    for (const [index, row] of shown.rows.slice(0, shown.cursor.row).entries()) {
      widths[widths.length - 1] += row.columns;
      if (!this.#leavesWrapping(shown) || !runsOn(shown.rows, index, this.#size.columns)) {
        widths.push(0);
      }
    }
    const lead = widths.pop()! + shown.cursor.lead.columns;
    const at = widths.length > 0 || lead >= columns ? await askPosition() : undefined;
    // The answer may be about yet another size, as a window is dragged.
    if (this.device.size().columns !== columns) return await this.followResize(askPosition);
    if (lead >= columns && at && (at.column < columns - 1 || this.#leavesWrapping(shown))) {
      widths.push(lead - lead % columns);
    }
    this.#size = { columns, rows };
    if (this.#shown !== shown) return;
    const heightOf = (width: number): number => Math.max(1, Math.ceil(width / columns));
    const above = widths.reduce((sum, width) => sum + heightOf(width), 0);
    let hidden = at ? above - at.row : 0;
    this.#isHeldAtFoot = above + shown.rows.length - shown.cursor.row < rows;
    this.#stranded = widths.flatMap((width) => {
      const rowsLeft = hidden;
      hidden -= heightOf(width);
      return rowsLeft > 0 ? Math.min(width, rowsLeft * columns) : [];
    });
    this.device.write(eraseFrom(above));
    this.#shown = NO_FRAME;
  }

  #leavesWrapping({ rows }: Frame): boolean {
    return this.#isHeldAtFoot && this.#stranded.length > 0 &&
      !rows.some(({ text }) => /[\u0080-\uffff]/.test(text));
  }

  #replaceWith(text: string): void {
    this.device.write(eraseFrom(this.#shown.cursor.row) + text.replace(/\r?\n/g, "\r\n"));
    this.#stranded = [];
    this.#shown = NO_FRAME;
  }

  #openLineRows(): Row[] {
    if (!this.#openLine) return [];
    const { columns, rows: height } = this.#size;
    const rows = new RowBuilder(columns).addStyled(this.#openLine.replace(/\r$/, "")).endLine();
    return rows.slice(Math.max(0, rows.length - Math.floor(height / 2)));
  }
}

/** Whether a row runs on into the next, when the terminal does the wrapping. */
function runsOn(rows: Row[], index: number, columns: number): boolean {
  return rows[index].columns === columns && rows[index + 1]?.columns > 0;
}

/** What to write for a whole frame that the terminal wraps. */
function flowing({ rows, cursor: { row, lead } }: Frame, columns: number): string {
  const lines = rows.map(({ text }, at) => text + (runsOn(rows, at, columns) ? "" : "\r\n"));
  const across = lead.columns > 0 ? `\x1b[${lead.columns}C` : "";
  return `\x1b[?7h${lines.join("").slice(0, -1)}${up(rows.length - 1 - row)}${across}`;
}

/** What to write to turn one frame into another. */
function difference(old: Frame, next: Frame): string {
  let output = "";
  let at = old.cursor.row;
  const goTo = (row: number): void => {
    // Line feeds, unlike cursor moves, scroll at the foot of the screen.
    output += `\r${row < at ? up(at - row) : "\n".repeat(row - at)}`;
    at = row;
  };
  next.rows.forEach(({ text }, row) => {
    if (text === old.rows[row]?.text) return;
    goTo(row);
    output += ERASE_ROW + text;
  });
  if (old.rows.length > next.rows.length) {
    goTo(next.rows.length);
    output += "\x1b[J";
  }
  const { row, lead } = next.cursor;
  if (!output && row === at && lead.text === old.cursor.lead.text) return "";
  goTo(row);
  // Terminals disagree about the width of emoji, so the terminal itself measures such a lead.
  if (/[\u0080-\uffff]/.test(lead.text)) return output + lead.text;
  return lead.columns > 0 ? `${output}\x1b[${lead.columns}C` : output;
}

/** Erases from `rows` above the cursor to the foot of the screen, and leaves the cursor there. */
function eraseFrom(rows: number): string {
  // From the second column: tmux would copy a screen erased from its corner into the scrollback.
  return `\r${up(rows)}\x1b[C\x1b[J\r${ERASE_ROW}`;
}

function up(rows: number): string {
  return rows > 0 ? `\x1b[${rows}A` : "";
}
