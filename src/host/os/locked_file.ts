import { dirname, isWindows } from "../../shared/base/paths.ts";
import { sleepSync } from "../../shared/deno/timers.ts";
import { realTarget } from "./atomic_write.ts";
import { attempt } from "../../shared/base/errors.ts";
import { fileError, makePrivateFolder } from "./file_bytes.ts";
import { statOf } from "../../shared/base/files.ts";
import { TextFile } from "./text_file.ts";

const PATIENCE_MS = 10_000;
const MAX_TRIES = 20;

function openOrCreate(path: string): Deno.FsFile {
  return Deno.openSync(path, { write: true, create: true, mode: 0o600 });
}

/** Takes the system's lock, which ends with its process and so cannot go stale. */
function lock(path: string): Deno.FsFile {
  if (!statOf(path)) makePrivateFolder(dirname(realTarget(path)));
  else if (!statOf(path)?.isFile) throw new Error("it is not an ordinary file");
  if (isWindows) {
    // A lock there would bar this process's own reads and renames, so it goes on a companion.
    openOrCreate(path).close();
    path = `${realTarget(path)}.lock`;
  }
  for (const start = performance.now(); performance.now() - start < PATIENCE_MS; sleepSync(2)) {
    const file = openOrCreate(path);
    let isBusy = false;
    attempt(() => isBusy = !file.tryLockSync(true)); // Some network file systems have no locks.
    // The last holder may have put a new file in this one's place.
    if (!isBusy && file.statSync().ino === statOf(path)?.ino) return file;
    file.close();
  }
  throw new Error("another process keeps it locked");
}

/**
 * Lets `edit` make one write to a file that other irt processes write too. A missing file is created
 * with mode 0600. Editors take no lock, so `edit` runs again if one changes the file meanwhile.
 */
export function editLockedFile(path: string, edit: (file: TextFile) => void): void {
  for (let tries = 1;; tries++) {
    let held: Deno.FsFile;
    try {
      held = lock(path);
    } catch (error) {
      throw fileError("write", path, error);
    }
    let file: TextFile | undefined;
    try {
      file = TextFile.read(path);
      return edit(file);
    } catch (error) {
      const wasChanged = file ? file.changedOnDisk() : !statOf(path);
      if (!wasChanged || tries === MAX_TRIES) throw error;
    } finally {
      held.close();
    }
  }
}
