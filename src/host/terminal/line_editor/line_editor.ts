import { createTheme, type Theme } from "../report/theme.ts";
import { ACTIONS } from "./actions.ts";
import { CompletionMenu } from "./completion_menu.ts";
import { type Device, type Size, standardDevice } from "./input/device.ts";
import { Entry, Memory } from "./entry.ts";
import { EntryView } from "./layout/entry_view.ts";
import { handleKey } from "./handle_key.ts";
import { Hints } from "./hints.ts";
import { TYPED_AHEAD_MS } from "./input/key_queue.ts";
import { RawTerminal } from "./input/raw_terminal.ts";
import type { ReadOptions, ReadResult } from "./read_options.ts";
import { type Frame, RowBuilder } from "./layout/row_builder.ts";

/** How long keys typed after Tab wait for a hurried answer, before they go ahead and make it stale. */
const COMPLETION_WAIT_MS = 250;
const CANCEL_KEYS = ["ctrl-c", "ctrl-d", "escape"];

/** Reads entries and one-key answers from a terminal, which is raw only while it does so. */
export class LineEditor {
  readonly #device: Device;
  readonly #theme: Theme;
  readonly #terminal: RawTerminal;
  readonly #memory = new Memory();
  /** Goes up with each key and each read, so a late completion can tell that it is stale. */
  #moment = 0;

  constructor(options: { color: boolean; device?: Device }) {
    this.#device = options.device ?? standardDevice();
    this.#theme = createTheme(options.color);
    this.#terminal = new RawTerminal(this.#device);
  }

  /** Whether `read` or `readKey` has the terminal. */
  get reading(): boolean {
    return this.#terminal.isActive;
  }

  /** Lets the user edit one entry. Keys typed beyond its end are kept for the next read. */
  read(options: ReadOptions): Promise<ReadResult> {
    const suggest = options.suggest && this.#theme.enabled;
    const entry = new Entry({ ...options, suggest }, this.#memory);
    const view = new EntryView(entry, this.#theme);
    const turn = { layOut: (size: Size): Frame => view.frame(size), signal: options.signal };
    return this.#terminal.use(turn, async () => {
      this.#terminal.keys.waitsAfterEscape = true;
      const result = await this.#edit(entry, view);
      this.#moment++;
      const mark = result.kind === "interrupt" ? this.#theme.paint("muted", "^C") : "";
      this.#terminal.finish(result.kind === "aborted" ? "" : `${view.transcript()}${mark}\n`);
      return result;
    });
  }

  /**
   * Asks for one of `keys`, in either case. Enter gives `"\n"`. Ctrl-C, Ctrl-D, Esc, the end of
   * input and an abort give `undefined`.
   */
  readKey(question: string, keys: string, signal?: AbortSignal): Promise<string | undefined> {
    const layOut = (size: Size): Frame => questionFrame(question, size);
    return this.#terminal.use({ layOut, signal }, async () => {
      this.#terminal.keys.waitsAfterEscape = false;
      const answer = await this.#choose([...keys]);
      this.#terminal.finish(signal?.aborted ? "" : `${question}${answer?.trim() ?? ""}\n`);
      return answer;
    });
  }

  /** Whether keys are waiting. They stay for the next read. */
  hasTypedAhead(): Promise<boolean> {
    const terminal = this.#terminal, signal = AbortSignal.timeout(TYPED_AHEAD_MS);
    return terminal.use({ layOut: (size) => questionFrame("", size), signal }, async () => {
      await terminal.awaitKey();
      terminal.finish("");
      return terminal.keys.peek() !== undefined;
    });
  }

  /** Writes output; during a read, above the prompt. The next call continues an unfinished line. */
  printAbove(text: string): void {
    if (!this.reading) return this.#device.write(text);
    this.#terminal.screen.print(text);
    this.#terminal.wake();
  }

  /** Puts the terminal back as it was found, at once. A read that is under way ends as aborted. */
  restore(): void {
    this.#terminal.finish("");
    this.#terminal.restore();
  }

  async #edit(entry: Entry, view: EntryView): Promise<ReadResult> {
    const terminal = this.#terminal;
    using hints = new Hints(entry, terminal.wake);
    while (true) {
      const key = await terminal.nextKey();
      if (key === "aborted") return { kind: "aborted", text: entry.buffer.text };
      if (key === "ended") return { kind: "eof" };
      this.#moment++;
      const request = handleKey(entry, key, terminal.keys.peek() !== undefined);
      hints.refresh();
      switch (request) {
        case "submit":
          return { kind: "entry", text: entry.buffer.text };
        case "interrupt":
        case "eof":
          return { kind: request };
        case "complete":
          await this.#complete(entry, hints);
          break;
        case "clear-screen":
          terminal.screen.clear();
          break;
        case "suspend":
          await this.#suspend(entry, view);
      }
    }
  }

  async #complete(entry: Entry, hints: Hints): Promise<void> {
    const { buffer, options } = entry;
    const moment = this.#moment;
    const terminal = this.#terminal;
    const hurry = new AbortController();
    let isAnswered = false;
    const ask = async (): Promise<void> => {
      const completion = await options.complete?.(buffer.text, buffer.cursor, hurry.signal);
      if (!completion || moment !== this.#moment) return;
      entry.menu = CompletionMenu.open(buffer, completion);
      hints.refresh();
    };
    // A completer that fails has nothing to offer; the entry carries on.
    ask().catch(() => {}).then(() => {
      isAnswered = true;
      terminal.wake();
    });
    await terminal.awaitKey(() => isAnswered);
    hurry.abort();
    await terminal.waitUntil(() => isAnswered, COMPLETION_WAIT_MS);
  }

  async #suspend(entry: Entry, view: EntryView): Promise<void> {
    // Where there is no job control, people expect Ctrl-Z to undo.
    if (!this.#device.suspend) return ACTIONS.undo(entry);
    this.#terminal.finish(`${view.transcript()}\n`);
    await this.#terminal.suspend();
  }

  async #choose(choices: string[]): Promise<string | undefined> {
    const queue = this.#terminal.keys;
    while (true) {
      const key = await this.#terminal.nextKey();
      if (typeof key === "string" || CANCEL_KEYS.includes(key.name)) return undefined;
      if (key.name === "enter") return "\n";
      if (key.name !== "text") continue;
      // Only a first letter counts, so that a word typed ahead does not answer by accident.
      const [first] = key.text;
      const answer = [first, first.toLowerCase()].find((char) => choices.includes(char));
      const rest = answer ? key.text.slice(first.length) : "";
      if (rest) queue.putBack({ ...key, text: rest });
      else if (queue.peek()?.name === "enter") queue.take(); // It would answer the next question.
      if (answer) return answer;
    }
  }
}

function questionFrame(question: string, size: Size): Frame {
  const builder = new RowBuilder(size.columns).addStyled(question);
  builder.markCursor();
  const rows = builder.endLine().slice(-size.rows);
  return { rows, cursor: { row: rows.length - 1, lead: builder.cursor!.lead } };
}
