import { isVisible, LINE_WIDTH, quote, wrap } from "./quote.ts";

const PLAIN_START = /^(?:[\p{L}_$/(]|\d.*[:T])/u;
const NOT_PLAIN = /[:\s]$|: | #|^(?:null|true|false|yes|no|on|off|[\d:]+)$/i;
const MIN_WIDTH = 30;

/** A string on one line: bare where YAML reads it back as that string, and otherwise quoted. */
export function inlineString(text: string, asciiOnly: boolean): string {
  const isPlain = PLAIN_START.test(text) && !NOT_PLAIN.test(text) && isVisible(text, asciiOnly);
  return isPlain ? text : quote(text, asciiOnly);
}

/** A string as what follows its key (`head`), and the lines below that, yet to be indented. */
export interface StringLayout {
  head: string;
  body: string[];
}

/** Lays out a string so that it stays readable. `room` is the width left beside its key. */
export function layOutString(
  text: string,
  room: number,
  indent: number,
  asciiOnly: boolean,
): StringLayout {
  const width = Math.max(MIN_WIDTH, LINE_WIDTH - indent);
  const isClean = (line: string): boolean => isVisible(line, asciiOnly) && !line.endsWith(" ");
  if (text.includes("\n") && /^[^ \n]/.test(text) && !text.endsWith("\n\n")) {
    const block = blockOf(text);
    if (block.body.every(isClean)) return block;
  }
  const inline = inlineString(text, asciiOnly);
  const isMultiline = /[^\n]\n+[^\n]/.test(text);
  if (inline.length <= Math.max(room, MIN_WIDTH) && !isMultiline) return { head: inline, body: [] };
  if (isClean(text) && /^\S+ /.test(text) && !text.includes("  ")) {
    return { head: ">-", body: wrap(text.split(/(?<= )/), width + 1).map((l) => l.trimEnd()) };
  }
  if (!isMultiline && inline.length <= width) return { head: "", body: [inline] };
  // Inside quotes, a backslash at the end of a line joins it to the next.
  const piece = new RegExp(`(?:\\\\(?:u.{4}|x..|.)|.){1,${width - 8}}`, "gu");
  const pieces = text.split(/(?<=\n)/).flatMap((line) =>
    quote(line, asciiOnly).slice(1, -1).match(piece)!.flatMap((part) =>
      part.length <= width - 8 ? part : wrap(part.match(/\\(?:u.{4}|x..|.)|./gu)!, width - 8)
    )
  );
  const body = pieces.map((piece, at) => {
    const start = at === 0 ? '"' : piece.startsWith(" ") ? "\\" : "";
    return start + piece + (at === pieces.length - 1 ? '"' : "\\");
  });
  return { head: "", body };
}

/** A multi-line string as a literal block, whether or not YAML would read it back. */
export function blockOf(text: string): StringLayout {
  if (!text.endsWith("\n")) return { head: "|-", body: text.split("\n") };
  return { head: "|", body: text.slice(0, -1).split("\n") };
}
