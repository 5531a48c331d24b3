import { messageOf, orUndefined, UserError } from "./errors.ts";
import { displayPath, fromFileUrl, join, toFileUrl } from "./paths.ts";
import { decodeText } from "./decode_text.ts";
import { mayRead } from "./permissions.ts";

/** What is at a path, or nothing when that cannot be found out. */
export function statOf(path: string): Deno.FileInfo | undefined {
  return orUndefined(() => Deno.statSync(path));
}

/** Whether an entry of a folder is itself a folder, or a link to one. */
export function isFolderIn(folder: string, entry: Deno.DirEntry): boolean {
  return entry.isSymlink
    ? Boolean(statOf(join(folder, entry.name))?.isDirectory)
    : entry.isDirectory;
}

/** What is at a path. One that restricted code may not read counts as missing. */
export function kindAt(path: string): "file" | "folder" | undefined {
  return orUndefined(() => Deno.statSync(path).isDirectory ? "folder" : "file");
}

/** The names in a folder, if it can be read. */
export function namesIn(folder: string): string[] {
  return entriesIn(folder).map(({ name }) => name);
}

/** A path with its links followed, where the permissions allow that. */
export function realPath(path: string): string {
  return orUndefined(() => Deno.realPathSync(path)) ?? path;
}

/** The same for a file URL, which keeps its query. */
export function realUrl(url: string): string {
  return toFileUrl(realPath(fromFileUrl(url))) + url.replace(/^[^?#]*/, "");
}

/** What is at a path, without following a link there. */
export function entryAt(path: string): Deno.FileInfo | undefined {
  return orUndefined(() => Deno.lstatSync(path));
}

const STRING_OR_COMMENT = /("(?:[^"\\]|\\.)*")|\/\/.*|\/\*[^]*?\*\//g;
const STRING_OR_LAST_COMMA = /("(?:[^"\\]|\\.)*")|,(?=\s*[\]}])/g;

/** Reads JSON that may have comments and trailing commas. Its fields are the caller's to check. */
export function readConfig<T extends object>(path: string): T {
  // Spaces keep each position in the parser's message true.
  const blank = (found: string, text?: string): string => text ?? found.replace(/./g, " ");
  try {
    const json = decodeText(Deno.readFileSync(path)).text.replace(STRING_OR_COMMENT, blank)
      .replace(STRING_OR_LAST_COMMA, blank);
    return Object(json.trim() ? JSON.parse(json) : {});
  } catch (error) {
    throw new UserError(`Cannot read ${displayPath(path)}: ${messageOf(error)}`);
  }
}

/** What a folder holds, if it can be read. */
export function entriesIn(folder: string): Deno.DirEntry[] {
  return orUndefined(() => [...Deno.readDirSync(folder)]) ?? [];
}

/** A file's text, or an empty one if it cannot be read. It never prompts for a permission. */
export function textOrEmpty(path: string): string {
  return mayRead(path) && orUndefined(() => Deno.readTextFileSync(path)) || "";
}
