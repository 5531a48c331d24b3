import { escapeControls } from "../../../shared/base/text.ts";
import {
  basename,
  isMarkdown,
  isWindows,
  join,
  resolve,
  shownPath,
} from "../../../shared/base/paths.ts";
import { UsageError } from "../../../shared/base/errors.ts";
import { fileError } from "../../os/file_bytes.ts";
import { isFolderIn, statOf } from "../../../shared/base/files.ts";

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
    const isFolder = isFolderIn(folder, entry), isSkipped = /^(node_modules$|\.)/.test(entry.name);
    if (isFolder && !isSkipped) yield* filesBelow(path, seen, onFolder);
    if (!isFolder && isTestFile(entry.name)) yield path;
  }
}

/** Whether a path that names nothing is meant as a pattern. */
export function isGlob(path: string): boolean {
  return /[*?]|\[.+\]|\{.*,.*\}/.test(path);
}

/** The folders and `.irt` files that a pattern matches. cmd and PowerShell leave this to programs. */
function matchesOf(pattern: string): string[] {
  const exclude = pattern.includes("node_modules") ? [] : ["**/node_modules", "**/node_modules/**"];
  const matches = process.getBuiltinModule("node:fs").globSync(pattern, { exclude })
    .map((path) => resolve(path))
    .filter((path) =>
      isMarkdown(pattern) || isTestFile(basename(path)) || statOf(path)?.isDirectory
    );
  if (matches.length === 0) throw new UsageError(`No .irt file matches ${escapeControls(pattern)}`);
  return matches.sort();
}

function isSameFile(first: string, second: string): boolean {
  const [a, b] = [statOf(first), statOf(second)];
  if (!a || !b) return false;
  // Windows' file numbers can be too large to compare, and its real paths have one letter case.
  return isWindows || !Number.isSafeInteger(a.ino)
    ? Deno.realPathSync(first) === Deno.realPathSync(second)
    : a.ino === b.ino && a.dev === b.dev;
}

/** Each file once, also where the file system takes two letter cases for one name. */
export function withoutRepeats(files: string[]): string[] {
  const spellings = new Map<string, string[]>();
  return files.filter((file) => {
    const earlier = spellings.getOrInsert(file.toLowerCase(), []);
    if (earlier.some((other) => other === file || isSameFile(other, file))) return false;
    earlier.push(file);
    return true;
  });
}

/** The path that is meant: `cart.irt` for `cart`, unless there is something of the shorter name. */
export function withExtension(path: string): string {
  if (statOf(path) || isGlob(path)) return path;
  return basename(path).includes(".") && !statOf(`${path}.irt`) ? path : `${path}.irt`;
}

/** Takes the `:LINE` off each path that has one, and returns the lines of each file. None is all. */
export function takeLineNumbers(paths: string[]): Map<string, number[] | undefined> {
  const lines = new Map<string, number[] | undefined>();
  for (const [at, given] of paths.entries()) {
    const [, path = given, line] = /^(.+?):(\d+)(?::\d+)?$/.exec(given) ?? [];
    const hasLine = line !== undefined && !statOf(given);
    if (hasLine && statOf(path)?.isDirectory) {
      throw new UsageError(`${escapeControls(given)} gives a line, but names a folder`);
    }
    if (hasLine) paths[at] = path;
    const file = resolve(withExtension(paths[at]));
    const earlier = lines.has(file) ? lines.get(file) : [];
    lines.set(file, hasLine && earlier ? [...earlier, Number(line)] : undefined);
  }
  return lines;
}

/** The absolute paths of the files that some paths mean, each once. A folder's are sorted. */
export function findFiles(paths: string[], onFolder?: (path: string) => void): string[] {
  const named = paths.flatMap((given) =>
    isGlob(given) && !statOf(given) ? matchesOf(given) : resolve(given)
  );
  const files = named.flatMap((path) => {
    const info = statOf(withExtension(path));
    if (!info) throw new UsageError(`There is no file or folder ${shownPath(path)}`);
    if (!info.isDirectory) return [withExtension(path)];
    return [...filesBelow(withExtension(path), new Set(), onFolder)].sort();
  });
  if (files.length === 0) {
    const places = paths.map((path) => shownPath(resolve(path)));
    throw new UsageError(`There is no .irt file in ${places.join(" or ")}`);
  }
  return withoutRepeats(files);
}

/** Part I of N, for `--shard I/N`. Files are dealt out in turn, so neighbours are spread evenly. */
export function shardOf(files: string[], shard = "1/1"): string[] {
  const [part, parts] = shard.split("/").map(Number);
  return files.filter((_, index) => index % parts === part - 1);
}
