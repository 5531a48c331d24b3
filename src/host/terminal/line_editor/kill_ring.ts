const CAPACITY = 32;

/** Text that was cut, newest first. It outlives an entry. */
export class KillRing {
  readonly #items: string[] = [];

  /** What a yank would insert. */
  get current(): string {
    return this.#items[0] ?? "";
  }

  add(text: string): void {
    this.#items.unshift(text);
    this.#items.splice(CAPACITY);
  }

  /** Joins text to the newest item, so that cuts in a row come back as one. */
  extend(text: string, side: "before" | "after"): void {
    this.#items[0] = side === "before" ? text + this.current : this.current + text;
  }

  /** Makes the next older item the current one. */
  rotate(): void {
    this.#items.push(...this.#items.splice(0, 1));
  }
}
