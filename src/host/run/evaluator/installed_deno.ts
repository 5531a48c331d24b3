import { attempt, orUndefined } from "../../../shared/base/errors.ts";
import { isCompatibleDeno } from "../../../shared/deno/support.ts";
import { entryUrl, OWN_CODE } from "../../../shared/base/entry_points.ts";
import { VERSION } from "../../../shared/base/version.ts";
import {
  cacheDir,
  isAbsolute,
  isWindows,
  join,
  pathFolders,
  toFileUrl,
} from "../../../shared/base/paths.ts";
import { holdsBytes, makePrivateFolder } from "../../os/file_bytes.ts";
import { statOf } from "../../../shared/base/files.ts";

/** A full Deno, and the evaluator's module where that Deno can read it. */
export interface FullDeno {
  program: string;
  entry: string;
}

const CHUNK = /"\.\/([\w-]+-[A-Z0-9]{8}\.js)"/g;

function isCompatible(program: string): boolean {
  const output = orUndefined(() => new Deno.Command(program, { args: ["--version"] }).outputSync());
  return isCompatibleDeno(/^deno (\S+)/.exec(new TextDecoder().decode(output?.stdout))?.[1] ?? "");
}

function findOnPath(): string | undefined {
  // A relative entry would let the working directory supply the program.
  return pathFolders().filter(isAbsolute)
    .map((folder) => join(folder, isWindows ? "deno.exe" : "deno"))
    .find((path) => statOf(path)?.isFile && isCompatible(path));
}

/** The evaluator's files in the build, by name. */
function evaluatorFiles(): Map<string, Uint8Array> {
  const names = new Set(["evaluator.js"]);
  const files = new Map<string, Uint8Array>();
  for (const name of names) {
    const code = Deno.readFileSync(new URL(name, OWN_CODE));
    files.set(name, code);
    for (const [, chunk] of new TextDecoder().decode(code).matchAll(CHUNK)) names.add(chunk);
  }
  return files;
}

/** No other process can read the files inside an executable, so these are copied out. */
function copyOfEvaluator(): string | undefined {
  const cache = cacheDir();
  if (!cache) return undefined;
  const files = [...evaluatorFiles()];
  const size = files.reduce((sum, [, code]) => sum + code.length, 0);
  const folder = join(cache, `evaluator-${VERSION}-${size}`);
  const isCopied = files.every(([name, code]) =>
    holdsBytes(join(folder, name), code) || attempt(() => {
      makePrivateFolder(folder);
      const draft = Deno.makeTempFileSync({ dir: folder });
      Deno.writeFileSync(draft, code);
      Deno.renameSync(draft, join(folder, name));
    })
  );
  return isCopied ? toFileUrl(join(folder, "evaluator.js")) : undefined;
}

/** The Deno that runs irt; or, for the compiled executable, a suitable one on the path. */
export function findFullDeno(): FullDeno | undefined {
  if (!Deno.build.standalone) return { program: Deno.execPath(), entry: entryUrl("evaluator") };
  const program = findOnPath();
  const entry = program && copyOfEvaluator();
  return entry ? { program, entry } : undefined;
}
