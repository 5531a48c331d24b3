import { escapeCharacter } from "../../../shared/base/text.ts";

/** The column that saved values wrap at. */
export const LINE_WIDTH = 80;

/** Characters that cannot be seen, or that an editor, a terminal or a decoder might alter. */
const INVISIBLE = /(?! )[\p{Cc}\p{Cs}\p{Cf}\p{Z}\ufffd-\uffff\u115f\u1160\u2800\u3164\uffa0]/gu;
const NOT_ASCII = /[^ -~]/gu;

/** Escapes the characters that cannot safely stand in a file as they are, line ends included. */
export function escapeInvisible(text: string, asciiOnly = false): string {
  return text.replace(asciiOnly ? NOT_ASCII : INVISIBLE, escapeCharacter);
}

/** Whether a text needs no escapes for its unseen characters. */
export function isVisible(text: string, asciiOnly = false): boolean {
  return text.search(asciiOnly ? NOT_ASCII : INVISIBLE) < 0;
}

/** A double-quoted string, valid in JavaScript and in YAML. */
export function quote(text: string, asciiOnly = false): string {
  return `"${escapeInvisible(text.replace(/["\\]/g, "\\$&"), asciiOnly)}"`;
}

/** A string literal with the given quote mark. */
export function quoteLike(mark: string, value: string, asciiOnly = false): string {
  if (mark !== "'") return quote(value, asciiOnly);
  return `'${escapeInvisible(value.replace(/['\\]/g, "\\$&"), asciiOnly)}'`;
}

/** Escapes what has a meaning inside a template literal. */
export function escapeTemplate(text: string): string {
  return text.replace(/[\\`]|\$\{/g, "\\$&");
}

/** Joins pieces into lines, as many to a line as fit. */
export function wrap(pieces: string[], width: number): string[] {
  const lines = [""];
  for (const piece of pieces) {
    const line = lines.at(-1)!;
    if (line && line.length + piece.length > width) lines.push(piece);
    else lines[lines.length - 1] = line + piece;
  }
  return lines;
}

/** The same for short items, each with a comma after it. */
export function fillLines(items: string[], width: number): string[] {
  return wrap(items.map((item) => `${item}, `), width + 1).map((line) => line.slice(0, -1));
}
