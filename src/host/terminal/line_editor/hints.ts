import type { Entry } from "./entry.ts";
import type { Hint } from "./read_options.ts";

/**
 * Just long enough for the key to be drawn. The first question starts a Worker, which blocks
 * this thread briefly, so it should come well before the next key.
 */
const PAUSE_MS = 1;

/** Keeps the lines under an entry up to date. No key waits for them. */
export class Hints implements Disposable {
  #timer: ReturnType<typeof setTimeout> | undefined;
  #isAsking = false;
  #isStale = false;

  constructor(private readonly entry: Entry, private readonly redraw: () => void) {}

  /** Notes that the entry may have changed. A signature stays until the next one comes. */
  refresh(): void {
    const entry = this.entry;
    if (entry.menu || entry.hints.isOfMenu) entry.hints = { lines: [] };
    this.#isStale = true;
    clearTimeout(this.#timer);
    if (entry.menu || entry.options.hint) this.#timer = setTimeout(() => this.#ask(), PAUSE_MS);
  }

  [Symbol.dispose](): void {
    clearTimeout(this.#timer);
    this.#isStale = false;
  }

  async #ask(): Promise<void> {
    if (this.#isAsking) return;
    this.#isAsking = true;
    while (this.#isStale) {
      this.#isStale = false;
      const { menu, buffer, options } = this.entry;
      const asking = menu ? menu.describe() : options.hint?.(buffer.text, buffer.cursor);
      const lines: Hint[] = await asking?.catch(() => []) ?? [];
      if (this.#isStale) continue;
      this.entry.hints = { lines, isOfMenu: menu !== undefined };
      this.redraw();
    }
    this.#isAsking = false;
  }
}
