import { entryUrl } from "../base/entry_points.ts";
import { cacheDir, fromFileUrl, isAbsolute, join, toFileUrl } from "../base/paths.ts";
import { VERSION } from "../base/version.ts";
import { attempt, holdsBytes, makePrivateFolder, statOf } from "./file_bytes.ts";

/** A full Deno, and the evaluator's module where that Deno can read it. */
export interface FullDeno {
  program: string;
  entry: string;
}

/** The evaluator uses some of Deno's internals, so only the same minor version will do. */
function hasOwnVersion(program: string): boolean {
  const wanted = `deno ${Deno.version.deno.split(".", 2).join(".")}.`;
  let said = "";
  attempt(() => {
    const { stdout } = new Deno.Command(program, { args: ["--version"] }).outputSync();
    said = new TextDecoder().decode(stdout);
  });
  return said.startsWith(wanted);
}

function findOnPath(): string | undefined {
  const isWindows = Deno.build.os === "windows";
  // A relative entry would let the working directory supply the program.
  return (Deno.env.get("PATH") ?? "").split(isWindows ? ";" : ":").filter(isAbsolute)
    .map((folder) => join(folder, isWindows ? "deno.exe" : "deno"))
    .find((path) => statOf(path)?.isFile && hasOwnVersion(path));
}

/** No other process can read the files inside an executable, so this one is copied out. */
function copyOfEvaluator(): string | undefined {
  const cache = cacheDir();
  if (!cache) return undefined;
  const code = Deno.readFileSync(fromFileUrl(entryUrl("evaluator")));
  const folder = join(cache, `evaluator-${VERSION}-${code.length}`);
  const path = join(folder, "evaluator.js");
  const isThere = holdsBytes(path, code) || attempt(() => {
    makePrivateFolder(folder);
    const draft = Deno.makeTempFileSync({ dir: folder });
    Deno.writeFileSync(draft, code);
    Deno.renameSync(draft, path);
  });
  return isThere ? toFileUrl(path) : undefined;
}

/** The Deno that runs irt; or, for the compiled executable, a suitable one on the path. */
export function findFullDeno(): FullDeno | undefined {
  if (!Deno.build.standalone) return { program: Deno.execPath(), entry: entryUrl("evaluator") };
  const program = findOnPath();
  const entry = program && copyOfEvaluator();
  return entry ? { program, entry } : undefined;
}
