import { decodeText } from "../../shared/base/decode_text.ts";
import { dirname, fromFileUrl, join, resolve, SEPARATOR } from "../../shared/base/paths.ts";
import { tokenize } from "../syntax/parser.ts";
import { attempt, readBytes, statOf } from "../os/file_bytes.ts";
import { findProjectRoot } from "../os/project_root.ts";

const LOADERS = new Set(["from", "import", "require"]);
const INSERTERS = new Set(["insert_file", "eval_file"]);

/** The paths that a file names in imports and inserts. It need not parse, nor they exist. */
function pathsNamedIn(path: string): string[] {
  const named: string[] = [];
  if (!/\.(irt|[cm]?[jt]sx?)$/i.test(path) || !statOf(path)?.isFile) return named;
  attempt(() => {
    const { text } = decodeText(readBytes(path));
    let word = "";
    for (const { kind, start, end } of tokenize(text)) {
      const token = text.slice(start, end);
      if (kind === "comment" || token === "(") continue;
      const name = token.slice(1, -1);
      const isPath = INSERTERS.has(word) || (LOADERS.has(word) && /^\.{0,2}\//.test(name));
      if (kind === "string" && isPath) named.push(resolve(dirname(path), name));
      word = token;
    }
  });
  return named;
}

/** Every place where a helper file for this folder is, or would be found if it were made. */
function helperPlaces(folder: string): string[] {
  const cwd = Deno.cwd();
  const folders = [folder];
  while (folder !== cwd && folder.startsWith(join(cwd, SEPARATOR))) {
    folders.push(folder = dirname(folder));
  }
  return folders.flatMap((each) => [join(each, "irt_helper.ts"), join(each, "irt_helper.js")]);
}

/**
 * The paths at which a change could alter a file's result. `loaded` holds the paths and URLs that it
 * is known to load. Where that may not be all, the files are searched for more.
 */
export function dependenciesOf(
  file: string,
  { loaded, isComplete }: { loaded: string[]; isComplete: boolean },
): Set<string> {
  const { denoConfig, packageFolder } = findProjectRoot(dirname(file));
  const paths = new Set([file, ...helperPlaces(dirname(file))]);
  if (denoConfig) paths.add(denoConfig);
  if (packageFolder) paths.add(join(packageFolder, "package.json"));
  for (const name of [".irtrc.ts", "config/environment.ts"]) paths.add(resolve(name));
  for (const place of loaded) {
    if (place.includes("/node_modules/")) continue;
    attempt(() => paths.add(place.startsWith("file:") ? fromFileUrl(place) : place));
  }
  if (!isComplete) {
    for (const path of paths) for (const named of pathsNamedIn(path)) paths.add(named);
  }
  return paths;
}
