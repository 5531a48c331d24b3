import { writeAllSync } from "../../shared/protocol/pipes.ts";
import { dirname, isWindows, join, resolve } from "../../shared/base/paths.ts";
import { attempt } from "../../shared/base/errors.ts";
import { statOf } from "../../shared/base/files.ts";

const MAX_LINKS = 40;

/** The file that a path leads to through any symlinks, whether or not it exists yet. */
export function realTarget(path: string): string {
  for (let links = 0; links < MAX_LINKS; links++) {
    try {
      return Deno.realPathSync(path);
    } catch (error) {
      if (!(error instanceof Deno.errors.NotFound)) throw error;
    }
    try {
      path = resolve(Deno.realPathSync(dirname(path)), Deno.readLinkSync(path));
    } catch {
      break; // Not a dangling link, only a missing file.
    }
  }
  return path;
}

/** Throws unless this is an ordinary file that is meant to be written, even by root. */
export function checkWritable(path: string, info: Deno.FileInfo): void {
  if (info.isDirectory) throw new Error("it is a folder, not a file");
  if (!info.isFile) throw new Error("it is not an ordinary file");
  if (info.mode !== null && (info.mode & 0o222) === 0) throw new Error("the file is read-only");
  // A rename asks only the folder's permission, so ask the file's too.
  Deno.openSync(path, { write: true }).close();
}

/** Has `place` put a complete, synced copy of the bytes where it belongs. */
function viaTemporaryFile(
  target: string,
  { bytes, mode }: { bytes: Uint8Array; mode?: number },
  place: (temporary: string) => void,
): void {
  const temporary = join(dirname(target), `.irt-${Math.random().toString(36).slice(2)}.tmp`);
  const file = Deno.openSync(temporary, { write: true, createNew: true, mode });
  try {
    try {
      writeAllSync(file, bytes);
      file.syncSync();
    } finally {
      file.close();
    }
    place(temporary);
  } finally {
    attempt(() => Deno.removeSync(temporary));
  }
  attempt(() => {
    using folder = Deno.openSync(dirname(target));
    folder.syncSync();
  });
}

/** Makes a file that appears whole or not at all. Throws `AlreadyExists` rather than replace one. */
export function createAtomically(target: string, bytes: Uint8Array, mode?: number): void {
  viaTemporaryFile(target, { bytes, mode }, (temporary) => {
    if (attempt(() => Deno.linkSync(temporary, target))) return;
    // The name is taken, or the file system has no hard links.
    Deno.openSync(target, { write: true, createNew: true }).close();
    Deno.renameSync(temporary, target);
  });
}

/**
 * Replaces a file in one step, keeping its mode and, where allowed, its owner. `confirm` runs at the
 * last moment and may throw. Other hard links keep the old content: writing through them could not
 * be atomic, and would reach into the package stores and backups that use them.
 */
export function replaceAtomically(target: string, bytes: Uint8Array, confirm?: () => void): void {
  const info = statOf(target);
  if (info) checkWritable(target, info);
  viaTemporaryFile(target, { bytes, mode: 0o600 }, (temporary) => {
    if (info && !isWindows) {
      if (!attempt(() => Deno.chownSync(temporary, info.uid, info.gid))) {
        attempt(() => Deno.chownSync(temporary, null, info.gid));
      }
      attempt(() => Deno.chmodSync(temporary, info.mode! & 0o7777));
    }
    confirm?.();
    Deno.renameSync(temporary, target);
  });
}

/** Creates or replaces a file that irt makes, such as a report, and the folders above it. */
export function writeAtomically(path: string, text: string): void {
  const target = realTarget(path), bytes = new TextEncoder().encode(text);
  Deno.mkdirSync(dirname(target), { recursive: true });
  (statOf(target) ? replaceAtomically : createAtomically)(target, bytes);
}
