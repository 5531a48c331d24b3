import { dirname, foldersFrom, homeDir, join } from "../../shared/base/paths.ts";
import { entriesIn, namesIn, statOf, textOrEmpty } from "../../shared/base/files.ts";
import { compilerPath } from "./language_service/module_finder.ts";
import type { Compilation } from "./language_service/compilation.ts";
import { mayRead } from "./readable_files.ts";

const MAX_ENTRIES = 10_000;
const MAX_FILE_BYTES = 500_000;
const SKIPPED = /^(\.|(node_modules|dist|build|out|coverage|vendor|target)$)/;
const MARKS_PROJECT = ["package.json", "deno.json", "deno.jsonc", "tsconfig.json", ".git"];

/** The root of the project that a folder is in; or else the working directory, or that folder. */
export function projectFolder(folder: string): string {
  for (let at = folder; at !== dirname(at) && at !== homeDir(); at = dirname(at)) {
    if (MARKS_PROJECT.some((name) => statOf(join(at, name)))) return at;
  }
  return folder.startsWith(Deno.cwd()) ? Deno.cwd() : folder;
}

/** The project's files whose names match, shallowest first. A huge tree is cut short. */
export function projectFiles(folder: string, pattern: RegExp): string[] {
  const files: string[] = [];
  const folders = [projectFolder(folder)];
  let seen = 0;
  for (const each of folders) {
    if (seen > MAX_ENTRIES) break;
    const entries = entriesIn(each).sort((a, b) => a.name < b.name ? -1 : 1);
    seen += entries.length;
    for (const { name, isDirectory, isFile } of entries) {
      if (SKIPPED.test(name)) continue;
      if (isDirectory) folders.push(join(each, name));
      else if (isFile && pattern.test(name) && mayRead(join(each, name))) {
        files.push(join(each, name));
      }
    }
  }
  return files;
}

/** A file's text. It is empty for a file that is unreadable, or too large to be handwritten. */
export function readSmallFile(path: string): string {
  return (statOf(path)?.size ?? 0) < MAX_FILE_BYTES ? textOrEmpty(path) : "";
}

/** The declarations that apply without an import: the project's own, and its config's `types`. */
export function ambientFiles({ finder }: Compilation, folder: string): string[] {
  const importer = compilerPath(join(folder, "(irt).ts"));
  const root = projectFolder(folder);
  const isProject = MARKS_PROJECT.some((name) => statOf(join(root, name)));
  const own = isProject ? projectFiles(folder, /(?<!\birt)\.d\.ts$/).filter(declaresGlobals) : [];
  const { types = ["*"] } = finder.optionsFor(importer);
  const find = (names: string[]): string[] =>
    names.filter((name) => name !== "node" && name !== "*")
      .flatMap((name) => finder.find(name, importer) ?? []);
  // Before TypeScript 6, every package of `@types` applies unless `types` lists some.
  const installed = types.includes("*")
    ? foldersFrom(root).flatMap((each) => namesIn(join(each, "node_modules/@types")))
    : [];
  const automatic = find(installed.filter((name) => name !== "node").map((n) => `@types/${n}`));
  return [...find(types), ...automatic.filter(declaresGlobals), ...own.map(compilerPath)];
}

function declaresGlobals(path: string): boolean {
  const text = readSmallFile(path);
  return /^declare (global|module)\b/m.test(text) ||
    (text !== "" && !/^(import|export)\b/m.test(text));
}
