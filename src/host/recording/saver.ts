import { indentAt, lineEnd, lineStart } from "../../shared/base/lines.ts";
import { dirname, displayPath } from "../../shared/base/paths.ts";
import { UserError } from "../../shared/base/user_error.ts";
import { skipTrivia } from "../compiler/syntax/ast.ts";
import { movePaths } from "../compiler/syntax/move_paths.ts";
import { realTarget } from "../os/atomic_write.ts";
import { statOf } from "../os/file_bytes.ts";
import { TextFile } from "../os/text_file.ts";
import { EditConflict, EditedFile, type Patch, requireParses } from "../run/edited_file.ts";
import type { Source } from "../run/sources.ts";
import type { Anchor, Block } from "../run/log.ts";
import type { RunState } from "../run/run_state.ts";
import { keepingLast } from "./last_value.ts";

function stepLines({ steps }: Block, folder: string): string[] {
  const first = steps.findIndex(({ kind }) => kind !== "blank");
  const last = steps.findLastIndex(({ kind }) => kind !== "blank");
  return first < 0
    ? []
    : steps.slice(first, last + 1).map((step) =>
      movePaths(step.text, { from: step.folder, to: folder })
    );
}

/** The insertion of some steps at an anchor, on lines of their own, in the file's line ends. */
function insertion(steps: string[], { source, offset, side }: Anchor, eol: string): Patch {
  const text = source?.text ?? "";
  const at = (position: number, inserted: string): Patch => ({
    start: position,
    end: position,
    text: steps.length ? inserted : "",
  });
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

/** Writes the recorded steps into the running file, or with it into another. */
export class Saver {
  readonly #runState: RunState;
  readonly #onSaved: (blocks: Block[]) => void;
  /** The file that a scratch session was last saved as, which from then on is its own. */
  #adopted: EditedFile | undefined;
  readonly #copies = new Map<string, TextFile>();

  constructor(runState: RunState, onSaved: (blocks: Block[]) => void) {
    this.#runState = runState;
    this.#onSaved = onSaved;
  }

  /** The session's own file. */
  get path(): string | undefined {
    return this.#runState.path ?? this.#adopted?.file.path;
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
    return this.#runState.path ? this.#saveInPlace() : this.#saveAdopted();
  }

  #isOwn(path: string): boolean {
    return this.path !== undefined && realTarget(path) === realTarget(this.path);
  }

  /** Puts each block where its session opened. */
  #saveInPlace(): string[] {
    const { log, files, main, path } = this.#runState;
    if (!main) {
      throw new UserError(
        `${displayPath(path!)} could not be run, so the steps have no place in it. Use save_as.`,
      );
    }
    const changed: string[] = [];
    for (const [source, blocks] of Map.groupBy(log.blocks, ({ anchor }) => anchor.source!)) {
      const edited = files.of(source);
      if (edited.apply(patchesFor(blocks, source, edited.style.lineEnd))) {
        changed.push(source.path!);
      }
      this.#onSaved(blocks);
    }
    return changed;
  }

  #saveAdopted(): string[] {
    if (!this.#adopted) {
      throw new UserError("This session has no file yet. Give a path, as in: save tests/cart.irt");
    }
    const { path } = this.#adopted.file;
    const changes = this.#adopted.apply(wholeText(this.#compose(path)));
    this.#onSaved(this.#runState.log.blocks);
    return changes ? [path] : [];
  }

  #saveCopy(path: string, replace: boolean): void {
    const { main, files, log } = this.#runState;
    const text = this.#compose(path);
    const file = TextFile.create(path, text, { replace, like: main && files.of(main).file });
    this.#copies.set(path, file);
    if (!this.#runState.path) this.#adopted = new EditedFile(file, "", wholeText(text));
    this.#onSaved(log.blocks);
  }

  #compose(path: string): string {
    const { main, files, log } = this.#runState;
    const folder = dirname(path);
    let text = log.blocks.flatMap((block) => stepLines(block, folder)).map((step) => `${step}\n`)
      .join("");
    if (main) {
      const edited = files.of(main);
      const patches = patchesFor(log.blocks, main, edited.style.lineEnd);
      try {
        text = edited.preview(patches);
      } catch (error) {
        if (!(error instanceof EditConflict)) throw error;
        text = edited.asItRan(patches);
      }
      text = movePaths(text, { from: main.folder, to: folder });
    }
    requireParses(text, path);
    return text;
  }
}

/** A block from an inserted file goes after the statement that inserts that file. */
function patchesFor(blocks: Block[], source: Source, eol: string): Map<Block, Patch> {
  return new Map(blocks.map((block) => {
    const { anchor } = block;
    const place: Anchor = anchor.source === source ? anchor : {
      ...anchor,
      source,
      offset: source.compiled.statements[anchor.mainIndex].start,
      side: "after",
    };
    return [block, insertion(keepingLast(stepLines(block, source.folder), place), place, eol)];
  }));
}

/** A scratch session's file, as one insertion into nothing. */
function wholeText(text: string): Map<unknown, Patch> {
  return new Map([["steps", { start: 0, end: 0, text }]]);
}
