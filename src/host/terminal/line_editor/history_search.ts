/** An incremental search of the history. Case counts only when the query has a capital. */
export class HistorySearch {
  /** Newest first, each one once. */
  readonly #entries: string[];
  #index = 0;
  query = "";
  /** The last entry found, which stays while the query finds no other. */
  match: { text: string; start: number; end: number } | undefined;
  #hasFailed = false;

  constructor(history: readonly string[], private isBackward: boolean) {
    this.#entries = [...new Set(history.toReversed())];
  }

  /** The line that tells the user the state of the search. */
  get status(): string {
    const name = this.isBackward ? "reverse-i-search" : "i-search";
    return `${this.#hasFailed ? "failing " : ""}${name}: `;
  }

  setQuery(query: string): void {
    if (!query.startsWith(this.query) || !this.match) {
      this.#index = this.isBackward ? 0 : this.#entries.length - 1;
    }
    this.query = query;
    if (query) this.#findFrom(this.#index);
    else [this.match, this.#hasFailed] = [undefined, false];
  }

  /** Goes on to the next older or newer match. */
  advance(isBackward: boolean): void {
    this.isBackward = isBackward;
    if (this.query) this.#findFrom(this.#index + (isBackward ? 1 : -1));
  }

  #findFrom(first: number): void {
    const flags = this.query === this.query.toLowerCase() ? "i" : "";
    const pattern = new RegExp(RegExp.escape(this.query), flags);
    const step = this.isBackward ? 1 : -1;
    this.#hasFailed = true;
    for (let index = first; index >= 0 && index < this.#entries.length; index += step) {
      const found = pattern.exec(this.#entries[index]);
      if (!found) continue;
      this.match = { text: found.input, start: found.index, end: found.index + found[0].length };
      this.#index = index;
      this.#hasFailed = false;
      return;
    }
  }
}
