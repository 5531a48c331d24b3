// What vi's operators and other changing commands do to the text.
import { lineEnd, lineStart, nextCharacter, previousCharacter } from "../boundaries.ts";
import type { Entry } from "../entry.ts";
import { breakLine, INDENT } from "../typing.ts";
import { firstNonBlank, motion, type Reach } from "./motions.ts";

const CASES: Record<string, (text: string) => string> = {
  "gu": (text) => text.toLowerCase(),
  "gU": (text) => text.toUpperCase(),
  "g~": (text) =>
    text.replace(/\p{L}/gu, (c) => c === c.toLowerCase() ? c.toUpperCase() : c.toLowerCase()),
};

/** Applies an operator to a stretch of the entry. */
export function operate({ buffer, memory }: Entry, operator: string, reach: Reach): void {
  const { text } = buffer;
  const isLines = reach.kind === "lines" || operator === "<" || operator === ">";
  const first = Math.min(reach.from, reach.to);
  let [from, to] = [first, Math.max(reach.from, reach.to)];
  if (isLines) [from, to] = [lineStart(text, from), lineEnd(text, to)];
  else if (reach.kind === "inclusive") to = nextCharacter(text, to);
  const taken = text.slice(from, to);
  if ("dcy".includes(operator) && (taken || isLines)) memory.vi.register = { text: taken, isLines };
  if (operator === "y") return buffer.moveTo(first);
  if (operator === "c") return buffer.replace(isLines ? firstNonBlank(text, from) : from, to, "");
  if (operator !== "d") {
    const shifted = operator === "<"
      ? taken.replace(/^(\t| {1,2})/gm, "")
      : taken.replace(/^(?=.)/gm, INDENT);
    buffer.replace(from, to, CASES[operator]?.(taken) ?? shifted);
  } else if (!isLines) buffer.replace(from, to, "");
  else if (to < text.length) buffer.replace(from, to + 1, "");
  else buffer.replace(Math.max(0, from - 1), to, "");
  buffer.moveTo(isLines ? firstNonBlank(buffer.text, Math.min(from, buffer.text.length)) : from);
}

function put({ buffer, memory }: Entry, isAfter: boolean, count: number): void {
  const { text = "", isLines = false } = memory.vi.register ?? {};
  if (isLines) {
    const at = isAfter ? buffer.lineEnd : buffer.lineStart;
    buffer.replace(at, at, (isAfter ? `\n${text}` : `${text}\n`).repeat(count));
    return buffer.moveTo(firstNonBlank(buffer.text, at + Number(isAfter)));
  }
  if (!text) return;
  if (isAfter) buffer.moveTo(motion(buffer.text, buffer.cursor, "l")!.to);
  buffer.insert(text.repeat(count));
  buffer.moveTo(previousCharacter(buffer.text, buffer.cursor));
}

/** Carries out a changing command that takes no motion. Returns whether it was one, and could act. */
export function change(entry: Entry, name: string, count: number): boolean {
  const { buffer } = entry;
  const { text, cursor } = buffer;
  const ahead = (steps: number): number => motion(text, cursor, "l", steps)!.to;
  if (name === "p" || name === "P") put(entry, name === "p", count);
  else if (name === "~") {
    buffer.replace(cursor, ahead(count), CASES["g~"](text.slice(cursor, ahead(count))));
  } else if (name[0] === "r") {
    if (ahead(count - 1) === buffer.lineEnd) return false;
    buffer.replace(cursor, ahead(count), name.slice(1).repeat(count));
    buffer.moveTo(previousCharacter(buffer.text, buffer.cursor));
  } else if (name === "J") {
    let left = Math.max(1, count - 1);
    while (left-- > 0 && buffer.lineEnd < buffer.text.length) {
      const at = buffer.lineEnd;
      buffer.replace(at, firstNonBlank(buffer.text, at + 1), " ");
      buffer.moveTo(at);
    }
  } else if (name === "a") buffer.moveTo(ahead(1));
  else if (name === "A") buffer.moveTo(buffer.lineEnd);
  else if (name === "I") buffer.moveTo(firstNonBlank(text, cursor));
  else if (name === "o") {
    buffer.moveTo(buffer.lineEnd);
    breakLine(entry);
  } else if (name === "O") {
    const at = firstNonBlank(text, cursor);
    buffer.replace(at, at, `\n${text.slice(buffer.lineStart, at)}`);
    buffer.moveTo(at);
  } else return name === "i" || name === "R";
  return true;
}
