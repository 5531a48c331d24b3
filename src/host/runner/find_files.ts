import { join, resolve } from "../../shared/base/paths.ts";
import { UsageError } from "../../shared/base/user_error.ts";
import { fileText } from "../report/problem_view.ts";
import { fileError, statOf } from "../os/file_bytes.ts";

function* filesBelow(
  folder: string,
  seen: Set<string>,
  onFolder?: (path: string) => void,
): Generator<string> {
  let entries: Deno.DirEntry[];
  try {
    // A link may lead back to a folder above it.
    const real = Deno.realPathSync(folder);
    if (seen.has(real)) return;
    seen.add(real);
    onFolder?.(folder);
    entries = [...Deno.readDirSync(folder)];
  } catch (error) {
    throw new UsageError(fileError("read", folder, error).message);
  }
  for (const entry of entries) {
    const path = join(folder, entry.name);
    const isFolder = entry.isSymlink ? statOf(path)?.isDirectory : entry.isDirectory;
    if (isFolder) {
      if (entry.name !== "node_modules" && !entry.name.startsWith(".")) {
        yield* filesBelow(path, seen, onFolder);
      }
      // Editors and macOS leave locks and metadata under such names.
    } else if (/\.irt$/i.test(entry.name) && !/^\.[#_]/.test(entry.name)) yield path;
  }
}

/** The absolute paths of the files that some paths mean, each once. A folder's are sorted. */
export function findFiles(paths: string[], onFolder?: (path: string) => void): string[] {
  const files = paths.flatMap((given) => {
    const path = resolve(given);
    const info = statOf(path);
    if (!info) throw new UsageError(`There is no file or folder ${fileText(path)}`);
    return info.isDirectory ? [...filesBelow(path, new Set(), onFolder)].sort() : [path];
  });
  if (files.length === 0) {
    throw new UsageError(
      `There is no .irt file in ${paths.map((path) => fileText(resolve(path))).join(" or ")}`,
    );
  }
  return [...new Set(files)];
}

/** Part I of N, for `--shard I/N`. Files are dealt out in turn, so neighbours are spread evenly. */
export function shardOf(files: string[], shard = "1/1"): string[] {
  const [part, parts] = shard.split("/").map(Number);
  return files.filter((_, index) => index % parts === part - 1);
}
