import { lastAtMost } from "../../../shared/base/lines.ts";

/** A replacement of `start..end`. Its text may be filled in later, with `Edits.setText`. */
export interface Edit {
  readonly start: number;
  readonly end: number;
  text: string;
}

/**
 * Maps offsets in generated code to the source. From `generated[i]` on, code stands for the source
 * from `original[i]` on. A negative entry, `~offset`, marks code that all stands for that offset.
 */
export interface OffsetMap {
  generated: number[];
  original: number[];
}

/** The source offset that a generated offset stands for. */
export function originalOffset(map: OffsetMap, offset: number): number {
  const index = lastAtMost(map.generated, offset);
  const original = map.original[index] ?? 0;
  return original < 0 ? ~original : original + Math.max(0, offset - map.generated[index]);
}

/** Generated code, and where each piece came from. */
export class Output {
  code = "";
  readonly map: OffsetMap = { generated: [], original: [] };

  /** Adds code that stands for one place in the source. */
  add(code: string, origin: number): void {
    this.copy(code, ~origin);
  }

  /** Adds code that is the source from `origin` on. */
  copy(code: string, origin: number): void {
    if (!code) return;
    const { generated, original } = this.map;
    if (origin >= 0 || origin !== original.at(-1)) {
      generated.push(this.code.length);
      original.push(origin);
    }
    this.code += code;
  }
}

const CONTINUES = /^(?:\/\*<\$irt\*\/)?[(\[`<+\-/]/;

/** Changes to a text. Those at one offset apply in the order in which they were made. */
export class Edits {
  readonly #edits: Edit[] = [];
  #guards: Map<number, Edit> | undefined;

  constructor(readonly text: string) {}

  replace(start: number, end: number, text: string): Edit {
    const edit = { start, end, text };
    this.#edits.push(edit);
    this.setText(edit, text);
    return edit;
  }

  insert(offset: number, text: string): Edit {
    return this.replace(offset, offset, text);
  }

  remove(start: number, end: number): void {
    this.replace(start, end, "");
  }

  setText(edit: Edit, text: string): void {
    edit.text = text;
    const guard = this.#guards?.get(edit.start);
    if (guard && CONTINUES.test(text)) guard.text = ";";
  }

  /** Keeps the statement at `offset` from joining the one before it, which has no semicolon. */
  guard(offset: number): void {
    const guard = this.insert(offset, CONTINUES.test(this.text[offset]) ? ";" : "");
    (this.#guards ??= new Map()).set(offset, guard);
  }

  /** Writes `start..end` of the text, with the edits made, to `output`. */
  emit(start: number, end: number, output: Output): void {
    let position = start;
    for (const edit of this.#edits.sort((a, b) => a.start - b.start)) {
      // An edit inside a span that is already replaced has nothing left to change.
      if (edit.start < position && edit.end > edit.start) continue;
      if (edit.start > position) output.copy(this.text.slice(position, edit.start), position);
      output.add(edit.text, edit.start);
      position = Math.max(position, edit.end);
    }
    output.copy(this.text.slice(position, end), position);
  }

  /** The whole text with the edits made. */
  toString(): string {
    const output = new Output();
    this.emit(0, this.text.length, output);
    return output.code;
  }
}
