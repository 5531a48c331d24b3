/** How many characters two texts have in common at their start. */
export function commonPrefixLength(first: string, second: string): number {
  let length = 0;
  while (length < first.length && first[length] === second[length]) length++;
  return length;
}

/** The match of a sticky pattern at an offset. */
export function matchAt(pattern: RegExp, text: string, offset: number): RegExpExecArray | null {
  pattern.lastIndex = offset;
  return pattern.exec(text);
}

/** A UTF-16 code unit as `\uXXXX`. */
export function unicodeEscape(char: string): string {
  return `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

const NAMED: Record<string, string> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

// Control characters, line separators, bidirectional overrides and lone surrogates.
const UNSAFE = /[\p{Cc}\p{Cs}\u2028\u2029\u202a-\u202e\u2066-\u2069\ufffe\uffff]/gu;

/** The escape of one character, which JavaScript and YAML read alike. */
export function escapeCharacter(char: string): string {
  if (Object.hasOwn(NAMED, char)) return NAMED[char];
  return char.split("").map((unit) => {
    const hex = unit.charCodeAt(0).toString(16);
    return hex.length <= 2 ? `\\x${hex.padStart(2, "0")}` : `\\u${hex.padStart(4, "0")}`;
  }).join("");
}

/** Spells out what could steer a terminal or break a report. `keep` lists characters to spare. */
export function escapeControls(text: string, keep = ""): string {
  return text.replace(UNSAFE, (char) => keep.includes(char) ? char : escapeCharacter(char));
}

// deno-lint-ignore no-control-regex
const COLOR = /\x1b\[[\d;]*m/g;

/** The text without a terminal's colour codes. */
export function stripColors(text: string): string {
  return text.replace(COLOR, "");
}

/** A pattern for just this text. Unlike `RegExp.escape`, it is readable, and keeps `<secret:…>`. */
export function escapeRegExp(text: string): string {
  return text.replace(/<secret:[^>]*>|[$()*+./?[\\\]^{|}]|[\p{Cc}\u2028\u2029]/gu, (found) => {
    if (found.length > 1) return found;
    if (/[!-~]/.test(found)) return `\\${found}`;
    return found === "\n" ? "\\n" : unicodeEscape(found);
  });
}

/** A number with its noun: `1 step`, `2 steps`. */
export function countOf(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** Text from a file or a value as it can safely be printed, with its lines and tabs. */
export function printable(text: string): string {
  return escapeControls(text.replaceAll("\r\n", "\n"), "\n\t");
}
