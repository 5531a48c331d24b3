// Reads vi's commands, and moves between its modes. Other keys act as they always do.
import { ACTIONS } from "../actions.ts";
import { graphemesOf, lineEnd, previousCharacter } from "../boundaries.ts";
import type { Entry } from "../entry.ts";
import { HistorySearch } from "../history_search.ts";
import { change, operate } from "./changes.ts";
import { motion, type Reach, textObject, wordsToChange } from "./motions.ts";
import type { ViCommand, ViState } from "./state.ts";

const MAX_COUNT = 9999;
const COUNT = "([1-9]\\d*)?";
const OPERATOR = "[dcy<>]|g[uU~]";
const COMMAND = new RegExp(`^${COUNT}(?:(${OPERATOR})${COUNT})?(.*)$`, "s");

/** Commands that are short for an operator and a motion. */
const SHORTHANDS: Record<string, [operator: string, name: string]> = {
  x: ["d", "l"],
  X: ["d", "h"],
  s: ["c", "l"],
  S: ["c", "_"],
  D: ["d", "$"],
  C: ["c", "$"],
  Y: ["y", "_"],
};
const REVERSED: Record<string, string> = { f: "F", F: "f", t: "T", T: "t" };

/** The command that these keys spell, unless more must follow. */
function parse(keys: string): ViCommand | undefined {
  const [, first, operator, second, name] = COMMAND.exec(keys)!;
  if (/^[fFtTg]?$/.test(name) || (operator ? /^[ia]$/.test(name) : name === "r")) return undefined;
  const product = Math.min(MAX_COUNT, Number(first ?? 1) * Number(second ?? 1));
  const count = first || second ? product : undefined;
  if (operator) return { count, operator, name: operator.endsWith(name) ? "_" : name };
  const [short, full = name] = SHORTHANDS[name] ?? [];
  return { count, operator: short, name: full };
}

function reachOf({ buffer, memory }: Entry, command: ViCommand): Reach | undefined {
  const { text, cursor } = buffer, { operator, name, count } = command;
  if (operator && /^[ia]./.test(name)) return textObject(text, cursor, name, count);
  if (/^[fFtT]./.test(name)) memory.vi.lastFind = name;
  if (name === ";" || name === ",") {
    const last = memory.vi.lastFind;
    if (!last) return undefined;
    const again = name === ";" ? last : REVERSED[last[0]] + last.slice(1);
    const reach = motion(text, cursor, again, count);
    // Beside its character already, `t` goes on to the next one.
    return reach?.to === cursor ? motion(text, cursor, again, (count ?? 1) + 1) : reach;
  }
  if (!operator || !/^w$/i.test(name)) return motion(text, cursor, name, count);
  if (operator === "c") return wordsToChange(text, cursor, name === "W", count);
  // The last word of a line does not take the line break with it.
  const lastWord = motion(text, cursor, name, (count ?? 1) - 1)!.to;
  const to = Math.min(motion(text, cursor, name, count)!.to, lineEnd(text, lastWord));
  return { from: cursor, to };
}

function beginInsertion(entry: Entry, vi: ViState, command: ViCommand): void {
  const { text, cursor } = entry.buffer;
  vi.mode = command.name === "R" ? "replace" : "insert";
  vi.insertion = { command, before: text.slice(0, cursor), after: text.slice(cursor) };
}

/** Types over the characters at the cursor, as far as its line goes. */
export function overtype({ buffer }: Entry, text: string): void {
  const { to } = motion(buffer.text, buffer.cursor, "l", [...graphemesOf(text)].length)!;
  buffer.replace(buffer.cursor, to, text);
}

/** What Esc does: ends an insertion, which `.` can then repeat and `u` undo as one change. */
export function enterNormalMode(entry: Entry, vi: ViState): void {
  const { buffer, memory } = entry;
  const { mode, insertion } = vi;
  Object.assign(vi, { mode: "normal", pending: "", insertion: undefined });
  if (mode === "normal") return;
  if (insertion && buffer.text.startsWith(insertion.before)) {
    const { command, before, after } = insertion;
    const isWhole = mode === "insert" && buffer.text.endsWith(after);
    const end = isWhole ? buffer.text.length - after.length : buffer.cursor;
    const inserted = buffer.text.slice(before.length, end);
    memory.vi.lastChange = { ...command, inserted };
    for (let left = command.operator ? 1 : command.count ?? 1; left > 1; left--) {
      if (/^o$/i.test(command.name)) change(entry, "o", 1);
      if (mode === "replace") overtype(entry, inserted);
      else buffer.insert(inserted);
    }
  }
  buffer.endChange();
  buffer.moveTo(Math.max(buffer.lineStart, previousCharacter(buffer.text, buffer.cursor)));
}

function applyChange(entry: Entry, vi: ViState, command: ViCommand): void {
  const { buffer, memory } = entry;
  const { operator, name, count = 1, inserted } = command;
  const reach = operator ? reachOf(entry, command) : undefined;
  buffer.beginChange();
  if (reach) operate(entry, operator!, reach);
  const hasActed = operator ? reach && operator !== "y" : change(entry, name, count);
  if (hasActed) memory.vi.lastChange = command;
  if (!hasActed || (operator ? operator !== "c" : !/^[iaoIAOR]$/.test(name))) {
    return buffer.endChange();
  }
  beginInsertion(entry, vi, command);
  if (inserted === undefined) return;
  if (name === "R") overtype(entry, inserted);
  else buffer.insert(inserted);
  enterNormalMode(entry, vi);
}

function searchAgain({ buffer, memory, options }: Entry, vi: ViState, isSameWay: boolean): void {
  if (vi.search) vi.search.matches.advance(vi.search.isBackward === isSameWay);
  else {
    vi.search = { matches: new HistorySearch(options.history, true), isBackward: true };
    vi.search.matches.setQuery(memory.lastQuery);
  }
  const { match } = vi.search.matches;
  if (!match) return;
  buffer.replace(0, buffer.text.length, match.text);
  buffer.moveTo(match.start);
}

function run(entry: Entry, vi: ViState, command: ViCommand): void {
  const { buffer, memory } = entry;
  const { operator, name, count } = command;
  const repeat = (action: "up" | "down" | "undo"): void => {
    for (let left = count ?? 1; left > 0; left--) {
      ACTIONS[action](entry);
      entry.previous = entry.memo;
    }
  };
  if (operator) return applyChange(entry, vi, command);
  if (name === "u") return repeat("undo");
  if (/^[jk+-]$/.test(name)) return repeat(name === "j" || name === "+" ? "down" : "up");
  if (name === "n" || name === "N") return searchAgain(entry, vi, name === "n");
  if (name === "/" || name === "?") {
    entry.search = new HistorySearch(entry.options.history, name === "/");
    vi.search = { matches: entry.search, isBackward: name === "/" };
  } else if (name === ".") {
    const last = memory.vi.lastChange;
    if (last) applyChange(entry, vi, { inserted: "", ...last, count: count ?? last.count });
  } else {
    const reach = reachOf(entry, command);
    if (reach) buffer.moveTo(reach.to);
    else applyChange(entry, vi, command);
  }
}

/** In normal mode the cursor stands on a character, and so not at the end of a line. */
export function settleCursor({ buffer }: Entry): void {
  const { text, cursor, lineStart, lineEnd } = buffer;
  if (cursor === lineEnd && cursor > lineStart) buffer.moveTo(previousCharacter(text, cursor));
}

/** Takes one character that was typed in normal mode. */
export function typeCommand(entry: Entry, vi: ViState, char: string): void {
  const command = parse(vi.pending += char);
  if (!command) return;
  vi.pending = "";
  run(entry, vi, command);
}
