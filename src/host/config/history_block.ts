import { orUndefined } from "../../shared/base/errors.ts";
import { unicodeEscape } from "../../shared/base/text.ts";

/** The line above the entries. */
export const HISTORY_MARKER = "// --- irt history (set historyFile to keep it elsewhere) ---";

const ENTRY_PREFIX = "//| ";

// Beyond JSON's own escapes: what could end a comment or a template that the user left open, what
// tools read as a directive, and all but ASCII, so that no encoding lacks it and no tear splits it.
const ACTIVE = /[^ -~]|[`@]|(?<=\$)\{|(?<=[*/])\/|(?<=\/)\*|<(?=reference)|(?<=source\w{0,7}URL)=/g;

/** One line of history, and where it lies in the text, line end included. */
export interface HistoryLine {
  start: number;
  end: number;
  /** Missing for a marker, and for a line that was cut short. */
  entry?: string;
  isMarker: boolean;
}

/** The history in a file. */
export interface HistoryBlock {
  lines: HistoryLine[];
  entries: string[];
  /** Where the history that ends the file starts; the text's length if the user's text ends it. */
  tailStart: number;
  /** Whether the text ends with half of a `//`, the only partial write that is not a comment. */
  endsInSlash: boolean;
}

/** An entry as a comment line that is inert wherever it stands. */
export function entryLine(entry: string): string {
  const escape = (char: string): string => char === "/" ? "\\/" : unicodeEscape(char);
  return ENTRY_PREFIX + JSON.stringify(entry).replace(ACTIVE, escape);
}

/** Finds the history lines: markers, and entry lines anywhere below the first marker. */
export function readHistoryBlock(text: string): HistoryBlock {
  const lines: HistoryLine[] = [];
  let tailStart: number | undefined;
  let endsInSlash = false;
  for (const { 0: whole, 1: line, index: start } of text.matchAll(/([^\r\n]+)(?:\r\n?|\n|$)/g)) {
    const end = start + whole.length;
    const isMarker = line === HISTORY_MARKER;
    if (!isMarker && lines.length === 0) continue;
    const isEntry = line.startsWith(`${ENTRY_PREFIX}"`);
    const isStub = tailStart !== undefined && whole === line && `${ENTRY_PREFIX}"`.startsWith(line);
    if (isMarker || isEntry || isStub) {
      const parse = (): string => JSON.parse(line.slice(ENTRY_PREFIX.length));
      lines.push({ start, end, isMarker, entry: isEntry ? orUndefined(parse) : undefined });
      if (isMarker) tailStart ??= start;
      endsInSlash = line === "/";
    } else if (line.trim() !== "") {
      tailStart = undefined;
    }
  }
  const entries = lines.flatMap(({ entry }) => entry ?? []);
  return { lines, entries, tailStart: tailStart ?? text.length, endsInSlash };
}

/** What to put at the end of `text` to add entries. */
export function historyAddition(
  text: string,
  entries: string[],
  eol: string,
  hasTail: boolean,
): string {
  const lines = entries.map(entryLine);
  if (!hasTail) lines.unshift(HISTORY_MARKER);
  if (!hasTail && text !== "") lines.unshift("");
  if (text !== "" && !text.endsWith("\n") && !text.endsWith("\r")) lines.unshift("");
  return lines.join(eol) + eol;
}

/** Removes all but the newest entries that fit both limits. It only ever deletes history lines. */
export function trimHistory(text: string, limits: { entries: number; length: number }): string {
  const { lines, tailStart } = readHistoryBlock(text);
  // What stands between two backticks may be the user's own string that looks like history.
  const [firstTick, lastTick] = [text.indexOf("`"), text.lastIndexOf("`")];
  const pieces: string[] = [];
  let { entries, length } = limits;
  let keepUntil = text.length;
  for (const { start, end, entry, isMarker } of lines.toReversed()) {
    if (entry !== undefined) [entries, length] = [entries - 1, length - (end - start)];
    const fits = entries >= 0 && length >= 0;
    const mayBeQuoted = start < tailStart && firstTick < start && start < lastTick;
    // A torn line goes only from the tail: above it, the user's text may have been joined to it.
    if (isMarker || mayBeQuoted || (entry === undefined ? start < tailStart : fits)) continue;
    pieces.push(text.slice(end, keepUntil));
    keepUntil = start;
  }
  return text.slice(0, keepUntil) + pieces.reverse().join("");
}
