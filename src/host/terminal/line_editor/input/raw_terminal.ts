import type { Device, Size } from "./device.ts";
import { pendingWidths } from "../layout/glyphs.ts";
import type { Key } from "./key_decoder.ts";
import { KeyQueue } from "./key_queue.ts";
import type { Frame } from "../layout/row_builder.ts";
import { type Position, Screen } from "../layout/screen.ts";

const PASTE_MODE_ON = "\x1b[?2004h";
const MODES_RESET = "\x1b[?2004l\x1b[?7h\x1b[?25h";
const ASK_POSITION = "\x1b[6n";
const POSITION_WAIT_MS = 300;

/** One use of the terminal: what to show, and what cuts it short. */
export interface Turn {
  layOut(size: Size): Frame;
  signal?: AbortSignal;
}

/** The terminal while the editor has it: raw mode, keys in and frames out. */
export class RawTerminal {
  readonly keys: KeyQueue;
  readonly screen: Screen;
  #turn: Turn | undefined;
  #leaveRaw: (() => void) | undefined;
  #resolveWait: (() => void) | undefined;

  constructor(private readonly device: Device) {
    this.keys = new KeyQueue(device, this.wake);
    this.screen = new Screen(device);
  }

  /** Whether a read is in progress and has the terminal in raw mode. */
  get isActive(): boolean {
    return this.#leaveRaw !== undefined;
  }

  /** Makes `nextKey` draw again. */
  readonly wake = (): void => this.#resolveWait?.();

  /** Runs `body` with the terminal raw, and restores it however `body` ends. */
  async use<T>(turn: Turn, body: () => Promise<T>): Promise<T> {
    if (this.#turn) throw new Error("Cannot read from the terminal: another read is under way");
    this.#turn = turn;
    turn.signal?.addEventListener("abort", this.wake);
    try {
      this.#enterRaw();
      return await body();
    } finally {
      turn.signal?.removeEventListener("abort", this.wake);
      this.#turn = undefined;
      this.restore();
    }
  }

  /** The next key. It draws only before it has to wait, so a burst of keys costs one frame. */
  async nextKey(): Promise<Key | "aborted" | "ended"> {
    await this.awaitKey();
    return this.#isCutShort ? "aborted" : this.keys.take() ?? "ended";
  }

  /** Keeps the frame drawn until a key is waiting, none will come, or `isDone` holds. */
  async awaitKey(isDone = (): boolean => false): Promise<void> {
    const isOver = (): boolean =>
      this.#isCutShort || this.keys.peek() !== undefined || this.keys.hasEnded || isDone();
    while (!isOver()) {
      await this.screen.followResize(() => this.#askPosition());
      if (isOver()) return;
      this.draw();
      this.keys.request();
      await this.#wait();
    }
  }

  get #isCutShort(): boolean {
    return !this.isActive || Boolean(this.#turn?.signal?.aborted);
  }

  draw(): void {
    const turn = this.#turn;
    if (!turn || !this.isActive) return;
    this.screen.draw((size) => turn.layOut(size));
    pendingWidths()?.then(this.wake, () => {}); // Without the tables, the estimates stay.
  }

  /** Waits until `isDone` holds, which is checked at each `wake`, or the time is up. */
  async waitUntil(isDone: () => boolean, milliseconds: number): Promise<void> {
    let isLate = false;
    const timer = setTimeout(() => {
      isLate = true;
      this.wake();
    }, milliseconds);
    while (!isLate && this.isActive && !isDone()) await this.#wait();
    clearTimeout(timer);
  }

  /** Replaces the frame with text that stays, unless the terminal was already given back. */
  finish(text: string): void {
    if (this.isActive) this.screen.close(text);
  }

  /** Gives the terminal to the shell until the job is resumed. */
  async suspend(): Promise<void> {
    this.restore();
    await this.device.suspend?.();
    this.#enterRaw();
  }

  /** Gives the terminal back. A turn that is under way ends as aborted. */
  readonly restore = (): void => {
    const leaveRaw = this.#leaveRaw;
    this.#leaveRaw = undefined;
    leaveRaw?.();
    this.wake();
  };

  #enterRaw(): void {
    const stopWatching = this.device.watchSize(this.wake);
    const onUnload = (): void => {
      this.finish("");
      this.restore();
    };
    globalThis.addEventListener("unload", onUnload);
    this.#leaveRaw = () => {
      globalThis.removeEventListener("unload", onUnload);
      stopWatching();
      this.device.write(MODES_RESET);
      this.device.setRaw(false);
    };
    this.device.setRaw(true);
    this.device.write(PASTE_MODE_ON);
    this.keys.resume();
    this.screen.open();
  }

  async #askPosition(): Promise<Position | undefined> {
    this.device.write(ASK_POSITION);
    let report: Key | undefined;
    await this.waitUntil(() => {
      report = this.keys.takeNamed("position");
      // With keys waiting, a read that got no answer could outlast the entry.
      if (report || this.keys.hasEnded || this.keys.peek()) return true;
      this.keys.request();
      return false;
    }, POSITION_WAIT_MS);
    const [row, column] = report?.text.split(";").map((number) => Number(number) - 1) ?? [];
    return report && { row, column };
  }

  #wait(): Promise<void> {
    return new Promise((resolve) => this.#resolveWait = resolve);
  }
}
