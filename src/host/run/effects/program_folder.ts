import { attempt, UserError } from "../../../shared/base/errors.ts";
import { dirname, isInside, join, resolve } from "../../../shared/base/paths.ts";
import type { FolderFile } from "../../../shared/protocol/programs.ts";
import { readBytes } from "../../os/file_bytes.ts";
import { entriesIn } from "../../../shared/base/files.ts";

/** The temporary folder in which `run_program` runs a program that is given `files`. */
export class ProgramFolder {
  readonly path = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "irt-program-" }));
  #initial = new Map<string, string>();

  fill(files: FolderFile[]): void {
    for (const { name, base64 = "" } of files) {
      const path = resolve(this.path, name);
      if (path === this.path || !isInside(this.path, path)) {
        throw new UserError(`run_program: the file "${name}" is outside the temporary folder`);
      }
      Deno.mkdirSync(name.endsWith("/") ? path : dirname(path), { recursive: true });
      if (!name.endsWith("/")) Deno.writeFileSync(path, Uint8Array.fromBase64(base64));
    }
    this.#initial = new Map(this.#read());
  }

  /** The files and empty folders that were written or deleted since `fill`, sorted by name. */
  changes(): FolderFile[] {
    const now = new Map(this.#read());
    const names = [...new Set([...this.#initial.keys(), ...now.keys()])].sort();
    // A folder that has only been filled or emptied shows in its files.
    return names.filter((name, at) => !name.endsWith("/") || !names[at + 1]?.startsWith(name))
      .filter((name) => now.get(name) !== this.#initial.get(name))
      .map((name) => ({ name, base64: now.get(name) }));
  }

  remove(): void {
    attempt(() => Deno.removeSync(this.path, { recursive: true }));
  }

  /** A link is described and never followed, since the host may read more than the program may. */
  *#read(prefix = ""): Generator<[name: string, base64: string]> {
    const entries = entriesIn(join(this.path, prefix));
    if (prefix && entries.length === 0) yield [prefix, ""];
    for (const { name: own, isDirectory, isFile, isSymlink } of entries) {
      const name = prefix + own, path = join(this.path, name);
      if (isDirectory) yield* this.#read(`${name}/`);
      else if (isFile) yield [name, readBytes(path).toBase64()];
      else if (isSymlink) {
        yield [name, new TextEncoder().encode(`link to ${Deno.readLinkSync(path)}`).toBase64()];
      }
    }
  }
}
