import type { CompletionMenu } from "./completion_menu.ts";
import type { HistorySearch } from "./history_search.ts";
import type { HistoryWalk } from "./history_walk.ts";
import { KillRing } from "./kill_ring.ts";
import type { Hint, ReadOptions } from "./read_options.ts";
import { TextBuffer } from "./text_buffer.ts";
import type { ViMemory, ViState } from "./vi/state.ts";

/** State that one action passes to the next only, such as the last yank. */
export type ActionMemo =
  | { kind: "kill" | "recall" | "indent" }
  | { kind: "yank"; from: number }
  | { kind: "last-word"; from: number; age: number }
  | { kind: "vertical"; column: number };

/** What the editor remembers from one entry to the next. */
export class Memory {
  readonly kills: KillRing = new KillRing();
  readonly vi: ViMemory = {};
  lastQuery = "";
}

/** The whole state of one entry being edited. It knows nothing of the terminal. */
export class Entry {
  readonly buffer: TextBuffer;
  walk: HistoryWalk | undefined;
  search: HistorySearch | undefined;
  menu: CompletionMenu | undefined;
  hints: { lines: Hint[]; isOfMenu?: boolean } = { lines: [] };
  /** Set if the keys are vi's. */
  readonly vi: ViState | undefined;
  /** Left by the action before this one. */
  previous: ActionMemo | undefined;
  /** Left by this action. */
  memo: ActionMemo | undefined;

  constructor(readonly options: ReadOptions, readonly memory: Memory) {
    this.buffer = new TextBuffer(options.initialText?.replace(/\r\n?/g, "\n"));
    if (options.editMode !== "vi") return;
    const insertion = { command: { name: "i" }, before: this.buffer.text, after: "" };
    this.vi = { mode: "insert", pending: "", insertion };
    this.buffer.beginChange();
  }

  /** The rest of the newest history entry that begins with the text, if it is on offer. */
  get suggestion(): string {
    const { text, isAtEnd } = this.buffer;
    if (!this.options.suggest || !isAtEnd || this.menu || this.search || !text.trim()) return "";
    if (this.vi?.mode === "normal") return "";
    return this.options.history.findLast((old) => old.startsWith(text))?.slice(text.length) ?? "";
  }
}
