import type { HistorySearch } from "../history_search.ts";

/** A command of normal mode, such as `2d3w`: an operator and its motion, or one of them. */
export interface ViCommand {
  count?: number;
  operator?: string;
  /** A motion, a text object or a command that stands alone, with any character that it takes. */
  name: string;
  /** What was typed in the insert mode that it began. */
  inserted?: string;
}

/** What vi's keys remember from one entry to the next. */
export interface ViMemory {
  /** For `.`. */
  lastChange?: ViCommand;
  /** For `;` and `,`. */
  lastFind?: string;
  /** For `p`. */
  register?: { text: string; isLines: boolean };
}

/** The state of vi's keys in one entry. */
export interface ViState {
  mode: "insert" | "normal" | "replace";
  /** The keys of a command that is not yet whole. */
  pending: string;
  /** The command that began this insertion, and the text on either side of the cursor then. */
  insertion?: { command: ViCommand; before: string; after: string };
  /** The search that `/` or `?` began, which `n` and `N` carry on. */
  search?: { matches: HistorySearch; isBackward: boolean };
}
