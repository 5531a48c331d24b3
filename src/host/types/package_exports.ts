// The names that a project's installed dependencies export, read from their type declarations.
import { orUndefined } from "../../shared/base/errors.ts";
import { dirname, foldersFrom, join } from "../../shared/base/paths.ts";
import { statOf } from "../../shared/base/files.ts";
import { projectFolder, readSmallFile } from "./project_files.ts";
import { mayRead } from "./readable_files.ts";

/** A package such as date-fns has a file for each of some hundred functions. */
const MAX_FILES = 1000;
const DECLARED =
  /^export (?:declare )?(?:async |abstract )?(?:function|const|let|var|class|enum) +([\w$]+)/gm;

const known = new Map<string, Set<string>>();

function readText(path: string): string {
  return mayRead(path) ? readSmallFile(path) : "";
}

function manifestOf(folder: string): Record<string, unknown> {
  return Object(orUndefined(() => JSON.parse(readText(join(folder, "package.json")))));
}

/** The declarations that belong to a path of code, if there are any. */
function declarationsAt(path: string): string | undefined {
  const stem = path.replace(/(\.d)?\.[cm]?[jt]s$/, "");
  return [".d.ts", ".d.mts", ".d.cts", "/index.d.ts"].map((ending) => stem + ending)
    .find((each) => statOf(each)?.isFile);
}

function namesIn(folder: string): Set<string> {
  const { types, typings, exports, main } = manifestOf(folder);
  const listed =
    JSON.stringify(Object(exports)["."] ?? exports ?? "").match(/(?<=:")[^"]+|^"\..*(?=")/g) ?? [];
  const files = new Set(
    [types, typings, ...listed.map((each) => each.replace(/^"/, "")), main, "index"]
      .flatMap((entry) => typeof entry === "string" && declarationsAt(join(folder, entry)) || [])
      .slice(0, 1),
  );
  const names = new Set<string>();
  for (const file of files.values().take(MAX_FILES)) {
    const text = readText(file);
    for (const [, name] of text.matchAll(DECLARED)) names.add(name);
    for (const [, list] of text.matchAll(/^export \{([^}]*)\}/gm)) {
      for (const item of list.split(",").map((each) => each.trim())) {
        if (!item.startsWith("type ")) names.add(item.split(" ").at(-1)!);
      }
    }
    for (const [, path] of text.matchAll(/^export \* from ["'](\.[^"']*)/gm)) {
      const next = declarationsAt(join(dirname(file), path));
      if (next) files.add(next);
    }
  }
  return names;
}

/** Each installed dependency of the project that a folder is in, with the names that it exports. */
export function dependencyExports(folder: string): [name: string, exported: Set<string>][] {
  const root = projectFolder(folder), { dependencies, devDependencies } = manifestOf(root);
  return Object.keys({ ...Object(dependencies), ...Object(devDependencies) }).flatMap((name) => {
    const at = foldersFrom(root).find((each) => statOf(join(each, "node_modules", name)));
    if (!at || name.startsWith("@types/")) return [];
    const installed = join(at, "node_modules", name);
    const names = known.getOrInsertComputed(installed, () => {
      const own = namesIn(installed);
      return own.size > 0 ? own : namesIn(join(at, "node_modules", "@types", name));
    });
    return [[name, names]];
  });
}
