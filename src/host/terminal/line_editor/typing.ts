import { previousCharacter } from "./boundaries.ts";
import type { Entry } from "./entry.ts";
import type { Key } from "./input/key_decoder.ts";

/** One level of indentation. */
export const INDENT = "  ";

/** Inserts typed text. A closing bracket that begins a line moves it out a level. */
export function typeText(entry: Entry, { text, inBurst }: Key): void {
  const { buffer, options } = entry;
  const before = buffer.lineBefore;
  // Code that is sent a line at a time brings its own indentation.
  const isIndented = inBurst || /^\s+\S/.test(text);
  if (isIndented && entry.previous?.kind === "indent") {
    return buffer.replace(buffer.lineStart, buffer.cursor, text, "typing");
  }
  if (!inBurst && options.indentFor && /^[)\]}]/.test(text) && /^ +$/.test(before)) {
    const inner = options.indentFor(buffer.text.slice(0, Math.max(0, buffer.lineStart - 1)));
    const kept = before.slice(0, inner > 0 ? Math.max(0, inner - INDENT.length) : undefined);
    return buffer.replace(buffer.lineStart, buffer.cursor, kept + text);
  }
  if (/^\s/.test(text) && /\S/.test(before.slice(-1))) buffer.closeGroup(); // Undo goes by words.
  buffer.insert(text, "typing");
}

/** Starts a new line, indented as the language asks. */
export function breakLine(entry: Entry): void {
  const { buffer, options } = entry;
  const { text, cursor } = buffer;
  const indent = " ".repeat(Math.max(0, options.indentFor?.(text.slice(0, cursor)) ?? 0));
  const rest = text.slice(cursor, buffer.lineEnd);
  const from = entry.previous?.kind === "indent" ? buffer.lineStart : cursor;
  const to = indent ? cursor + rest.length - rest.trimStart().length : cursor;
  const closesBlock = /^\s*[)\]}]/.test(rest);
  buffer.replace(from, to, `\n${closesBlock ? indent.slice(INDENT.length) : indent}`);
  entry.memo = { kind: "indent" };
}

/** Deletes a character, or a level of indentation. */
export function deleteBackward({ buffer }: Entry): void {
  const before = buffer.lineBefore;
  const from = /^ +$/.test(before)
    ? buffer.cursor - (before.length % INDENT.length || INDENT.length)
    : previousCharacter(buffer.text, buffer.cursor);
  buffer.replace(from, buffer.cursor, "", "delete");
}

/** Moves the cursor's line out a level. */
export function outdent({ buffer }: Entry): void {
  const { cursor, lineStart } = buffer;
  const level = buffer.text.slice(lineStart, lineStart + INDENT.length);
  const removed = /^(?:\t| *)/.exec(level)![0].length;
  buffer.replace(lineStart, lineStart + removed, "");
  buffer.moveTo(Math.max(lineStart, cursor - removed));
}
