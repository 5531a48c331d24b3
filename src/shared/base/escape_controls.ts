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
