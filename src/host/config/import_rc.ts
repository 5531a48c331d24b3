import { escapeControls, stripColors } from "../../shared/base/text.ts";
import { dirname, join, shownPath, toFileUrl } from "../../shared/base/paths.ts";
import { attempt, UserError } from "../../shared/base/errors.ts";

const TIME_LIMIT_SECONDS = 10;
let imports = 0;

/** Writes a UTF-8 copy, beside the file if possible so that its relative imports still work. */
function writeCopy(path: string, source: string): string {
  const name = `.irt-${Math.random().toString(36).slice(2)}.ts`;
  let copy = join(dirname(path), name);
  const text = source.toWellFormed();
  if (!attempt(() => Deno.writeTextFileSync(copy, text, { createNew: true, mode: 0o600 }))) {
    copy = Deno.makeTempFileSync({ suffix: ".ts" });
    Deno.writeTextFileSync(copy, text);
  }
  return copy;
}

function describeFailure(error: unknown, { path, url }: { path: string; url: string }): string {
  if (!(error instanceof Error)) return `${shownPath(path)}: threw ${Deno.inspect(error)}`;
  const place = error.stack?.split(url).map((rest) => rest.match(/^:\d+:\d+/)?.[0]).find(Boolean);
  const message = stripColors(error.message.split("\n")[0]);
  return `${shownPath(path)}${place ?? ""}: ${error.name}: ${message.replaceAll(url, () => path)}`;
}

/**
 * Runs a config file for its default export, with the console silent because the evaluator runs it
 * again. `source` stands in for a file that Deno cannot read as it is. A failure names its line.
 */
export async function importRc(path: string, source?: string): Promise<unknown> {
  const copy = source === undefined ? undefined : writeCopy(path, source);
  const url = `${toFileUrl(copy ?? path)}?load=${++imports}`;
  const loud = { ...console };
  const { exit } = Deno;
  const { promise: tooLate, reject } = Promise.withResolvers<never>();
  const timer = setTimeout(
    () => reject(new Error(`the file did not finish within ${TIME_LIMIT_SECONDS} seconds`)),
    TIME_LIMIT_SECONDS * 1000,
  );
  try {
    for (const [name, member] of Object.entries(loud)) {
      if (typeof member === "function") Reflect.set(console, name, () => {});
    }
    Reflect.set(Deno, "exit", () => {
      throw new Error("a config file cannot exit");
    });
    return (await Promise.race([import(url), tooLate])).default;
  } catch (error) {
    throw new UserError(escapeControls(describeFailure(error, { path, url })));
  } finally {
    clearTimeout(timer);
    Object.assign(console, loud);
    Reflect.set(Deno, "exit", exit);
    if (copy) attempt(() => Deno.removeSync(copy));
  }
}
