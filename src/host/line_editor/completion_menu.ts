import { characterStart } from "./boundaries.ts";
import type { Completion } from "./read_options.ts";
import type { TextBuffer } from "./text_buffer.ts";

/** A list of candidates. The selected one stands in the buffer, in place of what was typed. */
export class CompletionMenu {
  readonly #buffer: TextBuffer;
  readonly #from: number;
  #candidates: Completion["candidates"];
  #typed: string;
  #selected: number | undefined;

  /** The candidates in one column, and the first column on show, as last drawn. */
  view = { height: 1, firstColumn: 0 };

  /** Inserts what all the candidates share, and returns a menu if there is still a choice. */
  static open(buffer: TextBuffer, { from, candidates }: Completion): CompletionMenu | undefined {
    if (candidates.length === 0 || from < 0 || from > buffer.cursor) return undefined;
    const unique = [...new Map(candidates.map((item) => [item.text, item])).values()];
    const shared = unique.map((item) => item.text).reduce(commonPrefix);
    if (unique.length === 1 || shared.length > buffer.cursor - from) {
      buffer.replace(from, buffer.cursor, shared);
    }
    return unique.length > 1 ? new CompletionMenu(buffer, { from, candidates: unique }) : undefined;
  }

  private constructor(buffer: TextBuffer, { from, candidates }: Completion) {
    this.#buffer = buffer;
    this.#from = from;
    this.#candidates = candidates;
    this.#typed = this.word;
  }

  get candidates(): Completion["candidates"] {
    return this.#candidates;
  }

  get selected(): number | undefined {
    return this.#selected;
  }

  /** The text that a candidate would replace. */
  get word(): string {
    return this.#buffer.text.slice(this.#from, this.#buffer.cursor);
  }

  /** Selects another candidate, going round at either end. */
  move(steps: number): void {
    const count = this.#candidates.length;
    const next = (this.#selected ?? (steps > 0 ? -1 : 0)) + steps;
    this.#selected = (next % count + count) % count;
    this.#show(this.#candidates[this.#selected].text);
  }

  /** Puts back what was typed. */
  cancel(): void {
    this.#show(this.#typed);
  }

  /** Keeps the candidates that fit the text typed since. Returns whether any is left to offer. */
  narrow(): boolean {
    this.#typed = this.word;
    const start = this.#typed.toLowerCase();
    this.#candidates = this.#candidates.filter(({ text }) => text.toLowerCase().startsWith(start));
    return this.#candidates.some(({ text }) => text !== this.#typed);
  }

  #show(text: string): void {
    this.#buffer.replace(this.#from, this.#buffer.cursor, text, "completion");
  }
}

function commonPrefix(first: string, second: string): string {
  let length = 0;
  while (length < first.length && first[length] === second[length]) length++;
  return first.slice(0, characterStart(first, length));
}
