/** The column that saved values wrap at. */
export const LINE_WIDTH = 80;

/** Characters that cannot be seen, or that an editor, a terminal or a decoder might alter. */
const INVISIBLE = /(?! )[\p{Cc}\p{Cs}\p{Cf}\p{Z}\ufffd-\uffff\u115f\u1160\u2800\u3164\uffa0]/gu;
const NOT_ASCII = /[^ -~]/gu;
const NAMED: Record<string, string> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

/** The escape of one character, which JavaScript and YAML read alike. */
function escapeCharacter(char: string): string {
  if (Object.hasOwn(NAMED, char)) return NAMED[char];
  return char.split("").map((unit) => {
    const hex = unit.charCodeAt(0).toString(16);
    return hex.length <= 2 ? `\\x${hex.padStart(2, "0")}` : `\\u${hex.padStart(4, "0")}`;
  }).join("");
}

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
  return mark === "'"
    ? `'${escapeInvisible(value.replace(/['\\]/g, "\\$&"), asciiOnly)}'`
    : quote(value, asciiOnly);
}

/** Escapes what has a meaning inside a template literal. */
export function escapeTemplate(text: string): string {
  return text.replace(/[\\`]|\$\{/g, "\\$&");
}

/** Joins short items with commas, as many to a line as fit. */
export function fillLines(items: string[], width: number): string[] {
  const lines: string[] = [];
  let line = "";
  for (const item of items) {
    if (line && line.length + item.length + 2 > width) {
      lines.push(line);
      line = "";
    }
    line += line ? ` ${item},` : `${item},`;
  }
  return [...lines, line];
}
