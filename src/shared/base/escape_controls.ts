const NAMED: Record<string, string> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

// Control characters, line separators, bidirectional overrides and lone surrogates.
const UNSAFE = /[\p{Cc}\p{Cs}\u2028\u2029\u202a-\u202e\u2066-\u2069\ufffe\uffff]/gu;

/** Spells out what could steer a terminal or break a report. `keep` lists characters to spare. */
export function escapeControls(text: string, keep = ""): string {
  return text.replace(UNSAFE, (char) => {
    if (keep.includes(char)) return char;
    const code = char.charCodeAt(0);
    const hex = code.toString(16);
    return NAMED[char] ?? (code < 0x100 ? `\\x${hex.padStart(2, "0")}` : `\\u${hex}`);
  });
}

// deno-lint-ignore no-control-regex
const COLOR = /\x1b\[[\d;]*m/g;

/** The text without a terminal's colour codes. */
export function stripColors(text: string): string {
  return text.replace(COLOR, "");
}
