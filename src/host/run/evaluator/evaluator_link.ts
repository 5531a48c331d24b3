/** How an evaluator's process ended. */
export interface Ending {
  code: number | null;
  signal: string | null;
}

/** The host's end of the channel, and its handle on the evaluator. */
export interface EvaluatorLink {
  /** The bytes of the evaluator's events. They end once it has ended and all of them are read. */
  events: AsyncIterable<Uint8Array>;
  /** What it wrote to stdout and stderr past the channel, if those are piped. */
  strayOutput: { stream: "stdout" | "stderr"; chunks: AsyncIterable<Uint8Array> }[];
  ended: Promise<Ending>;
  /** Never throws: an evaluator that has gone is noticed through `ended`. */
  send(pipe: "requests" | "answers", bytes: Uint8Array): void;
  /** Called when the evaluator has opened its ends. */
  connected(): void;
  kill(): void;
}
