import { escapeControls } from "../../../../shared/base/text.ts";
import { graphemesOf } from "../boundaries.ts";

const TAB_COLUMNS = 4;
const CACHE_LIMIT = 20_000;
// Runs of ASCII, less a last character that a following mark would join, and runs of anything else.
const RUNS = /([ -~]+(?![\u0300-\uffff]))|[ -~]?[^ -~]+/g;

/** A piece of text as it is drawn. */
export interface Glyph {
  shown: string;
  columns: number;
  /** The code units of the text that it stands for. */
  length: number;
  /** Each character of `shown` is one column, so it may be split anywhere. */
  isAscii: boolean;
}

const glyphs = new Map<string, Glyph>();
let measure: ((text: string) => number) | undefined;
let loading: Promise<void> | undefined;

/**
 * The width tables load on the first character that needs them, and widths are estimates until
 * then. While they load, this is a promise of the moment to draw again.
 */
export function pendingWidths(): Promise<void> | undefined {
  return measure ? undefined : loading;
}

/** Splits one line into what is drawn. Control characters are spelled out, and tabs are spaces. */
export function* glyphsOf(text: string): Generator<Glyph> {
  for (const [run, ascii] of text.matchAll(RUNS)) {
    if (ascii) yield asciiGlyph(run, run.length);
    else if (run === "\t") yield glyphOf(run);
    else for (const { segment } of graphemesOf(run)) yield glyphOf(segment);
  }
}

/** The columns to allow for one line. */
export function columnsOf(text: string): number {
  let columns = 0;
  for (const glyph of glyphsOf(text)) columns += glyph.columns;
  return columns;
}

/** The length of the longest start of a line that fits in `column` columns. */
export function offsetAtColumn(text: string, column: number): number {
  let offset = 0;
  for (const { columns, length, shown } of glyphsOf(text)) {
    if (columns > column) {
      return offset + (columns === length && /^[ -~]+$/.test(shown) ? column : 0);
    }
    column -= columns;
    offset += length;
  }
  return offset;
}

function glyphOf(grapheme: string): Glyph {
  if (glyphs.size > CACHE_LIMIT) glyphs.clear();
  return glyphs.getOrInsertComputed(grapheme, () => makeGlyph(grapheme));
}

function makeGlyph(grapheme: string): Glyph {
  const shown = grapheme === "\t" ? " ".repeat(TAB_COLUMNS) : escapeControls(grapheme);
  if (/^[ -~]+$/.test(shown)) return asciiGlyph(shown, grapheme.length);
  // Some terminals draw a joined emoji as its parts, so there must be room for either form.
  const parts = [...shown].reduce((sum, char) => sum + widthOf(char), 0);
  const columns = shown.length === 1 ? parts : Math.max(parts, widthOf(shown));
  return { shown, columns, length: grapheme.length, isAscii: false };
}

function asciiGlyph(shown: string, length: number): Glyph {
  return { shown, columns: shown.length, length, isAscii: true };
}

function widthOf(text: string): number {
  if (text.length === 1 && text < "\u0300") return 1;
  if (measure) return measure(text);
  loading ??= import("../../report/text_width.ts").then(({ textWidth }) => {
    measure = textWidth;
    glyphs.clear();
  });
  return text < "\u1100" ? 1 : 2;
}
