// Where characters, words and lines begin and end. Offsets count UTF-16 code units.

const WORD = /[\p{L}\p{N}\p{M}_$]/u;
const NOT_SPACE = /\S/;

let segmenter: Intl.Segmenter | undefined;

/** The text's graphemes. The segmenter is slow to make, so ASCII text should not come here. */
export function graphemesOf(text: string): Intl.Segments {
  return (segmenter ??= new Intl.Segmenter()).segment(text);
}

/** The start of the line that holds `at`. */
export function lineStart(text: string, at: number): number {
  return at === 0 ? 0 : text.lastIndexOf("\n", at - 1) + 1;
}

/** The end of the line that holds `at`, before its line break. */
export function lineEnd(text: string, at: number): number {
  const end = text.indexOf("\n", at);
  return end < 0 ? text.length : end;
}

/** The start of the grapheme that holds `at`. */
export function characterStart(text: string, at: number): number {
  if (at <= 0 || at >= text.length || isPlainBreak(text, at)) return Math.max(at, 0);
  return graphemeAround(text, at).start;
}

/** The start of the grapheme before `at`. */
export function previousCharacter(text: string, at: number): number {
  return characterStart(text, at - 1);
}

/** The end of the grapheme that holds `at`. */
export function nextCharacter(text: string, at: number): number {
  if (at + 1 >= text.length) return text.length;
  return isPlainBreak(text, at + 1) ? at + 1 : graphemeAround(text, at).end;
}

/** The start of the word before `at`. */
export function previousWord(text: string, at: number): number {
  return skipBack(text, skipBack(text, at, WORD, false), WORD, true);
}

/** Like `previousWord`, where only white space parts words. */
export function previousBigWord(text: string, at: number): number {
  return skipBack(text, skipBack(text, at, NOT_SPACE, false), NOT_SPACE, true);
}

/** The end of the word after `at`. */
export function nextWord(text: string, at: number): number {
  return skipForward(text, skipForward(text, at, false), true);
}

function skipBack(text: string, at: number, kind: RegExp, wanted: boolean): number {
  while (at > 0) {
    const start = previousCharacter(text, at);
    if (startsWithKind(text, start, kind) !== wanted) break;
    at = start;
  }
  return at;
}

function skipForward(text: string, at: number, wanted: boolean): number {
  while (at < text.length && startsWithKind(text, at, WORD) === wanted) {
    at = nextCharacter(text, at);
  }
  return at;
}

function startsWithKind(text: string, at: number, kind: RegExp): boolean {
  return kind.test(String.fromCodePoint(text.codePointAt(at)!));
}

/** Whether a grapheme surely ends at `at`: a quick test that spares the segmenter. */
function isPlainBreak(text: string, at: number): boolean {
  if (text[at - 1] === "\n" || text[at] === "\n") return true;
  return standsAlone(text.charCodeAt(at - 1)) && standsAlone(text.charCodeAt(at));
}

/** Latin and common Han characters, which never join one another. */
function standsAlone(code: number): boolean {
  return code < 0x300 || (code >= 0x4e00 && code <= 0x9fff);
}

function graphemeAround(text: string, at: number): { start: number; end: number } {
  let from = at;
  while (from > 0 && !isPlainBreak(text, from)) from--;
  let to = at + 1;
  while (to < text.length && !isPlainBreak(text, to)) to++;
  const { index, segment } = graphemesOf(text.slice(from, to)).containing(at - from)!;
  return { start: from + index, end: from + index + segment.length };
}
