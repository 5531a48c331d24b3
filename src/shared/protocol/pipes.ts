/**
 * The channel is three one-way pipes. `requests` is read asynchronously, so that timers run at the
 * prompt. `answers` is read synchronously, so that synchronous code can stop and talk to the host.
 */
export const PIPE_NAMES = ["events", "requests", "answers"] as const;

/** The folder that the host makes once it holds its ends. Before then a pipe reads as closed. */
export const OPEN_MARK = "open";

/** Opens one end of a named pipe without waiting for the other end, which may never come. */
export function openFifo(
  path: string,
  end: "read" | "write",
): { file: Deno.FsFile; keeper: Deno.FsFile } {
  const keeper = Deno.openSync(path, { read: true, write: true });
  return { file: Deno.openSync(path, { [end]: true }), keeper };
}

/** Writes all of `bytes`, blocking if need be. */
export function writeAllSync(
  target: { writeSync(bytes: Uint8Array): number },
  bytes: Uint8Array,
): void {
  for (let written = 0; written < bytes.length;) {
    written += target.writeSync(bytes.subarray(written));
  }
}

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
