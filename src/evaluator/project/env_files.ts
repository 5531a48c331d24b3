import { decodeText } from "../../shared/base/decode_text.ts";
import { join } from "../../shared/base/paths.ts";
import { isGranted } from "../../shared/base/permissions.ts";
import { messageOf, UserError } from "../../shared/base/errors.ts";
import { kindAt } from "../../shared/base/files.ts";
import { parseEnv } from "../../shared/secrets/parse_env.ts";

function readEnvFile(folder: string, name: string): string {
  const path = join(folder, name);
  try {
    // A Python virtual environment is often a folder named `.env`.
    return Deno.statSync(path).isDirectory ? "" : decodeText(Deno.readFileSync(path)).text;
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return "";
    if (error instanceof Deno.errors.NotCapable) throw error;
    throw new UserError(`Cannot read ${name}: ${messageOf(error).replace(/ \(os error.*/s, "")}`);
  }
}

/** Whether `.env` stands alone, although it usually holds the settings for development. */
export function lacksOwnFile(name: string, folder: string): boolean {
  return name !== "development" && !kindAt(join(folder, `.env.${name}`)) &&
    readEnvFile(folder, ".env") !== "";
}

/**
 * Loads an environment, and returns the place of each line that was not understood. The shell's
 * variables win over `.env.NAME`, which wins over `.env`. This runs in the evaluator, with its
 * permissions, so that these files cannot change how it starts.
 */
export function loadEnvironment(name: string, folder: string): string[] {
  const files = [".env", `.env.${name}`].map((file) => ({
    file,
    ...parseEnv(readEnvFile(folder, file)),
  }));
  const isAllowed = (variable: string): boolean => isGranted({ name: "env", variable });
  for (const { file, variables } of files.toReversed()) {
    for (const [variable, value] of variables) {
      if (!isAllowed(variable) || Deno.env.has(variable)) continue;
      if (value.includes("\0")) {
        throw new UserError(`${variable} in ${file} holds a null character`);
      }
      Deno.env.set(variable, value);
    }
  }
  for (const variable of ["NODE_ENV", "DENO_ENV"].filter(isAllowed)) Deno.env.set(variable, name);
  return files.flatMap(({ file, strayLines }) => strayLines.map((line) => `${file}:${line}`));
}
