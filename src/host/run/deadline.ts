import { after } from "../../shared/deno/timers.ts";

const MAX_DELAY_MS = 2 ** 31 - 1;

/** A time limit that stands still while a session is open. */
export class Deadline implements Disposable {
  #remainingMs: number;
  #startedAt = 0;
  #holds = 1;
  #timer: Disposable | undefined;

  /** With 0 seconds it never expires. */
  constructor(seconds: number, private readonly onExpiry: () => void) {
    this.#remainingMs = seconds > 0 ? seconds * 1000 : Infinity;
    this.#release();
  }

  /** Stops the clock until the result is disposed of. */
  hold(): Disposable {
    if (this.#holds++ === 0) {
      this.#timer?.[Symbol.dispose]();
      this.#remainingMs -= performance.now() - this.#startedAt;
    }
    return { [Symbol.dispose]: () => this.#release() };
  }

  #release(): void {
    if (--this.#holds > 0 || this.#remainingMs > MAX_DELAY_MS) return;
    this.#startedAt = performance.now();
    this.#timer = after(this.#remainingMs, this.onExpiry);
  }

  [Symbol.dispose](): void {
    this.hold();
  }
}
