import { escapeControls } from "./text.ts";
import { orUndefined, UserError } from "./errors.ts";

type Charset = "utf-8" | "utf-16le" | "utf-16be" | "windows-1252";

/** A character set, with `-bom` when the file starts with a byte order mark. */
export type Encoding = Charset | `${Charset}-bom`;

/** Text, and what is needed to get its bytes back. */
export interface DecodedText {
  text: string;
  encoding: Encoding;
  warning?: string;
}

const UTF8_MARK = [0xef, 0xbb, 0xbf];
const MARKS: Record<Charset, number[]> = {
  "utf-8": UTF8_MARK,
  "utf-16le": [0xff, 0xfe],
  "utf-16be": [0xfe, 0xff],
  // A UTF-8 file that an older editor has since added to.
  "windows-1252": UTF8_MARK,
};
const SAMPLE_SIZE = 8192;

/** Guesses the byte order of unmarked UTF-16 from where ASCII leaves its zeros. */
function guessUtf16(bytes: Uint8Array): Charset | undefined {
  const sample = bytes.subarray(0, SAMPLE_SIZE);
  if (bytes.length % 2 !== 0 || !sample.includes(0)) return undefined;
  const zeros = [0, 0];
  sample.forEach((byte, index) => zeros[index % 2] += Number(byte === 0));
  const most = Math.max(...zeros);
  if (most < sample.length / 10 || Math.min(...zeros) > most / 4) return undefined;
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}

// TextDecoder would replace a lone surrogate, and writing back would then change it.
function decodeUtf16(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const units = new Uint16Array(bytes.length >> 1).map((_, i) =>
    view.getUint16(i * 2, littleEndian)
  );
  let text = "";
  for (let at = 0; at < units.length; at += SAMPLE_SIZE) {
    text += String.fromCharCode(...units.subarray(at, at + SAMPLE_SIZE));
  }
  return text;
}

function looksBinary(text: string, charset: Charset): boolean {
  const sample = text.slice(0, SAMPLE_SIZE);
  if (charset === "windows-1252" && sample.includes("\0")) return true;
  // deno-lint-ignore no-control-regex
  const controls = sample.match(/[\0-\x08\x0e-\x1a\x1c-\x1f]/g)?.length ?? 0;
  return controls > 3 && controls > sample.length / 12;
}

/** Reads bytes as text, leaving line ends alone. `name` is how messages refer to the file. */
export function decodeText(bytes: Uint8Array, name = "the file"): DecodedText {
  const marked = (["utf-8", "utf-16le", "utf-16be"] as const)
    .find((charset) => MARKS[charset].every((byte, index) => bytes[index] === byte));
  const body = marked ? bytes.subarray(MARKS[marked].length) : bytes;
  let charset = marked ?? guessUtf16(bytes) ?? "utf-8";
  let text: string;
  if (charset !== "utf-8") {
    if (body.length % 2 !== 0) {
      throw new UserError(`Cannot read ${name}: it is UTF-16 but ends in half a character`);
    }
    text = decodeUtf16(body, charset === "utf-16le");
  } else {
    const utf8 = decodeUtf8(body);
    if (utf8 === undefined) charset = "windows-1252";
    text = utf8 ?? new TextDecoder(charset).decode(body);
  }
  if (looksBinary(text, charset)) {
    throw new UserError(`Cannot read ${name}: it holds binary data, not UTF-8 or UTF-16 text`);
  }
  const encoding: Encoding = marked ? `${charset}-bom` : charset;
  if (charset !== "windows-1252") return { text, encoding };
  return { text, encoding, warning: `${name} is not valid UTF-8, so it was read as Windows-1252` };
}

function refuse(char: string, charset: string): never {
  const code = char.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0");
  const advice = charset === "UTF-8" ? "write it as an escape" : "convert the file to UTF-8";
  throw new UserError(`${charset} has no "${escapeControls(char)}" (U+${code}); ${advice}`);
}

function encodeBody(text: string, charset: Charset): Uint8Array {
  if (charset === "utf-8") {
    if (!text.isWellFormed()) refuse(text.match(/\p{Cs}/u)![0], "UTF-8");
    return new TextEncoder().encode(text);
  }
  if (charset === "windows-1252") {
    const table = new TextDecoder(charset).decode(new Uint8Array(256).map((_, byte) => byte));
    const byteOf = new Map([...table].map((char, byte) => [char, byte]));
    return Uint8Array.from(text, (char) => byteOf.get(char) ?? refuse(char, "Windows-1252"));
  }
  const view = new DataView(new ArrayBuffer(text.length * 2));
  for (let i = 0; i < text.length; i++) {
    view.setUint16(i * 2, text.charCodeAt(i), charset === "utf-16le");
  }
  return new Uint8Array(view.buffer);
}

/** The encoding of a piece that goes after the start of a file. */
export function withoutMark(encoding: Encoding): Charset {
  return encoding.replace(/-bom$/, "") as Charset;
}

/** The exact inverse of {@link decodeText}. Refuses a character that the encoding lacks. */
export function encodeText(text: string, encoding: Encoding): Uint8Array {
  const charset = withoutMark(encoding);
  const body = encodeBody(text, charset);
  if (charset === encoding) return body;
  const bytes = new Uint8Array(MARKS[charset].length + body.length);
  bytes.set(MARKS[charset]);
  bytes.set(body, MARKS[charset].length);
  return bytes;
}

const strictDecoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

/** The text of some bytes, with any byte order mark, unless they are not valid UTF-8. */
export function decodeUtf8(bytes: Uint8Array): string | undefined {
  return orUndefined(() => strictDecoder.decode(bytes));
}

/**
 * Reads a program's output as UTF-8. A byte that is not part of a character becomes U+DC00 plus that
 * byte, as in Python, so that different output never gives the same text.
 */
export function decodeOutput(bytes: Uint8Array): string {
  let text = decodeUtf8(bytes);
  if (text !== undefined) return text;
  text = "";
  for (let at = 0; at < bytes.length;) {
    const byte = bytes[at], length = byte < 0xe0 ? 2 : byte < 0xf0 ? 3 : 4;
    const character = byte >= 0xc2 && (bytes[at + 1] & 0xc0) === 0x80 &&
      decodeUtf8(bytes.subarray(at, at + length));
    text += character || String.fromCharCode(byte < 0x80 ? byte : 0xdc00 + byte);
    at += character ? length : 1;
  }
  return text;
}
