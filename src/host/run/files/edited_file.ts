import { Lines } from "../../../shared/base/lines.ts";
import { displayPath } from "../../../shared/base/paths.ts";
import { orUndefined, UserError } from "../../../shared/base/errors.ts";
import type { Location } from "../../../shared/protocol/events.ts";
import { Edits } from "../../compiler/syntax/edits.ts";
import { isBelowWorkingFolder } from "../../os/file_bytes.ts";
import { realPath, statOf } from "../../../shared/base/files.ts";
import { readScript, type ScriptFile } from "./script_file.ts";
import { type Change, type Patch, PatchMover } from "./moved_patches.ts";
import type { Source } from "../sources.ts";
import { parseFault } from "../../compiler/syntax/split.ts";

/** A file as irt knew it at some moment, and the way to forget the changes made after that. */
export interface Checkpoint {
  text: string;
  rewind(): void;
}

/** The refusal to write where the user has changed the file too. */
export class EditConflict extends UserError {}

/**
 * A file that ran, and the changes that irt has made to it since. Each patch is of the text that
 * ran, so offsets never drift and making a change twice makes it once. If somebody else has edited
 * the file, only what is new is carried over to their text.
 */
export class EditedFile {
  readonly base: string;
  /** How new text must be written to suit the file. */
  readonly style: { lineEnd: string; asciiOnly: boolean };
  #file: ScriptFile;
  #patches = new Map<unknown, Patch>();

  constructor(file: ScriptFile, base: string = file.text) {
    this.#file = file;
    this.base = base;
    this.style = { lineEnd: file.lineEnd, asciiOnly: file.encoding === "windows-1252" };
  }

  get file(): ScriptFile {
    return this.#file;
  }

  get isRewritten(): boolean {
    return this.#patches.size > 0;
  }

  /** The text that ran, with these patches too. One whose key is known takes the other's place. */
  asItRan(patches: Map<unknown, Patch> = new Map()): string {
    return applyPatches(this.base, new Map([...this.#patches, ...patches]).values());
  }

  /** The text that is on disk, with these patches. Throws an `EditConflict` if they have no place. */
  preview(patches: Map<unknown, Patch>): string {
    const { path } = this.#file;
    const conflict = (reason: string): EditConflict =>
      new EditConflict(`Cannot write ${displayPath(path)}: ${reason}`);
    if (this.#file.changedOnDisk()) {
      if (!statOf(path)) throw conflict("it has been deleted or moved");
      this.#file = readScript(path);
    }
    const [known, { text, lineEnd }] = [this.asItRan(), this.#file];
    if (text === known) return this.asItRan(patches);
    const changes = this.#changes(patches);
    if (changes.length === 0) return text;
    const fault = parseFault(text);
    if (fault) throw conflict(`it has been edited, and does not parse: ${fault.message}`);
    const mover = new PatchMover(known, text, lineEnd);
    const moved = changes.map((change) => mover.move(change));
    if (moved.includes(undefined)) throw conflict("that very place has changed on disk");
    return applyPatches(text, moved as Patch[]);
  }

  /** Writes the file with these patches. Returns whether that changed it. */
  apply(patches: Map<unknown, Patch>): boolean {
    const text = this.preview(patches);
    const changes = text !== this.#file.text;
    if (changes) requireRunnable(text, this.#file.path);
    this.#file.write(text);
    this.assume(patches);
    return changes;
  }

  /** Notes that the file holds these patches. */
  assume(patches: Map<unknown, Patch>): void {
    this.#patches = new Map([...this.#patches, ...patches]);
  }

  checkpoint(): Checkpoint {
    const patches = this.#patches;
    return { text: this.asItRan(), rewind: (): void => void (this.#patches = patches) };
  }

  /** The line on disk that an offset in the text that ran has come to. Throws if either is broken. */
  lineNow(offset: number): number | undefined {
    const [known, { text, lineEnd }] = [this.asItRan(), readScript(this.#file.path)];
    const shift = [...this.#patches.values()].filter(({ end }) => end <= offset)
      .reduce((sum, { start, end, text }) => sum + text.length - (end - start), 0);
    const now = text === known
      ? offset + shift
      : new PatchMover(known, text, lineEnd).locate(offset + shift);
    return now === undefined ? undefined : new Lines(text).position(now).line;
  }

  /** What these patches would change, by its offsets in the text with the earlier patches. */
  #changes(patches: Map<unknown, Patch>): Change[] {
    const changes: Change[] = [];
    let shift = 0;
    const all = [...new Map([...this.#patches, ...patches])];
    for (const [key, { start, end, text }] of all.sort(([, a], [, b]) => a.start - b.start)) {
      const old = this.#patches.get(key)?.text ?? this.base.slice(start, end);
      // Steps that are saved already are the user's to edit.
      const kept = start === end ? sharedLines(old, text) : 0;
      if (old !== text) {
        changes.push({
          start: start + shift + kept,
          end: start + shift + old.length,
          text: text.slice(kept),
          side: kept > 0 || /^[\r\n]/.test(text) || start === this.base.length ? "after" : "before",
        });
      }
      shift += old.length - (end - start);
    }
    return changes;
  }
}

/** The length of the whole lines that two texts begin with. */
function sharedLines(a: string, b: string): number {
  if (b.startsWith(a) && /[\r\n]$/.test(a)) return a.length;
  // Lines that go after a statement have their line ends in front.
  const boundary = /^[\r\n]/.test(a) ? /(?=\r|(?<!\r)\n)/ : /(?<=\n|\r(?!\n))/;
  const [lines, others] = [a.split(boundary), b.split(boundary)];
  const count = lines.findIndex((line, at) => line !== others[at]);
  return count < 0 ? a.length : lines.slice(0, count).join("").length;
}

/** The same patches, further on in a text by some offset. */
export function shifted(patches: Patch[], by: number): Patch[] {
  return patches.map(({ start, end, text }) => ({ start: start + by, end: end + by, text }));
}

/** A text with spans of it replaced. */
export function applyPatches(base: string, patches: Iterable<Patch>): string {
  const edits = new Edits(base);
  for (const { start, end, text } of patches) edits.replace(start, end, text);
  return edits.toString();
}

/** The last check before a write: irt never leaves a file that it cannot run. */
export function requireRunnable(text: string, path: string): void {
  const fault = parseFault(text)?.message;
  if (!fault) return;
  throw new UserError(`${displayPath(path)} is left as it was, since it would not parse: ${fault}`);
}

/** Whether a path leads, through any links, to a `.irt` file below the working directory. */
function isLocalIrtFile(path: string): boolean {
  return /\.irt$/i.test(realPath(path)) && isBelowWorkingFolder(path);
}

/** The files of one run that irt may change. */
export class EditedFiles {
  readonly #files = new Map<string, EditedFile>();

  /** The evaluator names the inserted files, so restricted code must not get to name any it likes. */
  constructor(private readonly isRestricted: () => boolean) {}

  /** Keeps the running file as it was read. */
  add(file: ScriptFile): void {
    this.#files.set(file.path, new EditedFile(file));
  }

  /** A place in a file that ran, as it is on disk now where that can be told. */
  placeNow(place: Location): Location {
    const edited = this.#files.get(place.file);
    const line = orUndefined(() => edited?.lineNow(new Lines(edited.base).offset(place)));
    return { ...place, line: line ?? place.line };
  }

  /** The file that a source was read from. */
  of({ path, text }: Source): EditedFile {
    const refuse = (reason: string): never => {
      throw new UserError(`Cannot write ${displayPath(path!)}: ${reason}`);
    };
    let edited = this.#files.get(path!);
    if (!edited && this.isRestricted() && !isLocalIrtFile(path!)) {
      refuse(
        "with restricted permissions, an inserted file must be a .irt file below the working directory",
      );
    }
    if (edited?.base === text) return edited;
    if (edited?.isRewritten) {
      refuse("it ran more than once, and irt has rewritten it in between; rerun the file first");
    }
    edited = new EditedFile(readScript(path!), text);
    this.#files.set(path!, edited);
    return edited;
  }
}
