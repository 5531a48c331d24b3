import type { History } from "../../config/history.ts";
import type { ReadOptions } from "../../terminal/line_editor/read_options.ts";
import type { FindCommand } from "../../compiler/syntax/pieces.ts";

/** What an input source needs to know to read one entry. */
export interface EntryRequest {
  prompt(lineIndex: number, textAbove: string): string;
  findCommand: FindCommand;
  complete?: ReadOptions["complete"];
  hint?: ReadOptions["hint"];
  /** Ends the read, because a session opens or the evaluator has gone. Nothing typed is lost. */
  signal: AbortSignal;
  /** For an entry that is not for the prompt: its own history, whose latest it starts from. */
  history?: History;
}

/** How a read ended. */
export type Entry = { kind: "entry"; text: string } | { kind: "interrupt" | "eof" | "aborted" };

/** Where a session's entries come from: the line editor, a plain terminal or a pipe. */
export interface Input {
  /** Whether a person is typing. The end of a pipe leaves every session, and asks nothing. */
  readonly isTerminal: boolean;
  /** The entries of this and earlier sessions, oldest first. */
  readonly history: readonly string[];
  read(request: EntryRequest): Promise<Entry>;
  /** Asks for one of some letters. Enter gives `"\n"`, and no answer gives nothing. */
  choose(question: string, letters: string, signal?: AbortSignal): Promise<string | undefined>;
  /** Whether keys are waiting that were typed before anything was asked. */
  hasTypedAhead(): Promise<boolean>;
  /** Takes Ctrl-C, for an input that gets it as a signal and not as a key. */
  interrupt?(): void;
}
