import { messageOf, orUndefined } from "../../../shared/base/errors.ts";
import { writeAllSync } from "../../../shared/protocol/pipes.ts";

type Stream = "stdout" | "stderr";

const encoder = new TextEncoder();

/** What a shell reports for a process that a closed pipe ended. */
export const EXIT_BROKEN_PIPE = 141;

/** All that the host prints. Writes in one turn go out together, which long runs need. */
export class Printer {
  /** While set, it is called when a reader has closed its pipe, in place of an exit on the spot. */
  static onClosedPipe: (() => void) | undefined;
  /** Offered all text first; returns true if it has shown it, as the line editor does above its prompt. */
  intercept: ((text: string, stream: Stream) => boolean) | undefined;
  readonly #main: Stream;
  #stream: Stream;
  #pending = "";
  #captured: string | undefined;
  #atLineStart = true;

  /** `main` is where text goes unless a stream is named. */
  constructor(main: Stream = "stdout") {
    this.#main = this.#stream = main;
  }

  /** The width to lay text out for. */
  get columns(): number {
    return orUndefined(() => Deno[this.#main].isTerminal() && Deno.consoleSize().columns) || 80;
  }

  /** The height to fit text to. It is infinite unless the text goes to a terminal. */
  get rows(): number {
    const isWatched = (): boolean => Deno[this.#main].isTerminal() && this.#captured === undefined;
    return orUndefined(() => isWatched() && Deno.consoleSize().rows) || Infinity;
  }

  /** Returns what is printed while a function runs, in place of printing it. */
  async capture(run: () => Promise<unknown>): Promise<string> {
    const outer = this.#captured;
    this.endLine();
    this.#captured = "";
    try {
      await run();
      return this.#captured;
    } finally {
      this.#captured = outer;
    }
  }

  write(text: string, stream: Stream = this.#main): void {
    if (!text) return;
    if (this.#captured !== undefined) return void (this.#captured += text);
    if (stream !== this.#stream) this.flush();
    if (!this.#pending) queueMicrotask(() => this.flush());
    this.#stream = stream;
    this.#pending += text;
    if (stream === this.#main) this.#atLineStart = text.endsWith("\n");
  }

  /** Prints whole lines, after ending any that the user's code left open. */
  line(text: string, stream: Stream = this.#main): void {
    if (stream === this.#main) this.endLine();
    this.write(`${text}\n`, stream);
  }

  endLine(): void {
    if (!this.#atLineStart) this.write("\n");
  }

  /** Says that the cursor is at the start of a line, or not, after the terminal's own echo. */
  assumeLineStart(atLineStart: boolean): void {
    this.#atLineStart = atLineStart;
  }

  /** Call this before anything else writes to the terminal. */
  flush(): void {
    const text = this.#pending;
    this.#pending = "";
    if (!text || this.intercept?.(text, this.#stream)) return;
    try {
      writeAllSync(Deno[this.#stream], encoder.encode(text));
    } catch (error) {
      if (!(error instanceof Deno.errors.BrokenPipe)) this.#giveUp(error);
      else if (Printer.onClosedPipe) Printer.onClosedPipe();
      else Deno.exit(EXIT_BROKEN_PIPE);
    }
  }

  /** A report that a full disk has cut short must not pass for a whole one. */
  #giveUp(error: unknown): never {
    try {
      Deno.stderr.writeSync(encoder.encode(`irt: Cannot write the output: ${messageOf(error)}\n`));
    } finally {
      Deno.exit(1);
    }
  }
}
