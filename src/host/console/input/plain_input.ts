import { escapeControls } from "../../../shared/base/text.ts";
import type { History } from "../../config/history.ts";
import { readStandardInput } from "../../os/standard_input.ts";
import type { Printer } from "../../terminal/report/printer.ts";
import { nextPiece } from "../../compiler/syntax/pieces.ts";
import type { Entry, EntryRequest, Input } from "./input.ts";

const CHUNK_SIZE = 64 * 1024;
// A writer that filled this much of the pipe at once is likely to have more to come.
const LIKELY_MORE = 4096;
const MORE_MS = 20;

/** Reads whole lines from a pipe, or from a terminal that edits them itself. */
export class PlainInput implements Input {
  readonly #history: History | undefined;
  readonly #decoder = new TextDecoder();
  /** The whole lines that have arrived, from `#start` on. */
  #text = "";
  #start = 0;
  #partialLine = "";
  #hasEnded = false;
  #lastCount = 0;
  #reading: Promise<void> | undefined;
  #cancel: ((reason: "interrupt" | "aborted") => void) | undefined;

  constructor(readonly isTerminal: boolean, private readonly printer: Printer, history?: History) {
    this.#history = history;
  }

  get history(): readonly string[] {
    return this.#history?.entries ?? [];
  }

  interrupt(): void {
    this.#cancel?.("interrupt");
  }

  async read({ prompt, findCommand, signal, history }: EntryRequest): Promise<Entry> {
    const printer = this.printer;
    let shown = 0;
    // Prints the prompts, and for a pipe the lines too, so that the output reads as a transcript.
    const show = (lines: string[], isWaiting: boolean): void => {
      for (; shown < 2 * lines.length + Number(isWaiting); shown++) {
        const index = shown >> 1;
        if (shown % 2 === 0) {
          printer.endLine();
          printer.write(prompt(index, lines.slice(0, Math.min(index, 200)).join("\n")));
        } else if (this.isTerminal) printer.assumeLineStart(true);
        else if (prompt(0, "")) printer.write(`${escapeControls(lines[index], "\t")}\n`);
      }
    };
    for (;;) {
      const isEmpty = this.#start >= this.#text.length;
      const piece = isEmpty ? undefined : nextPiece(this.#text, this.#start, findCommand);
      const isLast = piece !== undefined && piece.end >= this.#text.length - 1;
      if (piece && isLast && await this.#moreArrives()) continue;
      if (piece && (piece.kind !== "unfinished" || this.#hasEnded)) {
        const text = this.#text.slice(this.#start, Math.min(piece.end, this.#text.length - 1));
        this.#start += text.length + 1;
        show(text.split("\n"), false);
        if (this.isTerminal) (history ?? this.#history)?.add(text);
        return { kind: "entry", text };
      }
      if (this.#hasEnded) {
        // A terminal can be read again after Ctrl-D.
        this.#hasEnded = !this.isTerminal;
        printer.endLine();
        return { kind: "eof" };
      }
      show(isEmpty ? [] : this.#text.slice(this.#start, -1).split("\n"), true);
      const reason = await this.#wait(signal);
      if (reason === "interrupt") this.#start = this.#text.length;
      if (reason) return { kind: reason };
    }
  }

  async choose(
    question: string,
    letters: string,
    signal?: AbortSignal,
  ): Promise<string | undefined> {
    this.printer.endLine();
    this.printer.write(question);
    while (this.#start >= this.#text.length && !this.#hasEnded) {
      if (await this.#wait(signal)) return undefined;
    }
    const line = this.#text.slice(this.#start, this.#text.indexOf("\n", this.#start) + 1);
    const word = line.trim().toLowerCase();
    const answer = line === "\n"
      ? "\n"
      : [...letters].find((letter) => word === letter || word === WORDS[letter]);
    // In a pipe, a line that is no answer is the next entry.
    if (answer || this.isTerminal) this.#start += line.length;
    if (this.isTerminal && line) this.printer.assumeLineStart(true);
    else this.printer.write(`${answer?.trim() ?? ""}\n`);
    return answer;
  }

  async hasTypedAhead(): Promise<boolean> {
    if (this.#start >= this.#text.length) await this.#wait(AbortSignal.timeout(MORE_MS));
    return this.#start < this.#text.length;
  }

  /** The next line may carry the entry on, so a pipe's chunks must not decide where it ends. */
  async #moreArrives(): Promise<boolean> {
    if (this.isTerminal || this.#hasEnded) return false;
    if (this.#lastCount < LIKELY_MORE && !this.#partialLine) return false;
    this.#lastCount = 0;
    return await this.#wait(AbortSignal.timeout(MORE_MS)) === undefined;
  }

  /** Waits for more input, or gives the reason why not. */
  async #wait(signal?: AbortSignal): Promise<"interrupt" | "aborted" | undefined> {
    this.printer.flush();
    if (signal?.aborted) return "aborted";
    const { promise: cancelled, resolve } = Promise.withResolvers<"interrupt" | "aborted">();
    this.#cancel = resolve;
    signal?.addEventListener("abort", () => resolve("aborted"));
    return await Promise.race([(this.#reading ??= this.#fill()).then(() => undefined), cancelled]);
  }

  async #fill(): Promise<void> {
    const buffer = new Uint8Array(CHUNK_SIZE);
    const count = await readStandardInput(buffer).catch(() => null);
    this.#reading = undefined;
    this.#hasEnded = count === null;
    this.#lastCount = count ?? 0;
    let text = this.#partialLine +
      this.#decoder.decode(buffer.subarray(0, this.#lastCount), { stream: !this.#hasEnded });
    if (this.#hasEnded && text) text += "\n";
    // A carriage return at the very end may be half of a line end.
    const end = Math.max(text.lastIndexOf("\n"), text.slice(0, -1).lastIndexOf("\r")) + 1;
    this.#partialLine = text.slice(end);
    this.#text = this.#text.slice(this.#start) + text.slice(0, end).replace(/\r\n?/g, "\n");
    this.#start = 0;
  }
}

const WORDS: Record<string, string> = { y: "yes", n: "no" };
