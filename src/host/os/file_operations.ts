// What the file commands do beyond one system call.
import { dirname, homeDir, isInside, join } from "../../shared/base/paths.ts";
import { checkWritable, realTarget } from "./atomic_write.ts";
import { attempt } from "../../shared/base/errors.ts";
import { entryAt, statOf } from "../../shared/base/files.ts";

const CHUNK_SIZE = 1024 * 1024;

/** Whether a path is a folder or lies in it, once links are followed. */
function isWithin(path: string, folder: string): boolean {
  const real = (each: string): string => statOf(each) ? Deno.realPathSync(each) : each;
  const inner = statOf(path) ? real(path) : real(dirname(path));
  return isInside(real(folder), inner);
}

/** Makes a symbolic link. Windows has to be told whether it leads to a folder. */
export function makeLink(target: string, link: string): void {
  const isFolder = statOf(target)?.isDirectory || statOf(join(dirname(link), target))?.isDirectory;
  Deno.symlinkSync(target, link, { type: isFolder ? "dir" : "file" });
}

/** Copies a file. One that it replaces is swapped in one step, and keeps its mode and links. */
export function copyFile(from: string, to: string): void {
  const source = Deno.statSync(from);
  if (source.isDirectory) throw new Error("it is a folder; cp_r copies those");
  if (!source.isFile) throw new Error("it is not an ordinary file");
  const target = realTarget(to);
  const existing = statOf(target);
  if (existing) checkWritable(target, existing);
  const temporary = join(dirname(target), `.irt-${crypto.randomUUID()}.tmp`);
  try {
    Deno.copyFileSync(from, temporary);
    if (existing) attempt(() => Deno.chmodSync(temporary, existing.mode! & 0o7777));
    Deno.renameSync(temporary, target);
  } finally {
    attempt(() => Deno.removeSync(temporary));
  }
}

/** Copies a file or a whole folder. Links are copied as links. */
export function copyTree(from: string, to: string): void {
  const info = Deno.lstatSync(from);
  if (info.isSymlink) {
    if (entryAt(to)) Deno.removeSync(to);
    return makeLink(Deno.readLinkSync(from), to);
  }
  if (!info.isDirectory) return copyFile(from, to);
  if (isWithin(to, from)) throw new Error("a folder cannot go inside itself");
  const isNew = !statOf(to)?.isDirectory;
  if (isNew) Deno.mkdirSync(to, { mode: 0o700 });
  for (const { name } of Deno.readDirSync(from)) copyTree(join(from, name), join(to, name));
  if (isNew) attempt(() => Deno.chmodSync(to, info.mode! & 0o7777));
}

/** Moves a file or folder, by copying it if it has to change file systems. */
export function move(from: string, to: string): void {
  try {
    Deno.renameSync(from, to);
  } catch (error) {
    if ((error as { code?: string }).code !== "EXDEV") throw error;
    copyTree(from, to);
    Deno.removeSync(from, { recursive: true });
  }
}

/** Removes a file or a whole folder, but never one that holds the working or the home folder. */
export function removeTree(path: string): void {
  const info = entryAt(path);
  if (!info) return;
  for (const [name, folder] of [["working", Deno.cwd()], ["home", homeDir()]]) {
    if (info.isDirectory && folder && isWithin(folder, path)) {
      throw new Error(`that would remove the ${name} folder`);
    }
  }
  Deno.removeSync(path, { recursive: true });
}

/** Whether two files hold the same bytes, whatever their size. */
export function sameContent(first: string, second: string): boolean {
  if (Deno.statSync(first).size !== Deno.statSync(second).size) return false;
  using a = Deno.openSync(first), b = Deno.openSync(second);
  const ours = new Uint8Array(CHUNK_SIZE), theirs = new Uint8Array(CHUNK_SIZE);
  for (let count; (count = a.readSync(ours)) !== null;) {
    for (let at = 0; at < count;) {
      const read = b.readSync(theirs.subarray(at, count));
      if (read === null) return false;
      at += read;
    }
    for (let at = 0; at < count; at++) if (ours[at] !== theirs[at]) return false;
  }
  return true;
}

const CLAUSE = /^([ugoa]*)([-+=])([rwx]*)$/;
const WHO = { u: 0o700, g: 0o070, o: 0o007, a: 0o777 };
const BITS: Record<string, number> = { ...WHO, r: 0o444, w: 0o222, x: 0o111 };

/** Reads `644` or `u+x,go-w` as a change to permission bits; nothing if it is neither. */
export function readMode(text: string): ((mode: number) => number) | undefined {
  if (/^(0o)?[0-7]{3,4}$/.test(text)) return () => parseInt(text.replace("0o", ""), 8);
  const clauses = text.split(",").map((clause) => CLAUSE.exec(clause));
  if (clauses.includes(null)) return undefined;
  const bitsOf = (letters: string): number => [...letters].reduce((all, c) => all | BITS[c], 0);
  return (old) =>
    clauses.reduce((mode, clause) => {
      const [, who, sign, what] = clause!;
      // As in a shell, a bare `+w` does not open a file to everyone.
      const bits = bitsOf(what) & (who ? bitsOf(who) : sign === "-" ? 0o777 : ~Deno.umask());
      if (sign === "-") return mode & ~bits;
      return (sign === "+" ? mode : mode & ~bitsOf(who || "a")) | bits;
    }, old & 0o7777);
}
