import { displayPath, join, SEPARATOR } from "../../shared/base/paths.ts";
import { UserError } from "../../shared/base/user_error.ts";
import { Edits } from "../syntax/edits.ts";
import { splitStatements } from "../syntax/split.ts";
import { attempt } from "../os/file_bytes.ts";
import { TextFile } from "../os/text_file.ts";
import type { Source } from "./sources.ts";

/** A replacement of a span of a file's text as it was when it ran. */
export interface Patch {
  start: number;
  end: number;
  text: string;
}

/**
 * A file that ran, and the changes that irt has made to it since. Each write is the text that ran
 * with every patch applied, so offsets never drift and making a change twice makes it once.
 */
export class EditedFile {
  readonly file: TextFile;
  readonly base: string;
  /** How new text must be written to suit the file. */
  readonly style: { lineEnd: string; asciiOnly: boolean };
  #patches = new Map<unknown, Patch>();

  constructor(file: TextFile, base: string = file.text) {
    this.file = file;
    this.base = base;
    this.style = { lineEnd: file.lineEnd, asciiOnly: file.encoding === "windows-1252" };
  }

  /** The text with these patches too. One whose key is already known takes the other's place. */
  preview(patches: Map<unknown, Patch> = new Map()): string {
    return applyPatches(this.base, new Map([...this.#patches, ...patches]).values());
  }

  /** Writes the file with these patches. Returns whether that changed it. */
  apply(patches: Map<unknown, Patch>): boolean {
    const text = this.preview(patches);
    const changes = text !== this.file.text;
    if (changes) requireParses(text, this.file.path);
    this.file.write(text);
    this.#patches = new Map([...this.#patches, ...patches]);
    return changes;
  }
}

/** A text with spans of it replaced. */
export function applyPatches(base: string, patches: Iterable<Patch>): string {
  const edits = new Edits(base);
  for (const { start, end, text } of patches) edits.replace(start, end, text);
  return edits.toString();
}

/** The last check before a write: irt never leaves a file that it cannot run. */
export function requireParses(text: string, path: string): void {
  try {
    for (const _ of splitStatements(text));
  } catch (error) {
    throw new UserError(
      `${displayPath(path)} is left as it was, since it would not parse: ${
        (error as Error).message
      }`,
    );
  }
}

/** Whether a path leads, through any links, to a `.irt` file below the working directory. */
function isLocalIrtFile(path: string): boolean {
  let isLocal = false;
  attempt(() => {
    const real = Deno.realPathSync(path);
    isLocal = /\.irt$/i.test(real) && real.startsWith(join(Deno.realPathSync("."), SEPARATOR));
  });
  return isLocal;
}

/** The files of one run that irt may change. */
export class EditedFiles {
  readonly #files = new Map<string, EditedFile>();
  readonly #isRestricted: () => boolean;

  /** The evaluator names the inserted files, so restricted code must not get to name any it likes. */
  constructor(isRestricted: () => boolean) {
    this.#isRestricted = isRestricted;
  }

  /** Keeps the running file as it was read. */
  add(file: TextFile): void {
    this.#files.set(file.path, new EditedFile(file));
  }

  /** The file that a source was read from. Refused if it no longer holds that source. */
  of({ path, text }: Source): EditedFile {
    if (!this.#files.has(path!) && this.#isRestricted() && !isLocalIrtFile(path!)) {
      throw new UserError(
        `Cannot write ${
          displayPath(path!)
        }: with restricted permissions, an inserted file must be a .irt file below the working directory`,
      );
    }
    const edited = this.#files.get(path!) ?? new EditedFile(TextFile.read(path!));
    if (edited.base !== text) {
      const reason = edited.file.text === text
        ? "it ran more than once, and irt has rewritten it in between; rerun the file first"
        : "it has changed on disk since irt read it";
      throw new UserError(`Cannot write ${displayPath(path!)}: ${reason}`);
    }
    this.#files.set(path!, edited);
    return edited;
  }
}
