// Where vi's motions lead, and what its text objects cover.
import { lineEnd, lineStart, nextCharacter, previousCharacter } from "../boundaries.ts";

/** A stretch of the text. For a motion, `from` is the cursor and `to` may lie before it. */
export interface Reach {
  from: number;
  to: number;
  /** Whether an operator takes the character at the far end too, or whole lines. */
  kind?: "inclusive" | "lines";
}

const PAIRS = ["()", "[]", "{}", "<>"];
const SPACE = 0;

/** Which run a character belongs to: white space, a word or punctuation. */
function classOf(text: string, at: number, isBig: boolean): number {
  const char = at >= 0 && at < text.length ? String.fromCodePoint(text.codePointAt(at)!) : " ";
  return /\s/.test(char) ? SPACE : isBig || /[\p{L}\p{N}_$]/u.test(char) ? 1 : 2;
}

function runEnd(text: string, at: number, isBig: boolean): number {
  const kind = classOf(text, at, isBig);
  while (at < text.length && classOf(text, at, isBig) === kind) at = nextCharacter(text, at);
  return at;
}

function runStart(text: string, at: number, isBig: boolean): number {
  const kind = classOf(text, at, isBig);
  while (at > 0 && classOf(text, previousCharacter(text, at), isBig) === kind) {
    at = previousCharacter(text, at);
  }
  return at;
}

function skipSpace(text: string, at: number): number {
  return classOf(text, at, true) === SPACE ? runEnd(text, at, true) : at;
}

/** The first character of a line that is not white space. */
export function firstNonBlank(text: string, at: number): number {
  const start = lineStart(text, at);
  return start + /^[ \t]*/.exec(text.slice(start, lineEnd(text, at)))![0].length;
}

/** The last character before `at` that is not white space. */
function lastNonBlank(text: string, at: number): number {
  return previousCharacter(text, text.slice(0, at).trimEnd().length);
}

function wordEnd(text: string, at: number, isBig: boolean): number {
  return previousCharacter(text, runEnd(text, skipSpace(text, at), isBig));
}

/** One step of each motion that a count repeats. */
const STEPS: Record<string, (text: string, at: number, isBig: boolean) => number> = {
  h: (text, at) => Math.max(lineStart(text, at), previousCharacter(text, at)),
  l: (text, at) => Math.min(lineEnd(text, at), nextCharacter(text, at)),
  w: (text, at, isBig) => skipSpace(text, runEnd(text, at, isBig)),
  e: (text, at, isBig) => wordEnd(text, nextCharacter(text, at), isBig),
  b: (text, at, isBig) => runStart(text, lastNonBlank(text, at), isBig),
  ge: (text, at, isBig) => lastNonBlank(text, runStart(text, at, isBig)),
};

/** The bracket that closes, or with a `step` of -1 opens, the pair that `at` is inside. */
function bracketFrom(text: string, at: number, pair: string, step: 1 | -1): number | undefined {
  const [same, wanted] = step > 0 ? pair : [pair[1], pair[0]];
  for (let depth = 0; (at += step) >= 0 && at < text.length;) {
    if (text[at] === same) depth++;
    else if (text[at] === wanted && depth-- === 0) return at;
  }
}

function find(text: string, from: number, name: string, count: number): Reach | undefined {
  const [char, isForward] = [name.slice(1), name[0] === "f" || name[0] === "t"];
  let to = from;
  while (count-- > 0) {
    to = isForward ? text.indexOf(char, to + 1) : text.slice(0, to).lastIndexOf(char);
    if (to < lineStart(text, from) || to >= lineEnd(text, from)) return undefined;
  }
  if (name[0] === "t") to = previousCharacter(text, to);
  if (name[0] === "T") to = nextCharacter(text, to);
  return { from, to, kind: isForward ? "inclusive" : undefined };
}

/** The start of the line that lies so many lines down, or up, as far as there are any. */
function linesAway(text: string, at: number, count: number): number {
  for (; count > 0 && lineEnd(text, at) < text.length; count--) at = lineEnd(text, at) + 1;
  for (; count < 0 && lineStart(text, at) > 0; count++) at = lineStart(text, at) - 1;
  return lineStart(text, at);
}

/** Where a motion leads from the cursor, if anywhere. `count` is undefined if none was typed. */
export function motion(
  text: string,
  from: number,
  name: string,
  count?: number,
): Reach | undefined {
  const times = count ?? 1;
  const key = /^(g?E|[WB])$/.test(name) ? name.toLowerCase() : name === " " ? "l" : name;
  if (Object.hasOwn(STEPS, key)) {
    let to = from;
    for (let done = 0; done < times; done++) to = STEPS[key](text, to, key !== name);
    return { from, to, kind: key.endsWith("e") ? "inclusive" : undefined };
  }
  if (/^[fFtT]./.test(name)) return find(text, from, name, times);
  const toLine = (at: number): Reach => ({ from, to: firstNonBlank(text, at), kind: "lines" });
  switch (name) {
    case "0":
      return { from, to: lineStart(text, from) };
    case "^":
      return { from, to: firstNonBlank(text, from) };
    case "$":
      return { from, to: lineEnd(text, linesAway(text, from, times - 1)) };
    case "|":
      return { from, to: motion(text, lineStart(text, from), "l", times - 1)!.to };
    case "_":
      return toLine(linesAway(text, from, times - 1));
    case "j":
    case "k": {
      const start = linesAway(text, from, name === "j" ? times : -times);
      return start === lineStart(text, from) ? undefined : toLine(start);
    }
    case "gg":
    case "G":
      return toLine(linesAway(text, 0, (count ?? (name === "G" ? Infinity : 1)) - 1));
    case "%": {
      const at = from + text.slice(from, lineEnd(text, from)).search(/[()[\]{}]/);
      const pair = at >= from && PAIRS.find((each) => each.includes(text[at]));
      const to = pair ? bracketFrom(text, at, pair, text[at] === pair[0] ? 1 : -1) : undefined;
      return to === undefined ? undefined : { from, to, kind: "inclusive" };
    }
  }
}

/** What `cw` changes: unlike `dw`, not the white space after the last word. */
export function wordsToChange(text: string, from: number, isBig: boolean, count = 1): Reach {
  let to = runEnd(text, from, isBig);
  while (--count > 0) to = runEnd(text, skipSpace(text, to), isBig);
  return { from, to };
}

/** What a text object such as `iw` or `a(` covers around the cursor. */
export function textObject(text: string, at: number, name: string, count = 1): Reach | undefined {
  const [isInner, char] = [name[0] === "i", { b: "(", B: "{" }[name[1]] ?? name[1]];
  if (char === "w" || char === "W") {
    const isBig = char === "W";
    let [from, to] = [runStart(text, at, isBig), at];
    for (let runs = isInner ? count : 2 * count - 1; runs > 0; runs--) to = runEnd(text, to, isBig);
    if (isInner) return { from, to };
    if (classOf(text, at, isBig) === SPACE || /[ \t]/.test(text[to] ?? "")) {
      to = runEnd(text, to, isBig);
    } else while (/[ \t]/.test(text[from - 1] ?? "")) from--;
    return { from, to };
  }
  let open: number | undefined, close: number | undefined;
  const pair = PAIRS.find((each) => each.includes(char));
  if (pair) {
    open = text[at] === pair[0] ? at : bracketFrom(text, at, pair, -1);
    while (--count > 0 && open !== undefined) open = bracketFrom(text, open, pair, -1);
    close = open === undefined ? undefined : bracketFrom(text, open, pair, 1);
  } else if ("\"'`".includes(char)) {
    const start = lineStart(text, at);
    const quoted = text.slice(start, lineEnd(text, at))
      .matchAll(new RegExp(`${char}(\\\\.|[^\\\\${char}])*${char}`, "g"))
      .find((found) => start + found.index + found[0].length > at);
    if (quoted) [open, close] = [start + quoted.index, start + quoted.index + quoted[0].length - 1];
  }
  if (open === undefined || close === undefined) return undefined;
  return isInner ? { from: open + 1, to: close } : { from: open, to: close + 1 };
}
