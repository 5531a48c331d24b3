import {
  lineEnd,
  lineStart,
  nextCharacter,
  nextWord,
  previousBigWord,
  previousCharacter,
  previousWord,
} from "./boundaries.ts";
import type { Entry } from "./entry.ts";
import { columnsOf, offsetAtColumn } from "./layout/glyphs.ts";
import { HistorySearch } from "./history_search.ts";
import { HistoryWalk } from "./history_walk.ts";
import { breakLine, deleteBackward, INDENT, outdent } from "./typing.ts";

/** What an action needs from the editor, beyond a change to the entry. */
export type Request = "submit" | "interrupt" | "eof" | "complete" | "clear-screen" | "suspend";

/** Everything that a key can do to an entry, by name. */
export const ACTIONS = {
  "backward-char": ({ buffer }) => buffer.moveTo(previousCharacter(buffer.text, buffer.cursor)),
  "forward-char": (entry) => forward(entry, nextCharacter),
  "backward-word": ({ buffer }) => buffer.moveTo(previousWord(buffer.text, buffer.cursor)),
  "forward-word": (entry) => forward(entry, nextWord, (rest) => rest.slice(0, nextWord(rest, 0))),
  "line-start": ({ buffer }) => buffer.moveTo(buffer.lineStart),
  "line-end": (entry) => forward(entry, lineEnd),
  "entry-start": ({ buffer }) => buffer.moveTo(0),
  "entry-end": ({ buffer }) => buffer.moveTo(buffer.text.length),
  "up": (entry) => moveVertically(entry, -1),
  "down": (entry) => moveVertically(entry, 1),

  "older-entry": (entry) => recall(entry, 1),
  "newer-entry": (entry) => recall(entry, -1),
  "search-backward": (entry) => startSearch(entry, true),
  "search-forward": (entry) => startSearch(entry, false),
  "insert-last-word": insertLastWord,

  "delete-backward": deleteBackward,
  "delete-forward": deleteForward,
  "delete-or-eof": (entry) => entry.buffer.text ? deleteForward(entry) : "eof",
  "kill-word": (entry) => kill(entry, nextWord),
  "kill-word-backward": (entry) => kill(entry, previousWord),
  "kill-big-word-backward": (entry) => kill(entry, previousBigWord),
  "kill-line": (entry) => kill(entry, (text, at) => Math.max(lineEnd(text, at), at + 1)),
  "kill-line-backward": (entry) => kill(entry, (text, at) => Math.min(lineStart(text, at), at - 1)),
  "yank": (entry) => yank(entry, entry.buffer.cursor),
  "yank-older": yankOlder,

  "transpose-chars": transposeCharacters,
  "transpose-words": transposeWords,
  "upcase-word": (entry) => changeWord(entry, (word) => word.toUpperCase()),
  "downcase-word": (entry) => changeWord(entry, (word) => word.toLowerCase()),
  "capitalize-word": (entry) =>
    changeWord(entry, (word) => word.toLowerCase().replace(/\p{L}/u, (char) => char.toUpperCase())),
  "undo": ({ buffer }) => buffer.undo(),
  "redo": ({ buffer }) => buffer.redo(),

  "indent-or-complete": ({ buffer }) =>
    buffer.lineBefore.trim() ? "complete" : buffer.insert(INDENT),
  "outdent": outdent,
  "break-line": breakLine,
  "accept": (entry) => isReady(entry) ? "submit" : breakLine(entry),
  "interrupt": () => "interrupt",
  "clear-screen": () => "clear-screen",
  "suspend": () => "suspend",
} satisfies Record<string, (entry: Entry) => Request | void>;

/** The name of an action. */
export type ActionName = keyof typeof ACTIONS;

/** Finds an offset from the cursor's. */
type Motion = (text: string, at: number) => number;

/** Whether Enter should submit: the entry is complete, and the user is not editing its middle. */
export function isReady({ buffer, options, previous }: Entry): boolean {
  const isOnLastLine = !buffer.text.slice(buffer.lineEnd).trim();
  return (isOnLastLine || previous?.kind === "recall") && options.isComplete(buffer.text);
}

/** Moves forward, or at the end takes a part of the suggestion. */
function forward(entry: Entry, motion: Motion, part = (rest: string): string => rest): void {
  const { buffer, suggestion } = entry;
  if (suggestion) buffer.insert(part(suggestion));
  else buffer.moveTo(motion(buffer.text, buffer.cursor));
}

function moveVertically(entry: Entry, direction: 1 | -1): void {
  const { buffer, previous } = entry;
  const { text } = buffer;
  const inside = direction < 0 ? buffer.lineStart - 1 : buffer.lineEnd + 1;
  if (inside < 0 || inside > text.length) return recall(entry, -direction);
  const column = previous?.kind === "vertical" ? previous.column : columnsOf(buffer.lineBefore);
  const start = lineStart(text, inside);
  buffer.moveTo(start + offsetAtColumn(text.slice(start, lineEnd(text, inside)), column));
  entry.memo = { kind: "vertical", column };
}

function recall(entry: Entry, steps: number): void {
  const { buffer } = entry;
  if (entry.walk?.current !== buffer.text) {
    entry.walk = new HistoryWalk(entry.options.history, buffer.text);
  }
  if (!entry.walk.move(steps)) return;
  buffer.replace(0, buffer.text.length, entry.walk.current, "recall");
  entry.memo = { kind: "recall" };
}

function startSearch(entry: Entry, isBackward: boolean): void {
  entry.search = new HistorySearch(entry.options.history, isBackward);
}

function insertLastWord(entry: Entry): void {
  const { buffer, previous } = entry;
  const { from, age } = previous?.kind === "last-word" ? previous : { from: buffer.cursor, age: 0 };
  const old = entry.options.history.at(-age - 1)?.trimEnd();
  if (old) buffer.replace(from, buffer.cursor, old.slice(previousBigWord(old, old.length)));
  entry.memo = { kind: "last-word", from, age: age + 1 };
}

function deleteForward({ buffer }: Entry): void {
  buffer.replace(buffer.cursor, nextCharacter(buffer.text, buffer.cursor), "", "delete");
}

function kill(entry: Entry, motion: Motion): void {
  const { buffer, memory: { kills } } = entry;
  const target = Math.max(0, motion(buffer.text, buffer.cursor));
  const [from, to] = [Math.min(target, buffer.cursor), Math.max(target, buffer.cursor)];
  const text = buffer.text.slice(from, to);
  if (entry.previous?.kind === "kill") kills.extend(text, from === target ? "before" : "after");
  else if (text) kills.add(text);
  else return;
  buffer.replace(from, to, "");
  entry.memo = { kind: "kill" };
}

function yank(entry: Entry, from: number): void {
  entry.buffer.replace(from, entry.buffer.cursor, entry.memory.kills.current);
  entry.memo = { kind: "yank", from };
}

function yankOlder(entry: Entry): void {
  if (entry.previous?.kind !== "yank") return;
  entry.memory.kills.rotate();
  yank(entry, entry.previous.from);
}

function transposeCharacters({ buffer }: Entry): void {
  const { text, cursor } = buffer;
  const middle = cursor === buffer.lineEnd ? previousCharacter(text, cursor) : cursor;
  if (middle <= buffer.lineStart) return;
  const [from, to] = [previousCharacter(text, middle), nextCharacter(text, middle)];
  buffer.replace(from, to, text.slice(middle, to) + text.slice(from, middle));
}

function transposeWords({ buffer }: Entry): void {
  const { text } = buffer;
  const secondStart = previousWord(text, nextWord(text, buffer.cursor));
  const firstStart = previousWord(text, secondStart);
  const [firstEnd, secondEnd] = [nextWord(text, firstStart), nextWord(text, secondStart)];
  if (firstEnd > secondStart) return;
  const swapped = text.slice(secondStart, secondEnd) + text.slice(firstEnd, secondStart) +
    text.slice(firstStart, firstEnd);
  buffer.replace(firstStart, secondEnd, swapped);
}

function changeWord({ buffer }: Entry, change: (word: string) => string): void {
  const end = nextWord(buffer.text, buffer.cursor);
  buffer.replace(buffer.cursor, end, change(buffer.text.slice(buffer.cursor, end)));
}
