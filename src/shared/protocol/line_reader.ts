/** Cuts a stream of UTF-8 bytes into lines. Each message on the channel is one line of JSON. */
export class LineReader {
  readonly #decoder = new TextDecoder();
  #partial = "";
  #lines: string[] = [];
  #next = 0;

  /** How many characters wait for their line to end. */
  get pending(): number {
    return this.#partial.length;
  }

  push(bytes: Uint8Array): void {
    const pieces = this.#decoder.decode(bytes, { stream: true }).split("\n");
    pieces[0] = this.#partial + pieces[0];
    this.#partial = pieces.pop()!;
    this.#lines = this.#next < this.#lines.length
      ? this.#lines.slice(this.#next).concat(pieces)
      : pieces;
    this.#next = 0;
  }

  /** The next whole line, if one has arrived. */
  shift(): string | undefined {
    return this.#next < this.#lines.length ? this.#lines[this.#next++] : undefined;
  }
}
