import type { Source } from "./sources.ts";

/** Something typed at the prompt that the log keeps. */
export interface Step {
  readonly kind: "code" | "test" | "description" | "comment" | "blank";
  readonly text: string;
  /** The prompt line that it begins on. */
  readonly line: number;
  /** The folder that its paths are relative to. */
  readonly folder: string;
  /** The id of its latest run in the evaluator, for `undo`. */
  runId?: string;
  /** When it had run at the prompt, by `performance.now()`. */
  readonly recordedAt?: number;
  readonly setsLast?: boolean;
  /** Whether it only reads a value: a literal, a name, a property, or arithmetic on those. */
  readonly isLook?: boolean;
  /** Whether it is a check of an earlier statement, and runs no statement of its own. */
  readonly isCheckOnly?: boolean;
  /** Whether it is a test that failed when it last ran. */
  readonly isFailing?: boolean;
  /** Whether a file holds its present text, or only an earlier one. */
  readonly saved?: "current" | "outdated";
  /** Set by the layout: whether the file has a blank line above it, or leaves it out. */
  readonly layout?: "gapAbove" | "omitted";
}

/** Whether a step is a statement that the user would count. */
export function isStatement({ kind }: Step): boolean {
  return kind === "code" || kind === "test";
}

/** Something that has run and is not a step, though it may have changed the state. */
export interface LeftOut {
  text: string;
  reason: string;
  /** Whether that can be seen from its text. */
  changesState: boolean;
  /** How many statements of the log came before it. */
  position: number;
}

/** Code that has run: a step, or lines of the file at `path`. */
export type ExecutedCode = Pick<Step, "text" | "folder" | "line"> & { path?: string };

/** Where in a file a session opened. A scratch file has no source. */
export interface Anchor {
  source: Source | undefined;
  /** The start of the statement that steps go before or after; unused at the end of the file. */
  offset: number;
  side: "before" | "after" | "end";
  /** The index of the running file's statement: this one, or the one that inserted its file. */
  mainIndex: number;
}

/** Steps that were recorded at one place. */
export interface Block {
  readonly anchor: Anchor;
  readonly steps: readonly Step[];
}

type EditableBlock = { anchor: Anchor; steps: Step[] };

/** Lines of a file that ran in turn: from line `from` through the statement at offset `to`. */
interface Stretch {
  source: Source;
  from: number;
  to: number;
}

/** Consecutive lines of the log that came from one place. */
export interface Hunk {
  /** The path of the file; none for typed steps. */
  path?: string;
  lines: { number: number; text: string }[];
}

/** The log as everything but the recorder sees it. */
export type ReadonlyLog = Pick<
  Log,
  "blocks" | "steps" | "statements" | "unsaved" | "leftOut" | "leftOutBefore" | "code" | "hunks"
>;

/** All that has run so far, in order: the lines of files, and the steps typed between them. */
export class Log {
  readonly #entries: (Stretch | EditableBlock)[] = [];
  readonly #lastStretch = new Map<Source, Stretch>();
  readonly #leftOut: LeftOut[] = [];
  #statementCount = 0;

  get blocks(): Block[] {
    return this.#blocks;
  }

  get #blocks(): EditableBlock[] {
    return this.#entries.filter((entry) => "steps" in entry);
  }

  get steps(): Step[] {
    return this.blocks.flatMap((block) => block.steps);
  }

  get statements(): Step[] {
    return this.steps.filter(isStatement);
  }

  /** The statements that no file holds yet. Those that only read a value are left out. */
  get unsaved(): Step[] {
    return this.statements.filter(({ saved, isLook }) => saved !== "current" && !isLook);
  }

  /** Without those that a test of their error has brought into the log since. */
  get leftOut(): LeftOut[] {
    const tests = this.steps.filter(({ kind }) => kind === "test");
    return this.#leftOut.filter(({ text }) => !tests.some((test) => test.text.includes(text)));
  }

  leftOutBefore(step: Step): LeftOut[] {
    const index = this.statements.indexOf(step);
    return this.leftOut.filter(({ position }) => position <= index);
  }

  leaveOut(entry: Omit<LeftOut, "position">): void {
    this.#leftOut.push({ ...entry, position: this.#statementCount });
  }

  /** Notes that a file has run as far as the statement at `offset`. */
  reach(source: Source, offset: number): void {
    const earlier = this.#lastStretch.get(source);
    if (earlier && offset <= earlier.to) return;
    if (earlier && earlier === this.#entries.at(-1)) return void (earlier.to = offset);
    const stretch = { source, from: earlier ? lastLine(earlier) + 1 : 1, to: offset };
    this.#entries.push(stretch);
    this.#lastStretch.set(source, stretch);
  }

  /** Adds a step at the end. */
  record(anchor: Anchor, step: Step): void {
    let block = this.#entries.at(-1);
    if (!block || !("steps" in block) || !isSamePlace(block.anchor, anchor)) {
      this.#entries.push(block = { anchor, steps: [] });
    }
    block.steps.push(step);
    if (isStatement(step)) this.#statementCount++;
  }

  /** Inserts steps after one that is in the log, or else ahead of all. */
  insertAfter(earlier: Step | undefined, added: Step[]): void {
    const all = this.steps;
    const index = all.slice(0, all.indexOf(earlier!) + 1).filter(isStatement).length;
    const count = added.filter(isStatement).length;
    const { steps } = this.#blocks.find(({ steps }) => steps.includes(earlier!)) ?? this.#blocks[0];
    steps.splice(steps.indexOf(earlier!) + 1, 0, ...added);
    for (const each of this.#leftOut) if (each.position >= index) each.position += count;
    this.#statementCount += count;
  }

  remove(removed: readonly Step[]): void {
    const { statements } = this, gone = new Set(removed);
    const isKept = (step: Step): boolean => !gone.has(step);
    for (const each of this.#leftOut) {
      each.position = statements.slice(0, each.position).filter(isKept).length;
    }
    for (const block of this.#blocks) block.steps = block.steps.filter(isKept);
    this.#statementCount = this.statements.length;
  }

  /** Puts the steps of each block in a new order, in which the statements must keep theirs. */
  reorder(arrange: (steps: readonly Step[]) => Step[]): void {
    for (const block of this.#blocks) block.steps = arrange(block.steps);
  }

  /** The steps, and between them the stretches of one file that have run. */
  code(file: Source | undefined): ExecutedCode[] {
    return this.#entries.flatMap((entry): ExecutedCode | ExecutedCode[] => {
      if ("steps" in entry) return entry.steps;
      if (entry.source !== file) return [];
      const text = fileHunk(entry).lines.map((line) => line.text).join("\n");
      return { text, folder: file.folder, line: entry.from, path: file.path };
    });
  }

  hunks(): Hunk[] {
    return this.#entries.map((entry) => "steps" in entry ? typedHunk(entry) : fileHunk(entry))
      .filter(({ lines }) => lines.length > 0);
  }
}

function isSamePlace(a: Anchor, b: Anchor): boolean {
  return a.source === b.source && a.offset === b.offset && a.side === b.side;
}

function lastLine({ source, to }: Stretch): number {
  return source.lines.position(source.statementAt(to)?.end ?? to).line;
}

function fileHunk(stretch: Stretch): Hunk {
  const { source, from } = stretch;
  const numbers = Array.from({ length: lastLine(stretch) - from + 1 }, (_, at) => from + at);
  const lines = numbers.map((number) => ({ number, text: source.lines.text(number) }));
  return { path: source.path, lines };
}

function typedHunk({ steps }: Block): Hunk {
  const lines = steps.flatMap(({ text, line, kind }) =>
    text.split("\n").map((part, at) => ({ number: line + (kind === "test" ? 0 : at), text: part }))
  );
  return { lines };
}
