import { commonPrefixLength } from "../../../shared/base/text.ts";
import { characterStart } from "./boundaries.ts";
import type { Candidate, Completion, Hint } from "./read_options.ts";
import type { TextBuffer } from "./text_buffer.ts";

/** A list of candidates. The selected one stands in the buffer, in place of what was typed. */
export class CompletionMenu {
  readonly #buffer: TextBuffer;
  readonly #from: number;
  readonly #describe: Completion["describe"];
  candidates: Candidate[];
  /** The line that the selection has put at the top of the entry. */
  #above = "";
  #typed: string;
  selected: number | undefined;

  /** The candidates in one column, and the first column on show, as last drawn. */
  view = { height: 1, firstColumn: 0 };

  /** Inserts what all the candidates share, and returns a menu if there is still a choice. */
  static open(buffer: TextBuffer, completion: Completion): CompletionMenu | undefined {
    const { from, candidates: all } = completion;
    if (all.length === 0 || from < 0 || from > buffer.cursor) return undefined;
    const keyOf = ({ text, lineAbove }: Candidate): string => lineAbove ?? text;
    const candidates = [...Map.groupBy(all, keyOf).values()].map(([first]) => first);
    const isChoice = candidates.length > 1 || candidates[0].lineAbove !== undefined;
    const shared = candidates.map((item) => item.text).reduce(commonPrefix);
    if (!isChoice || shared.length > buffer.cursor - from) {
      buffer.replace(from, buffer.cursor, shared);
    }
    return isChoice ? new CompletionMenu(buffer, { ...completion, candidates }) : undefined;
  }

  private constructor(buffer: TextBuffer, { from, candidates, describe }: Completion) {
    this.#buffer = buffer;
    this.#from = from;
    this.candidates = candidates;
    this.#describe = describe;
    this.#typed = this.word;
  }

  /** The text that a candidate would replace. */
  get word(): string {
    return this.#buffer.text.slice(this.#above.length + this.#from, this.#buffer.cursor);
  }

  /** Selects another candidate, going round at either end. */
  move(steps: number): void {
    const count = this.candidates.length;
    const next = (this.selected ?? (steps > 0 ? -1 : 0)) + steps;
    this.selected = (next % count + count) % count;
    this.#show(this.candidates[this.selected]);
  }

  /** The lines that describe the selected candidate. */
  async describe(): Promise<Hint[]> {
    const candidate = this.candidates[this.selected ?? -1];
    if (!candidate && this.candidates[0].lineAbove) {
      return [{ text: `Tab adds: ${this.candidates[0].lineAbove}` }];
    }
    return candidate && !candidate.lineAbove && await this.#describe?.(candidate.text) || [];
  }

  /** Puts back what was typed. */
  cancel(): void {
    this.#show({ text: this.#typed });
  }

  /** Keeps the candidates that fit the text typed since. Returns whether any is left to offer. */
  narrow(): boolean {
    this.#typed = this.word;
    const start = this.#typed.toLowerCase();
    this.candidates = this.candidates.filter(({ text }) => text.toLowerCase().startsWith(start));
    return this.candidates.some(({ text }) => text !== this.#typed);
  }

  #show({ text, lineAbove }: Candidate): void {
    const buffer = this.#buffer;
    const before = buffer.text.slice(this.#above.length, this.#above.length + this.#from);
    this.#above = lineAbove ? `${lineAbove}\n` : "";
    buffer.replace(0, buffer.cursor, this.#above + before + text, "completion");
  }
}

function commonPrefix(first: string, second: string): string {
  return first.slice(0, characterStart(first, commonPrefixLength(first, second)));
}
