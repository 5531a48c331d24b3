import { decodeText } from "../shared/base/decode_text.ts";
import { dirname, displayPath, fromFileUrl, resolve } from "../shared/base/paths.ts";
import { UserError } from "../shared/base/errors.ts";
import { realPath } from "../shared/base/files.ts";
import { resumed } from "../shared/shield/shield.ts";
import type { Evaluator } from "./evaluator.ts";
import { observers } from "./observers.ts";
import { runFile } from "./run_file.ts";
import { Runtime } from "./scope/runtime.ts";

const MAX_LEVELS = 64;
const MAX_BYTES = 32 * 1024 * 1024;

/** The evaluator reads the file itself, so that the user's permissions apply. */
function readSource(path: string, evaluator: Evaluator): string {
  const shown = displayPath(path);
  const refusal = (reason: string) => new UserError(`Cannot insert ${shown}: ${reason}`);
  let info: Deno.FileInfo;
  try {
    info = Deno.statSync(path);
  } catch (error) {
    throw error instanceof Deno.errors.NotFound ? refusal("there is no such file") : error;
  }
  if (!info.isFile) throw refusal("it is not a file");
  if (info.size > MAX_BYTES) throw refusal("it is larger than 32 MiB");
  const { text, warning } = decodeText(Deno.readFileSync(path), shown);
  if (warning) evaluator.channel.queue({ type: "notice", text: warning });
  return text;
}

/** Runs a file as if it stood where the directive does. */
export async function insertFile(evaluator: Evaluator, name: unknown): Promise<void> {
  const { caller, file } = evaluator;
  if (typeof name !== "string" && !(name instanceof URL)) {
    throw new UserError('insert_file needs a path, as in insert_file("./setup.irt")');
  }
  const { unit, scope } = caller!.runtime;
  const path = `${name}`.startsWith("file:")
    ? fromFileUrl(name)
    : resolve(dirname(fromFileUrl(unit.url)), `${name}`);
  observers.needs?.(path);
  const source = readSource(path, evaluator);
  const real = realPath(path);
  if (file.inserting.includes(real)) {
    const cycle = [...file.inserting.slice(file.inserting.indexOf(real)), real].map(displayPath);
    throw new UserError(`insert_file makes a cycle: ${cycle.join(" → ")}`);
  }
  if (file.inserting.length > MAX_LEVELS) {
    throw new UserError(`insert_file is nested too deeply: the limit is ${MAX_LEVELS} levels`);
  }
  const inserted = evaluator.channel.ask({ type: "compileFile", path, source });
  evaluator.call = undefined;
  const { current } = file;
  file.inserting.push(real);
  try {
    await resumed(runFile(evaluator, new Runtime(inserted, scope, evaluator)));
  } finally {
    file.inserting.pop();
    if (!file.halt) file.current = current;
  }
}
