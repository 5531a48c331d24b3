import type { Device } from "./device.ts";
import { type Key, KeyDecoder } from "./key_decoder.ts";

/** How long the rest of an escape sequence may take to follow its Esc. */
const ESCAPE_WAIT_MS = 50;
/** Input that answers a read this soon was waiting before the read began. */
export const TYPED_AHEAD_MS = 30;
const CTRL_D = 4;

/**
 * The keys that have arrived and are not yet handled. It reads the device only when asked, so that
 * no read is left to take input that is meant for another program.
 */
export class KeyQueue {
  readonly #decoder = new KeyDecoder();
  #keys: Key[] = [];
  #next = 0;
  #isReading = false;
  #wasCooked = false;
  #escapeTimer: ReturnType<typeof setTimeout> | undefined;

  /** Whether the last read found the terminal gone. */
  hasEnded = false;
  /** Whether to wait for more after a lone Esc. Waiting leaves a read pending when it is a key. */
  waitsAfterEscape = true;

  /** `onChange` is called whenever a read has finished or an Esc has turned out to be a key. */
  constructor(private readonly device: Device, private readonly onChange: () => void) {}

  peek(): Key | undefined {
    return this.#keys[this.#next];
  }

  take(): Key | undefined {
    return this.#next < this.#keys.length ? this.#keys[this.#next++] : undefined;
  }

  /** Takes the first key of this name, ahead of its turn. */
  takeNamed(name: string): Key | undefined {
    const index = this.#keys.findIndex((key, at) => at >= this.#next && key.name === name);
    return index < 0 ? undefined : this.#keys.splice(index, 1)[0];
  }

  putBack(key: Key): void {
    this.#keys.splice(this.#next, 0, key);
  }

  /** Notes that the terminal has just left cooked mode. */
  resume(): void {
    this.#wasCooked = true;
    this.hasEnded = false;
  }

  /** Starts a read, unless one is pending. */
  request(): void {
    if (this.#isReading) return;
    this.#isReading = true;
    if (this.#decoder.isUndecided) {
      this.#escapeTimer = setTimeout(() => this.#add(this.#decoder.flush()), ESCAPE_WAIT_MS);
    }
    const deadline = this.#wasCooked ? performance.now() + TYPED_AHEAD_MS : 0;
    this.#wasCooked = false;
    this.device.read().catch(() => null).then((bytes) => {
      clearTimeout(this.#escapeTimer);
      this.#isReading = false;
      this.hasEnded = bytes === null;
      // Linux hands over a Ctrl-D that was typed in cooked mode as a NUL.
      if (performance.now() < deadline) bytes = bytes?.map((byte) => byte || CTRL_D) ?? null;
      const keys = bytes ? this.#decoder.push(bytes) : [];
      this.#add(bytes && this.waitsAfterEscape ? keys : keys.concat(this.#decoder.flush()));
    });
  }

  #add(keys: Key[]): void {
    this.#keys = this.#keys.slice(this.#next).concat(keys);
    this.#next = 0;
    this.onChange();
  }
}
