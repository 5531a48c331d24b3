import { decodeText } from "../../shared/base/decode_text.ts";
import { join } from "../../shared/base/paths.ts";

function readVariables(path: string): Record<string, string | undefined> {
  try {
    const { text } = decodeText(Deno.readFileSync(path));
    // deno-lint-ignore no-process-global
    return process.getBuiltinModule("node:util").parseEnv(text.replace(/\r\n?/g, "\n"));
  } catch (error) {
    // A Python virtual environment is often a folder named `.env`.
    if (error instanceof Deno.errors.NotFound || error instanceof Deno.errors.IsADirectory) {
      return {};
    }
    throw error;
  }
}

/**
 * Enters an environment. The shell's variables win over `.env.NAME`, which wins over `.env`. This
 * runs in the evaluator, with its permissions, so that these files cannot change how it starts.
 */
export function loadEnvironment(name: string, folder: string): void {
  const fromFiles = {
    ...readVariables(join(folder, ".env")),
    ...readVariables(join(folder, `.env.${name}`)),
  };
  const isAllowed = (variable: string): boolean =>
    Deno.permissions.querySync({ name: "env", variable }).state === "granted";
  for (const [variable, value = ""] of Object.entries(fromFiles)) {
    if (isAllowed(variable) && !Deno.env.has(variable)) Deno.env.set(variable, value);
  }
  for (const variable of ["NODE_ENV", "DENO_ENV"].filter(isAllowed)) Deno.env.set(variable, name);
}
