import { indentAt, lineEnd, lineStart } from "../../shared/base/lines.ts";
import { dirname, displayPath } from "../../shared/base/paths.ts";
import { orUndefined, UserError } from "../../shared/base/errors.ts";
import { skipTrivia } from "../compiler/syntax/ast.ts";
import { movePaths } from "../compiler/syntax/move_paths.ts";
import { realTarget } from "../os/atomic_write.ts";
import { statOf } from "../../shared/base/files.ts";
import { createScript, readScript, type ScriptFile } from "../run/files/script_file.ts";
import {
  applyPatches,
  type Checkpoint,
  EditConflict,
  EditedFile,
  requireRunnable,
} from "../run/files/edited_file.ts";
import type { Patch } from "../run/files/moved_patches.ts";
import type { Source } from "../run/sources.ts";
import type { Anchor, Block, Step } from "../run/log.ts";
import { findOptionsLine } from "../run/files/options_line.ts";
import type { RunState } from "../run/run_state.ts";
import { keepingLast } from "./last_value.ts";
import { FILE_HEADING, isImport } from "./layout.ts";

function writtenSteps({ steps }: Block): Step[] {
  const kept = steps.filter(({ layout }) => layout !== "omitted");
  const isText = ({ kind }: Step): boolean => kind !== "blank";
  return kept.slice(Math.max(0, kept.findIndex(isText)), kept.findLastIndex(isText) + 1);
}

/** The text of each step, with an empty one for each blank line between them. */
function stepLines(block: Block, folder: string): string[] {
  return writtenSteps(block).flatMap((step, at, all) => {
    const text = movePaths(step.text, { from: step.folder, to: folder });
    const isBlankAbove = at === 0 || all[at - 1].kind === "blank";
    return step.layout === "gapAbove" && !isBlankAbove ? ["", text] : [text];
  });
}

/** Adds the blank lines that set a block's tests apart from the file's own lines around them. */
function withGaps(lines: string[], block: Block, { source, offset, side }: Anchor): string[] {
  const steps = writtenSteps(block), text = source?.text ?? "";
  const statement = side === "end" ? undefined : source!.statementAt(offset);
  const at = side === "before" ? statement!.start : lineEnd(text, statement?.end ?? text.length);
  const [above, below] = [text.slice(0, at), text.slice(at)].map((part) =>
    part.replace(/\r\n?/g, "\n")
  );
  const gapAbove = steps[0]?.layout === "gapAbove" && above.trim() &&
    !/\n\s*\n\s*$/.test(above.slice(-200));
  const gapBelow = steps.at(-1)?.kind === "test" && below.trim() && !/^\n[ \t]*\n/.test(below);
  return [...gapAbove ? [""] : [], ...lines, ...gapBelow ? [""] : []];
}

/** The insertion of some steps at an anchor, on lines of their own, in the file's line ends. */
function insertion(steps: string[], { source, offset, side }: Anchor, eol: string): Patch {
  const text = source?.text ?? "";
  const at = (start: number, inserted: string): Patch => {
    return { start, end: start, text: steps.length ? inserted : "" };
  };
  // Indenting the first line of a longer step could change where that step ends.
  const indent = side === "end" ? "" : indentAt(text, offset);
  const body = steps.map((step) => step && !step.includes("\n") ? indent + step : step).join("\n")
    .replaceAll("\n", eol);
  if (side === "end") {
    return at(text.length, lineStart(text, text.length) === text.length ? body + eol : eol + body);
  }
  const { start, end } = source!.statementAt(offset);
  if (side === "before") {
    const line = lineStart(text, start);
    return line + indent.length === start ? at(line, body + eol) : at(start, eol + body + eol);
  }
  const line = lineEnd(text, end);
  return skipTrivia(text.slice(0, line), end) === line
    ? at(line, eol + body)
    : at(end, eol + body + eol);
}

/** What one save added to a file. */
interface Write {
  edited: EditedFile;
  before: Checkpoint;
  textAfter: string;
  steps: Step[];
}

/** Writes the recorded steps into the running file, or with it into another. */
export class Saver {
  /** The file that a scratch session was last saved as, which from then on is its own. */
  #adopted: EditedFile | undefined;
  readonly #copies = new Map<string, ScriptFile>();
  #writes: Write[] = [];

  constructor(
    private readonly runState: RunState,
    private readonly onSaved: (steps: Step[], where: "own" | "copy") => void,
  ) {}

  /** The session's own file. */
  get path(): string | undefined {
    return this.runState.path ?? this.#adopted?.file.path;
  }

  /** Whether saving to a path would replace a file that this session did not write. */
  wouldReplace(path: string): boolean {
    return !this.#isOwn(path) && statOf(path) !== undefined &&
      this.#copies.get(path)?.changedOnDisk() !== false;
  }

  /** Writes the session's own file, or a copy. Returns the paths of the files that changed. */
  save(path: string | undefined, { replace }: { replace: boolean }): string[] {
    if (path && !this.#isOwn(path)) {
      this.#saveCopy(path, replace || !this.wouldReplace(path));
      return [path];
    }
    return this.runState.path ? this.#saveInPlace() : this.#saveAdopted();
  }

  /**
   * The steps of the latest saves, if none of their lines is in the file any longer, as when an
   * editor has written back the text that it held. `restore` makes the next save write them again.
   */
  takeOverwritten(): { steps: Step[]; restore(): void } | undefined {
    const lost = this.#writes.splice(this.#writes.findLastIndex((each) => !isUndone(each)) + 1);
    if (lost.length === 0) return undefined;
    const restore = (): void => lost.toReversed().forEach(({ before }) => before.rewind());
    return { steps: lost.flatMap(({ steps }) => steps), restore };
  }

  /** Writes blocks into one of the session's own files. Returns whether that changed it. */
  #apply(edited: EditedFile, blocks: Block[], patches: Map<unknown, Patch>): boolean {
    const before = edited.checkpoint();
    const changes = edited.apply(patches);
    this.#noteWrite(edited, before, blocks);
    return changes;
  }

  #noteWrite(edited: EditedFile, before: Checkpoint, blocks: Block[]): void {
    const written = blocks.flatMap(writtenSteps);
    const steps = written.filter(({ saved }) => !saved);
    if (steps.length > 0) this.#writes.push({ edited, before, textAfter: edited.asItRan(), steps });
    this.onSaved(written, "own");
  }

  #isOwn(path: string): boolean {
    return this.path !== undefined && realTarget(path) === realTarget(this.path);
  }

  /** Puts each block where its session opened. */
  #saveInPlace(): string[] {
    const { log, files, main, path } = this.runState;
    if (!main) {
      throw new UserError(
        `${displayPath(path!)} could not be run, so the steps have no place in it`,
      );
    }
    const changed: string[] = [];
    for (const [source, blocks] of Map.groupBy(log.blocks, ({ anchor }) => anchor.source!)) {
      const edited = files.of(source);
      const patches = this.#patchesFor(blocks, source, path!);
      if (this.#apply(edited, blocks, patches)) changed.push(source.path!);
    }
    return changed;
  }

  #saveAdopted(): string[] {
    if (!this.#adopted) {
      throw new UserError("This session has no file yet. Give a path, as in: save tests/cart.irt");
    }
    const { path } = this.#adopted.file;
    const { blocks } = this.runState.log;
    const patches = this.#patchesFor(blocks, undefined, path);
    return this.#apply(this.#adopted, blocks, patches) ? [path] : [];
  }

  /** What saving to another path would write. */
  preview(
    path: string,
    patches = this.#patchesFor(this.runState.log.blocks, this.runState.main, path),
  ): string {
    return this.runState.main ? this.#mainWith(patches, path) : applyPatches("", patches.values());
  }

  #saveCopy(path: string, replace: boolean): void {
    const { main, files, log: { blocks } } = this.runState;
    const patches = this.#patchesFor(blocks, main, path);
    const text = this.preview(path, patches);
    requireRunnable(text, path);
    const file = createScript(path, text, { replace, from: main && files.of(main).file });
    this.#copies.set(path, file);
    if (this.runState.path) return this.onSaved(blocks.flatMap(writtenSteps), "copy");
    const adopted = this.#adopted = new EditedFile(file, "");
    const before = adopted.checkpoint();
    adopted.assume(patches);
    this.#writes = [];
    this.#noteWrite(adopted, before, blocks);
  }

  /** The running file with the steps in it, as it is to stand at another path. */
  #mainWith(patches: Map<unknown, Patch>, path: string): string {
    const { main, files } = this.runState;
    const edited = files.of(main!);
    let text: string;
    try {
      text = edited.preview(patches);
    } catch (error) {
      if (!(error instanceof EditConflict)) throw error;
      text = edited.asItRan(patches);
    }
    return movePaths(text, { from: main!.folder, to: dirname(path) });
  }

  /** What saving blocks changes in a source, or with none in an empty file at `path`. */
  #patchesFor(blocks: Block[], source: Source | undefined, path: string): Map<unknown, Patch> {
    const eol = source ? this.runState.files.of(source).style.lineEnd : "\n";
    const folder = source?.folder ?? dirname(path);
    const patches = new Map<unknown, Patch>();
    const steps = blocks.flatMap(writtenSteps);
    const { main, invocation } = this.runState;
    const text = source?.text ?? "", line = findOptionsLine(text);
    const options = source === main && invocation.optionsToSave(path, source);
    const heading = [
      ...!text.trim() && steps.some(({ kind }) => kind === "test") ? [FILE_HEADING] : [],
      ...options && !line ? [`// irt: ${options}`] : [],
    ];
    if (heading.length > 0 && !text.trim() && !isImport(steps[0]?.text ?? "")) heading.push("");
    // In a Markdown page, the lines above the first block may be its front matter and title.
    const top = /^#!.*\r?\n?|^(\/\/md \d+\n)+/.exec(text)?.[0].length ?? 0;
    const inserted = heading.map((each) => each + eol).join("");
    patches.set("heading", { start: top, end: top, text: inserted });
    if (options && line) {
      patches.set("options", { start: line.start, end: line.end, text: `// irt: ${options}` });
    }
    for (const block of blocks) {
      const place = placeIn(source, block.anchor);
      const lines = withGaps(keepingLast(stepLines(block, folder), place), block, place);
      patches.set(block, insertion(lines, place, eol));
    }
    return patches;
  }
}

function countLines(text: string): Map<string, number> {
  const counts = new Map<string, number>();
  for (const line of text.split(/[\r\n]+/)) {
    // A formatter may have been over the file since.
    const key = line.replace(/[\s;,]+/g, "").replaceAll("'", '"');
    if (key) counts.set(key, (counts.get(key) ?? 0) + 1);
  }
  return counts;
}

/** Whether the file on disk has none of the lines that a save added. */
function isUndone({ edited, before, textAfter }: Write): boolean {
  const text = orUndefined(() => readScript(edited.file.path).text) ?? textAfter;
  if (text === textAfter) return false;
  const [earlier, after, now] = [before.text, textAfter, text].map(countLines);
  const grew = (counts: Map<string, number>) => (line: string): boolean =>
    (counts.get(line) ?? 0) > (earlier.get(line) ?? 0);
  const added = [...after.keys()].filter(grew(after));
  // The user may have written one more of a line that is common, such as a closing bracket.
  const novel = added.filter((line) => !earlier.has(line));
  return added.length > 0 && !(novel.length > 0 ? novel : added).some(grew(now));
}

/** A block from an inserted file goes after the statement that inserts that file. */
export function placeIn(source: Source | undefined, anchor: Anchor): Anchor {
  if (anchor.source === source) return anchor;
  if (!source) return { ...anchor, source, side: "end" };
  const offset = source.compiled.statements[anchor.mainIndex].start;
  return { ...anchor, source, offset, side: "after" };
}
