import { fileURLToPath } from "node:url";
import { messageOf, UserError } from "../../src/shared/base/errors.ts";

/** The checkout. */
export const ROOT: string = fileURLToPath(new URL("../../", import.meta.url));

/** Runs a program to its end and gives its output. A failure is thrown with what it said. */
export async function run(
  [program, ...args]: string[],
  options: Pick<Deno.CommandOptions, "cwd" | "env"> = {},
): Promise<string> {
  const env = { NO_COLOR: "1", RUST_BACKTRACE: "0", ...options.env };
  const result = await new Deno.Command(program, { ...options, args, env }).output();
  const decoder = new TextDecoder();
  if (result.success) return decoder.decode(result.stdout);
  throw new UserError(decoder.decode(result.stderr).trim() || `${program} failed`);
}

/** A folder that is removed at the end of its `using` block. */
export function scratchFolder(): { path: string } & Disposable {
  const path = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "irt-build-" }));
  return { path, [Symbol.dispose]: () => Deno.removeSync(path, { recursive: true }) };
}

/** Runs a task, and ends with a plain message if it fails. */
export async function runTask(name: string, task: () => Promise<void>): Promise<void> {
  try {
    await task();
  } catch (error) {
    console.error(`${name}: ${messageOf(error)}`);
    Deno.exit(1);
  }
}
