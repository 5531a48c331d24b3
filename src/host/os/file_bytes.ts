import { attempt, messageOf, orUndefined, UserError } from "../../shared/base/errors.ts";
import { escapeControls } from "../../shared/base/text.ts";
import { homeDir, isInside, join, SEPARATOR, shownPath } from "../../shared/base/paths.ts";
import { statOf } from "../../shared/base/files.ts";

/** The size of the largest file that irt reads, and so of the largest that it writes. */
export const MAX_FILE_SIZE = 32 * 1024 * 1024;

/** The message for a failed file operation, as in `Cannot write a.irt: permission denied`. */
export function fileError(action: string, path: string, error: unknown): UserError {
  // Deno's own text goes on to name the system call and, often, a temporary file.
  const text = messageOf(error).replace(/ \(os error \d+\).*/s, "");
  const reason = escapeControls(text.replace(/^[A-Z](?=[a-z]+ )/, (first) => first.toLowerCase()));
  return new UserError(`Cannot ${action} ${shownPath(path)}: ${reason}`, { cause: error });
}

/** Reads a whole file, pipe or device, and refuses one above the size limit. */
export function readBytes(path: string): Uint8Array {
  const tooLarge = "it is larger than the limit of 32 MiB";
  try {
    const info = Deno.statSync(path);
    if (info.isDirectory) throw new Error("it is a folder, not a file");
    if (info.size > MAX_FILE_SIZE) throw new Error(tooLarge);
    using file = Deno.openSync(path);
    let bytes = new Uint8Array(info.size + 4096);
    let size = 0;
    for (let count; (count = file.readSync(bytes.subarray(size))) !== null;) {
      size += count;
      if (size > MAX_FILE_SIZE) throw new Error(tooLarge);
      if (size === bytes.length) bytes = new Uint8Array(bytes.buffer.transfer(size * 2));
    }
    return bytes.subarray(0, size);
  } catch (error) {
    throw fileError("read", path, error);
  }
}

/** Whether the file holds exactly these bytes now. */
export function holdsBytes(path: string, bytes: Uint8Array): boolean {
  const actual = orUndefined(() => readBytes(path));
  return actual?.length === bytes.length && actual.every((byte, at) => byte === bytes[at]);
}

/** Whether a path leads, through any links, to something below the working directory. */
export function isBelowWorkingFolder(path: string): boolean {
  const below = (): string => join(Deno.realPathSync("."), SEPARATOR);
  return orUndefined(() => Deno.realPathSync(path).startsWith(below())) ?? false;
}

/** Makes a private folder for irt's own files, unless that would mean making the home folder. */
export function makePrivateFolder(path: string): void {
  const home = homeDir();
  if (home && isInside(home, path) && !statOf(home)) {
    throw new Error("the home folder does not exist");
  }
  Deno.mkdirSync(path, { recursive: true, mode: 0o700 });
}

/** Throws if the working folder has been deleted, after which Deno can resolve and start nothing. */
export function requireWorkingFolder(): void {
  if (attempt(Deno.cwd)) return;
  throw new UserError("The working folder has been deleted. Use cd to go to one that exists");
}
