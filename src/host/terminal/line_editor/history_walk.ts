/** Steps through the history entries that begin with what was typed, each one once. */
export class HistoryWalk {
  /** The typed text, and then the matches, newest first. */
  readonly #stops: string[];
  #index = 0;

  constructor(history: readonly string[], typed: string) {
    const matches = history.filter((entry) => entry.startsWith(typed)).reverse();
    this.#stops = [...new Set([typed, ...matches])];
  }

  get current(): string {
    return this.#stops[this.#index];
  }

  /** Goes back `steps` entries, or as far as it can. Returns whether it moved. */
  move(steps: number): boolean {
    const from = this.#index;
    this.#index = Math.max(0, Math.min(from + steps, this.#stops.length - 1));
    return this.#index !== from;
  }
}
