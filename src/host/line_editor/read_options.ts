/** What could replace the text between `from` and the cursor. */
export interface Completion {
  from: number;
  candidates: { text: string; kind?: string }[];
}

/** A stretch of the entry and how to colour it. `paint` may be given any part of the stretch. */
export interface Span {
  start: number;
  end: number;
  paint(text: string): string;
}

/** What the editor needs to know about the language, for one entry. */
export interface ReadOptions {
  /** The prompt of one line. It may hold colour codes. Only lines near the cursor are asked for. */
  prompt(lineIndex: number, textAbove: string): string;
  /** Enter on the last line of a complete entry submits it; otherwise Enter starts a new line. */
  isComplete(text: string): boolean;
  /** The columns of indentation for a line that would start after this text. */
  indentFor?(textBeforeCursor: string): number;
  /** Sorted spans that do not overlap. */
  highlight?(text: string): Span[];
  complete?(text: string, cursor: number): Promise<Completion | undefined>;
  /** Oldest first. */
  history: readonly string[];
  /** Offer the rest of a matching history entry in grey. Needs colour. */
  suggest?: boolean;
  initialText?: string;
  /** Ends the read and wipes the prompt from the screen. */
  signal?: AbortSignal;
}

/** How a read ended. */
export type ReadResult =
  | { kind: "entry"; text: string }
  | { kind: "interrupt" }
  | { kind: "eof" }
  | { kind: "aborted"; text: string };
