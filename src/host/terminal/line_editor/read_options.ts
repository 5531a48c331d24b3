/** One thing that could be typed. */
export interface Candidate {
  text: string;
  kind?: string;
  /** A line that it needs at the top of the entry. Such a candidate is offered, and never assumed. */
  lineAbove?: string;
}

/** A line under the entry, of which a stretch may be marked. */
export interface Hint {
  text: string;
  start?: number;
  end?: number;
}

/** What could replace the text between `from` and the cursor. */
export interface Completion {
  from: number;
  candidates: Candidate[];
  /** What to show under the menu for the selected candidate. */
  describe?(text: string): Promise<Hint[]>;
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
  /** `hurry` aborts when the next key is waiting, and asks for the best answer at hand. */
  complete?(text: string, cursor: number, hurry: AbortSignal): Promise<Completion | undefined>;
  /** What to show under the entry. It is asked when the typing pauses. */
  hint?(text: string, cursor: number): Promise<Hint[]>;
  /** What to insert for a paste, given the text before it. */
  cleanPaste?(pasted: string, textBefore: string): string;
  editMode?: "emacs" | "vi";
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
