/** What ends a line of a script, as V8 counts them. */
export const V8_LINE_BREAK = /\r\n?|[\n\u2028\u2029]/g;

/** A place in a text. Both numbers start at 1. */
export interface Position {
  line: number;
  column: number;
}

/** The index of the last of the sorted `values` that is at most `target`, or 0. */
export function lastAtMost(values: readonly number[], target: number): number {
  let low = 0;
  let high = values.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (values[middle] <= target) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** Where the line that holds `offset` begins. */
export function lineStart(text: string, offset: number): number {
  while (offset > 0 && text[offset - 1] !== "\n" && text[offset - 1] !== "\r") offset--;
  return offset;
}

/** Where the line that holds `offset` ends, before its line break. */
export function lineEnd(text: string, offset: number): number {
  while (offset < text.length && text[offset] !== "\n" && text[offset] !== "\r") offset++;
  return offset;
}

/** The spaces and tabs that begin the line that holds `offset`. */
export function indentAt(text: string, offset: number): string {
  const start = lineStart(text, offset);
  let end = start;
  while (text[end] === " " || text[end] === "\t") end++;
  return text.slice(start, end);
}

/** Converts between offsets and positions in one text. */
export class Lines {
  readonly #text: string;
  readonly #starts: number[] = [0];

  constructor(text: string, lineBreak?: RegExp) {
    this.#text = text;
    if (!lineBreak && !text.includes("\r")) {
      for (let at = 0; (at = text.indexOf("\n", at) + 1);) this.#starts.push(at);
      return;
    }
    lineBreak ??= /\r\n?|\n/g;
    while (lineBreak.test(text)) this.#starts.push(lineBreak.lastIndex);
  }

  get count(): number {
    return this.#starts.length;
  }

  position(offset: number): Position {
    const index = lastAtMost(this.#starts, offset);
    return { line: index + 1, column: offset - this.#starts[index] + 1 };
  }

  offset({ line, column }: Position): number {
    return (this.#starts[line - 1] ?? this.#text.length) + column - 1;
  }

  /** The text of a line, without its line break. */
  text(line: number): string {
    const start = this.offset({ line, column: 1 });
    return this.#text.slice(start, lineEnd(this.#text, start));
  }
}
