import { characterStart, lineEnd, lineStart, nextCharacter } from "./boundaries.ts";

const UNDO_LIMIT = 500;

interface Snapshot {
  text: string;
  cursor: number;
}

/** The text being edited, its cursor, and its undo and redo stacks. */
export class TextBuffer {
  #text: string;
  #cursor: number;
  readonly #past: Snapshot[] = [];
  #future: Snapshot[] = [];
  #openGroup: string | undefined;
  /** Set between `beginChange` and `endChange`. */
  #change: { isEmpty: boolean } | undefined;

  constructor(text = "") {
    this.#text = text;
    this.#cursor = text.length;
  }

  get text(): string {
    return this.#text;
  }

  /** Always between two graphemes. */
  get cursor(): number {
    return this.#cursor;
  }

  get lineStart(): number {
    return lineStart(this.#text, this.#cursor);
  }

  get lineEnd(): number {
    return lineEnd(this.#text, this.#cursor);
  }

  /** The cursor's line, up to the cursor. */
  get lineBefore(): string {
    return this.#text.slice(this.lineStart, this.#cursor);
  }

  get isAtEnd(): boolean {
    return this.#cursor === this.#text.length;
  }

  moveTo(offset: number): void {
    this.#cursor = characterStart(this.#text, Math.min(offset, this.#text.length));
    this.#openGroup = undefined;
  }

  /** Replaces a range and puts the cursor after it. Adjoining edits of one `group` undo as one. */
  replace(from: number, to: number, text: string, group?: string): void {
    if (this.#text.slice(from, to) !== text) {
      const isNewStep = this.#change?.isEmpty ?? (group === undefined || group !== this.#openGroup);
      if (isNewStep) this.#past.push(this.#snapshot());
      if (this.#change) this.#change.isEmpty = false;
      if (this.#past.length > UNDO_LIMIT) this.#past.shift();
      this.#future = [];
      this.#openGroup = group;
      this.#text = this.#text.slice(0, from) + text + this.#text.slice(to);
    }
    // The edit may have joined two graphemes into one.
    const end = from + text.length;
    this.#cursor = characterStart(this.#text, end) === end ? end : nextCharacter(this.#text, end);
  }

  insert(text: string, group?: string): void {
    this.replace(this.#cursor, this.#cursor, text, group);
  }

  /** Makes the next edit an undo step of its own. */
  closeGroup(): void {
    this.#openGroup = undefined;
  }

  /** Makes all the edits up to `endChange` one undo step. */
  beginChange(): void {
    this.#change = { isEmpty: true };
  }

  endChange(): void {
    this.#change = undefined;
  }

  undo(): void {
    this.#takeStep(this.#past, this.#future);
  }

  redo(): void {
    this.#takeStep(this.#future, this.#past);
  }

  #takeStep(source: Snapshot[], target: Snapshot[]): void {
    const snapshot = source.pop();
    if (!snapshot) return;
    target.push(this.#snapshot());
    this.#text = snapshot.text;
    this.moveTo(snapshot.cursor);
  }

  #snapshot(): Snapshot {
    return { text: this.#text, cursor: this.#cursor };
  }
}
