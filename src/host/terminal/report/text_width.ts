// string-width takes tens of milliseconds to load, so nothing on the start-up path may import this
// module statically.
import stringWidth from "npm:string-width@9.0.0";

const ELLIPSIS = "…";
// deno-lint-ignore no-control-regex
const COLOR_CODE = /(\x1b\[[0-9;:]*m)/;

/** The terminal columns that one line of text takes. Colour codes take none. */
export const textWidth: (text: string) => number = stringWidth;

/**
 * Shortens one line to at most `columns`, the last of them an ellipsis. Text that fits is returned
 * as it is. No grapheme is split, and colour codes are kept so that they stay balanced.
 */
export function truncateToWidth(text: string, columns: number): string {
  if (textWidth(text) <= columns) return text;
  if (columns < 1) return "";
  const segmenter = new Intl.Segmenter();
  let room = columns - 1;
  let isCut = false;
  const shorten = (plain: string): string => {
    if (isCut) return "";
    for (const { segment, index } of segmenter.segment(plain)) {
      room -= textWidth(segment);
      isCut = room < 0;
      if (isCut) return plain.slice(0, index) + ELLIPSIS;
    }
    return plain;
  };
  return text.split(COLOR_CODE).map((part, index) => index % 2 ? part : shorten(part)).join("");
}
