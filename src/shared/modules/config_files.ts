import { orUndefined } from "../base/attempt.ts";
import { decodeText } from "../base/decode_text.ts";
import { dirname, displayPath, fromFileUrl, toFileUrl } from "../base/paths.ts";
import { messageOf, UserError } from "../base/user_error.ts";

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

/** What is at a path. One that restricted code may not read counts as missing. */
export function kindAt(path: string): "file" | "folder" | undefined {
  return orUndefined(() => Deno.statSync(path).isDirectory ? "folder" : "file");
}

/** The names in a folder, if it can be read. */
export function namesIn(folder: string): string[] {
  return orUndefined(() => Array.from(Deno.readDirSync(folder), ({ name }) => name)) ?? [];
}

/** A path with its links followed, where the permissions allow that. */
export function realPath(path: string): string {
  return orUndefined(() => Deno.realPathSync(path)) ?? path;
}

/** The same for a file URL, which keeps its query. */
export function realUrl(url: string): string {
  return toFileUrl(realPath(fromFileUrl(url))) + url.replace(/^[^?#]*/, "");
}

/** A folder, and each one above it. */
export function foldersFrom(folder: string): string[] {
  const above = dirname(folder);
  return above === folder ? [folder] : [folder, ...foldersFrom(above)];
}
