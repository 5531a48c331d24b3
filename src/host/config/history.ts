import { expandHome, resolve } from "../../shared/base/paths.ts";
import { attempt, messageOf } from "../../shared/base/errors.ts";
import { sleepSync } from "../../shared/deno/timers.ts";
import { statOf } from "../../shared/base/files.ts";
import { editLockedFile } from "../os/locked_file.ts";
import { TextFile } from "../os/text_file.ts";
import { entryLine, historyAddition, readHistoryBlock, trimHistory } from "./history_block.ts";

// These keep pasted text from growing the config file until it is slow or too large to read.
const MAX_ENTRY_LENGTH = 1024 * 1024;
const MAX_BLOCK_LENGTH = 2 * MAX_ENTRY_LENGTH;

/** Where and how much history is kept. */
export interface HistoryOptions {
  /** With none, history lasts only as long as the process. */
  path?: string;
  size: number;
  /** Called at most once, when history cannot be stored. */
  onWarning?: (message: string) => void;
}

/** The entries typed at the prompt, shared through a file with other sessions. Never throws. */
export class History {
  readonly #path?: string;
  readonly #size: number;
  #onWarning?: (message: string) => void;
  #entries: string[] = [];
  #unstored: string[] = [];
  #hasSeenText = false;

  private constructor({ path, size, onWarning }: HistoryOptions) {
    this.#size = size;
    this.#onWarning = onWarning;
    if (!path || size === 0) return;
    const absolute = resolve(expandHome(path));
    if (statOf(absolute)?.isCharDevice) return; // /dev/null asks for no file.
    this.#path = absolute;
    // A file that cannot be read is reported by the first `add`.
    attempt(() => {
      const { text } = TextFile.read(absolute);
      this.#hasSeenText = text !== "";
      this.#entries = readHistoryBlock(text).entries.slice(-size);
    });
  }

  /** Reads the stored entries. Nothing is created until one is added. */
  static open(options: HistoryOptions): History {
    return new History(options);
  }

  /** The entries, oldest first. The same array stays current. */
  get entries(): readonly string[] {
    return this.#entries;
  }

  /** Stores an entry at once, unless it is blank, starts with a space or repeats the last one. */
  add(entry: string): void {
    if (this.#size === 0 || entry.startsWith(" ") || entry.trim() === "") return;
    if (entry === this.#entries.at(-1)) return;
    if (this.#entries.push(entry) > this.#size) this.#entries.shift();
    if (!this.#path || entryLine(entry).length > MAX_ENTRY_LENGTH) return;
    if (this.#unstored.push(entry) > this.#size) this.#unstored.shift();
    try {
      this.#waitForEditor(this.#path);
      editLockedFile(this.#path, (file) => this.#store(file));
      this.#unstored = [];
      this.#hasSeenText = true;
    } catch (error) {
      this.#onWarning?.(`History is not being saved. ${messageOf(error)}`);
      this.#onWarning = undefined;
    }
  }

  /** A file that has just gone or become empty is most likely half way through being saved. */
  #waitForEditor(path: string): void {
    for (let i = 0; i < 50 && this.#hasSeenText && !statOf(path)?.size; i++) sleepSync(4);
    this.#hasSeenText = false;
  }

  #store(file: TextFile): void {
    const { entries, tailStart, endsInSlash } = readHistoryBlock(file.text);
    const text = endsInSlash ? file.text.slice(0, -1) : file.text;
    const addition = historyAddition(text, this.#unstored, file.lineEnd, tailStart < text.length);
    // Trimming replaces the file, so it is kept rare, and rarer still where it would undo a hard link.
    const isLinked = (statOf(file.path)?.nlink ?? 1) > 1;
    const isLong = text.length - tailStart > 2 * MAX_BLOCK_LENGTH;
    if (endsInSlash || isLong || (entries.length >= 2 * this.#size && !isLinked)) {
      const limits = { entries: this.#size, length: MAX_BLOCK_LENGTH };
      const trimmed = trimHistory(text + addition, limits);
      // Appending still works where the folder is read-only.
      if (trimmed !== file.text + addition && attempt(() => file.write(trimmed))) return;
    }
    file.append(endsInSlash ? `/${file.lineEnd}${addition}` : addition);
  }
}
