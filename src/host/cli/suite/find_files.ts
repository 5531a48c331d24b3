import { escapeControls } from "../../../shared/base/escape_controls.ts";
import { basename, join, resolve } from "../../../shared/base/paths.ts";
import { UsageError } from "../../../shared/base/user_error.ts";
import { fileText } from "../../terminal/report/problem_view.ts";
import { fileError, statOf } from "../../os/file_bytes.ts";

/** Editors and macOS leave locks and metadata under names that begin with `.#` and `._`. */
function isTestFile(name: string): boolean {
  return /\.irt$/i.test(name) && !/^\.[#_]/.test(name);
}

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
    } else if (isTestFile(entry.name)) yield path;
  }
}

/** Whether a path that names nothing is meant as a pattern. */
export function isGlob(path: string): boolean {
  return /[*?]|\[.+\]|\{.*,.*\}/.test(path);
}

/** The folders and `.irt` files that a pattern matches. cmd and PowerShell leave this to programs. */
function matchesOf(pattern: string): string[] {
  const exclude = pattern.includes("node_modules") ? [] : ["**/node_modules", "**/node_modules/**"];
  // deno-lint-ignore no-process-global
  const matches = process.getBuiltinModule("node:fs").globSync(pattern, { exclude })
    .map((path) => resolve(path))
    .filter((path) => isTestFile(basename(path)) || statOf(path)?.isDirectory);
  if (matches.length === 0) throw new UsageError(`No .irt file matches ${escapeControls(pattern)}`);
  return matches.sort();
}

function isSameFile(first: string, second: string): boolean {
  const [a, b] = [statOf(first), statOf(second)];
  if (!a || !b) return false;
  // Windows' file numbers can be too large to compare, and its real paths have one letter case.
  return Deno.build.os === "windows" || !Number.isSafeInteger(a.ino)
    ? Deno.realPathSync(first) === Deno.realPathSync(second)
    : a.ino === b.ino && a.dev === b.dev;
}

/** Each file once, also where the file system takes two letter cases for one name. */
export function withoutRepeats(files: string[]): string[] {
  const spellings = new Map<string, string[]>();
  return files.filter((file) => {
    const earlier = spellings.get(file.toLowerCase()) ?? [];
    if (earlier.some((other) => other === file || isSameFile(other, file))) return false;
    spellings.set(file.toLowerCase(), [...earlier, file]);
    return true;
  });
}

/** The absolute paths of the files that some paths mean, each once. A folder's are sorted. */
export function findFiles(paths: string[], onFolder?: (path: string) => void): string[] {
  const named = paths.flatMap((given) =>
    isGlob(given) && !statOf(given) ? matchesOf(given) : resolve(given)
  );
  const files = named.flatMap((path) => {
    const info = statOf(path);
    if (!info) throw new UsageError(`There is no file or folder ${fileText(path)}`);
    return info.isDirectory ? [...filesBelow(path, new Set(), onFolder)].sort() : [path];
  });
  if (files.length === 0) {
    throw new UsageError(
      `There is no .irt file in ${paths.map((path) => fileText(resolve(path))).join(" or ")}`,
    );
  }
  return withoutRepeats(files);
}

/** Part I of N, for `--shard I/N`. Files are dealt out in turn, so neighbours are spread evenly. */
export function shardOf(files: string[], shard = "1/1"): string[] {
  const [part, parts] = shard.split("/").map(Number);
  return files.filter((_, index) => index % parts === part - 1);
}
