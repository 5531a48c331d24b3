import { UserError } from "../../shared/base/errors.ts";
import { isIdentifier } from "../../shared/base/variable_names.ts";
import { isStrings } from "../../shared/settings/setting_checks.ts";
import type { UserFunction } from "./code_settings.ts";

/** Reads an entry of the `commands` setting: a function, or `{ run, help, aliases }`. */
export function readCommand(
  name: string,
  definition: unknown,
): { run: UserFunction; names: string[]; help?: string } {
  const { run, help, aliases = [] } = typeof definition === "function"
    ? { run: definition, help: undefined }
    : Object(definition);
  if (typeof run !== "function") throw new UserError("It must be a function, or { run, help }");
  if (!isStrings(aliases)) throw new UserError("Its aliases must be a list of strings");
  const names = [name, ...aliases];
  const untypable = names.find((each) => !isIdentifier(each.replace(/!$/, "")));
  if (untypable !== undefined) throw new UserError(`"${untypable}" cannot be typed as one word`);
  return { run, names, help: help === undefined ? undefined : String(help) };
}
