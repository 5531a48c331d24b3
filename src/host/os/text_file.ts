import { writeAllSync } from "../../shared/protocol/pipes.ts";
import { attempt, orUndefined } from "../../shared/base/errors.ts";
import {
  decodeText,
  encodeText,
  type Encoding,
  withoutMark,
} from "../../shared/base/decode_text.ts";
import { dirname, resolve, shownPath } from "../../shared/base/paths.ts";
import { checkWritable, createAtomically, realTarget, replaceAtomically } from "./atomic_write.ts";
import { fileError, holdsBytes, MAX_FILE_SIZE, readBytes } from "./file_bytes.ts";
import { statOf } from "../../shared/base/files.ts";

/** How {@link TextFile.create} makes a file. */
export interface CreateOptions {
  /** Whether an existing file may be replaced. It keeps its mode and symlink. */
  replace?: boolean;
  /** A file whose encoding to use, if it can hold the text. The default is UTF-8. */
  like?: Pick<TextFile, "encoding">;
  /** The permission bits of a new file. */
  mode?: number;
}

/** Encodes text only if reading the bytes would give it back. */
function encodeFaithfully(text: string, encoding: Encoding): Uint8Array {
  const bytes = encodeText(text, encoding);
  if (bytes.length > MAX_FILE_SIZE) throw new Error("it would be larger than the limit of 32 MiB");
  if (orUndefined(() => decodeText(bytes).text) !== text) {
    throw new Error(`the text would not read back the same as ${encoding}`);
  }
  return bytes;
}

function replace(path: string, bytes: Uint8Array, confirm?: () => void): void {
  const links = statOf(path)?.nlink ?? 1;
  replaceAtomically(realTarget(path), bytes, confirm);
  if (links <= 1) return;
  const name = shownPath(path);
  console.error(`irt: ${name} is no longer a hard link: its other names keep the old text`);
}

/** A user's file. Every write to one goes through here, and leaves it whole if it fails. */
export class TextFile {
  /** The absolute path, with symlinks left as they are. */
  readonly path: string;
  readonly encoding: Encoding;
  /** What the user should know about how the file was read. */
  readonly warning?: string;
  #text: string;
  #bytes: Uint8Array;

  private constructor(path: string, bytes: Uint8Array) {
    const { text, encoding, warning } = decodeText(bytes, shownPath(path));
    this.path = path;
    this.encoding = encoding;
    this.warning = warning;
    this.#text = text;
    this.#bytes = bytes;
  }

  /** Reads a file of up to 32 MiB. */
  static read(path: string): TextFile {
    return new TextFile(resolve(path), readBytes(resolve(path)));
  }

  /** Writes a new file, and the folders above it. The text's line ends are written as given. */
  static create(path: string, text: string, options: CreateOptions = {}): TextFile {
    path = resolve(path);
    try {
      const bytes = orUndefined(() => encodeFaithfully(text, options.like?.encoding ?? "utf-8")) ??
        encodeFaithfully(text, "utf-8");
      const target = realTarget(path);
      const existing = statOf(target);
      if (existing?.isDirectory) throw new Error("it is a folder, not a file");
      if (existing && !options.replace) throw new Error("it already exists");
      Deno.mkdirSync(dirname(target), { recursive: true });
      if (existing) replace(path, bytes);
      else createAtomically(target, bytes, options.mode);
      return new TextFile(path, bytes);
    } catch (error) {
      throw fileError("create", path, error);
    }
  }

  /** The text as last read or written, with its line ends and without a byte order mark. */
  get text(): string {
    return this.#text;
  }

  /** The line end that most of the file uses. */
  get lineEnd(): "\n" | "\r\n" | "\r" {
    if (!this.#text.includes("\r")) return "\n";
    const counts = { "\n": 0, "\r\n": 0, "\r": 0 };
    for (const [end] of this.#text.matchAll(/\r\n?|\n/g)) counts[end as keyof typeof counts]++;
    return (["\r\n", "\n", "\r"] as const).reduce((a, b) => counts[b] > counts[a] ? b : a);
  }

  /** Whether the file is gone, or its bytes differ from those last read or written. */
  changedOnDisk(): boolean {
    return !holdsBytes(this.path, this.#bytes);
  }

  /** Replaces the text atomically. Refused if the file is read-only or changed since it was read. */
  write(newText: string): void {
    if (newText === this.#text) return;
    try {
      const bytes = encodeFaithfully(newText, this.encoding);
      replace(this.path, bytes, () => this.#confirmUnchanged());
      this.#text = newText;
      this.#bytes = bytes;
    } catch (error) {
      throw fileError("write", this.path, error);
    }
  }

  /**
   * Adds text at the end in place, so it cannot undo an edit that is being saved at that moment.
   * A kill may leave part of the addition: use it only for text that is harmless when cut short.
   */
  append(addition: string): void {
    try {
      const bytes = encodeText(addition, withoutMark(this.encoding));
      checkWritable(this.path, Deno.statSync(this.path));
      using file = Deno.openSync(this.path, { append: true });
      this.#confirmUnchanged();
      try {
        writeAllSync(file, bytes);
      } catch (error) {
        attempt(() => file.truncateSync(this.#bytes.length));
        throw error;
      }
      const whole = new Uint8Array(this.#bytes.length + bytes.length);
      whole.set(this.#bytes);
      whole.set(bytes, this.#bytes.length);
      this.#text += addition;
      this.#bytes = whole;
    } catch (error) {
      throw fileError("write", this.path, error);
    }
  }

  #confirmUnchanged(): void {
    if (this.changedOnDisk()) throw new Error("it has changed on disk since irt read it");
  }
}
