// deno-lint-ignore-file no-control-regex
import { matchAt } from "../../../../shared/base/text.ts";

/** A key press, a run of typed text, a paste, or the terminal's report of its cursor. */
export interface Key {
  /** `"text"`, `"paste"`, `"position"`, or a name such as `"enter"` or `"ctrl-alt-left"`. */
  name: string;
  /** The characters of text or a paste; the `row;column` of a position, counted from 1. */
  text: string;
  /** It came in a block that nobody could have typed by hand: a paste without brackets. */
  inBurst?: boolean;
  /** For Alt with a character, that character. To vi they are two keys: Esc, and then it. */
  afterEscape?: string;
}

const ESC = "\x1b";
const PASTE_START = "\x1b[200~";
const PASTE_END = "\x1b[201~";
/** A chunk this long may be only the first part of what the terminal has to send. */
const LONG_CHUNK = 512;

const TEXT = /[^\x00-\x1f\x7f]+/y;
// The Linux console's function keys, CSI (rxvt ends some with `$`), and SS3.
const SEQUENCE = /\x1b(?:\[\[[A-E]|\[(\d+(?=\$)|[0-?]*)(\$|[ -/]*[@-~])|O([\d;]*)([@-~]))/y;
const UNFINISHED = /\x1b{1,2}(?:\[\[|\[[0-?]{0,64}[ -#%-/]{0,4}|O[\d;]{0,8})?$/y;

const CONTROLS: Record<string, string> = {
  "\r": "enter",
  "\n": "enter",
  "\t": "tab",
  "\b": "backspace",
  "\x7f": "backspace",
  "\x1b": "escape",
};
const BY_LETTER: Record<string, string> = {
  A: "up",
  B: "down",
  C: "right",
  D: "left",
  F: "end",
  H: "home",
  Z: "shift-tab",
};
const BY_NUMBER: Record<string, string> = {
  1: "home",
  3: "delete",
  4: "end",
  5: "page-up",
  6: "page-down",
  7: "home",
  8: "end",
};

/** Turns a terminal's bytes into keys, however they are split into chunks. */
export class KeyDecoder {
  readonly #utf8 = new TextDecoder();
  #unread = "";
  #pasted: string[] | undefined;
  #wasLong = false;
  #endedWithReturn = false;

  /** Whether it holds an Esc that may be a key of its own or the start of a sequence. */
  get isUndecided(): boolean {
    return this.#unread !== "" && !this.#pasted;
  }

  /** The keys that these bytes complete. */
  push(bytes: Uint8Array): Key[] {
    const chunk = this.#utf8.decode(bytes, { stream: true });
    // Ctrl-C cancels a paste whose end marker never arrives.
    if (this.#pasted && chunk === "\x03") [this.#pasted, this.#unread] = [undefined, ""];
    const continuesBurst = this.#wasLong && chunk.length > 1;
    const splitsLineEnd = this.#wasLong && this.#endedWithReturn && chunk.startsWith("\n");
    this.#unread += splitsLineEnd && !this.#pasted ? chunk.slice(1) : chunk;
    const keys = this.#decode(false);
    this.#wasLong = bytes.length >= LONG_CHUNK && !this.#pasted && keys.at(-1)?.name !== "paste";
    this.#endedWithReturn = chunk.endsWith("\r");
    const isBurst = this.#wasLong || continuesBurst || /[\r\n\t][^\x00-\x1f\x7f]/.test(chunk);
    if (isBurst && !chunk.includes(ESC)) keys.forEach((key) => key.inBurst = true);
    return keys;
  }

  /** Takes an unfinished sequence as it stands, for when no more of it has come. */
  flush(): Key[] {
    return this.#decode(true);
  }

  #decode(isFinal: boolean): Key[] {
    const input = this.#unread;
    const keys: Key[] = [];
    let at = 0;
    while (at < input.length) {
      if (this.#pasted) {
        const end = input.indexOf(PASTE_END, at);
        // Without the end mark, hold back enough for one that is split over two chunks.
        const stop = end >= 0 ? end : Math.max(at, input.length - PASTE_END.length + 1);
        this.#pasted.push(input.slice(at, stop));
        at = stop;
        if (end < 0) break;
        keys.push({ name: "paste", text: this.#pasted.join("").replace(/\r\n?/g, "\n") });
        this.#pasted = undefined;
        at += PASTE_END.length;
      } else if (input.startsWith(PASTE_START, at)) {
        this.#pasted = [];
        at += PASTE_START.length;
      } else if (!isFinal && matchAt(UNFINISHED, input, at)) {
        break;
      } else {
        const [key, length] = keyAt(input, at);
        keys.push(key);
        at += length;
      }
    }
    this.#unread = input.slice(at);
    return keys;
  }
}

/** The key that starts at `at`, and its length. */
function keyAt(input: string, at: number): [Key, number] {
  const text = matchAt(TEXT, input, at)?.[0];
  if (text) return [{ name: "text", text }, text.length];
  if (input.startsWith("\r\n", at)) return [named("enter"), 2];
  if (input[at] !== ESC || at + 1 === input.length) return [named(nameOf(input[at])), 1];

  const sequence = matchAt(SEQUENCE, input, at);
  if (sequence) return [keyOfSequence(sequence), sequence[0].length];
  if (input[at + 1] === ESC) {
    // Some terminals send Alt with an arrow as Esc and then the arrow.
    const inner = input.startsWith(PASTE_START, at + 1) ? null : matchAt(SEQUENCE, input, at + 1);
    if (!inner) return [named("escape"), 1];
    return [named(`alt-${keyOfSequence(inner).name}`), inner[0].length + 1];
  }
  const char = String.fromCodePoint(input.codePointAt(at + 1)!);
  return [{ ...named(`alt-${nameOf(char)}`), afterEscape: char }, char.length + 1];
}

function keyOfSequence(match: RegExpExecArray): Key {
  const [first, second, third] = (match[1] ?? match[3] ?? "").split(";");
  const final = match[2] ?? match[4] ?? "";
  if (final === "R" && second) return { name: "position", text: `${first};${second}` };
  if (match[4] === "M") return named("enter"); // On the keypad.
  if (/^[a-d]$/.test(final)) { // rxvt's arrows, with Ctrl or Shift.
    return named((match[4] ? "ctrl-" : "shift-") + BY_LETTER[final.toUpperCase()]);
  }
  const code = final === "u" ? first : final === "~" && first === "27" ? third : undefined;
  let base: string | undefined;
  if (code) base = Number(code) < 0x80 ? nameOf(String.fromCharCode(Number(code))) : undefined;
  else base = "~^$".includes(final) ? BY_NUMBER[first] : BY_LETTER[final];
  if (!base) return named("unknown");
  const held = final === "^" ? 4 : Math.max(0, Number(second || 1) - 1);
  const prefix = (held & 4 ? "ctrl-" : "") + (held & 10 ? "alt-" : "") + (held & 1 ? "shift-" : "");
  return named(prefix + base);
}

/** The name of the key that sends a character. */
export function nameOf(char: string): string {
  const code = char.charCodeAt(0);
  const name = code < 0x20 ? `ctrl-${String.fromCharCode(code + 0x40)}` : char;
  return CONTROLS[char] ?? name.toLowerCase();
}

/** A key that types no text. */
export function named(name: string): Key {
  return { name, text: "" };
}
