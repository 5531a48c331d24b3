import { UserError } from "../../shared/base/errors.ts";
import { isIdentifier, isVariableName } from "../../shared/base/variable_names.ts";
import { isRecord, isStrings } from "../../shared/settings/setting_checks.ts";
import { type AnyFunction, resumed, unshielded } from "../../shared/shield/shield.ts";
import type { View } from "./code_settings.ts";
import { readTableOptions } from "../display/tabulate.ts";
import { didYouMean } from "../../shared/base/nearest_name.ts";
import { globSync } from "node:fs";
import { resolve, toFileUrl } from "../../shared/base/paths.ts";
import type { Namespace } from "../../shared/deno/runtime.ts";

// Reads the entries of the settings that hold or name code.

/** Reads an entry of the `commands` setting: a function, or `{ run, help, aliases }`. */
export function readCommand(
  name: string,
  definition: unknown,
): { run: AnyFunction; names: string[]; help?: string } {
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

/** Reads a setting that is a Map or list of pairs by class, or an object by class name. */
function pairsByClass(setting: object, noun: string): [type: unknown, given: unknown][] {
  const pairs = Symbol.iterator in setting
    ? [...setting as Iterable<unknown>]
    : Object.entries(setting);
  return pairs.map((pair) => {
    const [type, given] = Array.isArray(pair) ? pair : [];
    if (typeof type === "function" || typeof type === "string") return [type, given];
    throw new UserError(`Each ${noun} needs a class, or a class's name`);
  });
}

/** Reads the `views` setting. */
export function readViews(views: object = {}): [type: unknown, view: View][] {
  const read = (view: unknown): View =>
    typeof view === "function" ? view as AnyFunction : readTableOptions(view);
  return pairsByClass(views, "view").map(([type, view]) => [type, read(view)]);
}

/** Reads the `serializers` setting. */
export function readSerializers(serializers: object = {}): [type: unknown, AnyFunction][] {
  return pairsByClass(serializers, "serializer").map(([type, given]) => {
    if (typeof given === "function") return [type, given as AnyFunction];
    throw new UserError("Each serializer is a function, as in (money) => money.cents");
  });
}

const PLUGIN_KEYS = ["module", "config", "onlyIf", "notIf"];

async function holds(condition: unknown): Promise<boolean> {
  return Boolean(
    typeof condition === "function" ? await resumed(unshielded(() => condition())) : condition,
  );
}

/** Reads an entry of the `plugins` setting. Returns undefined if `onlyIf` or `notIf` excludes it. */
export async function readPlugin(
  entry: unknown,
): Promise<{ module: string; config?: unknown } | undefined> {
  if (typeof entry === "string") return { module: entry };
  if (!isRecord(entry) || typeof entry.module !== "string") {
    throw new UserError('A plugin is a module\'s name, or { module: "./name.ts" }');
  }
  const unknown = Object.keys(entry).find((key) => !PLUGIN_KEYS.includes(key));
  if (unknown) {
    throw new UserError(`It has an unknown key "${unknown}"${didYouMean(unknown, PLUGIN_KEYS)}`);
  }
  const isWanted = (!("onlyIf" in entry) || await resumed(holds(entry.onlyIf))) &&
    !await resumed(holds(entry.notIf));
  return isWanted ? { module: entry.module, config: entry.config } : undefined;
}

const MODULE = /\.[cm]?[jt]sx?$/;
const NOT_FOR_LOADING = /(\.d|[._](test|spec|bench))\.\w+$/;

/** The modules that a glob names, in order, without tests and declaration files. */
export function autoloadUrls(glob: string, folder: string): string[] {
  const paths = globSync(glob, { cwd: folder, exclude: ["**/node_modules/**"] })
    .filter((path) => MODULE.test(path) && !NOT_FOR_LOADING.test(path));
  if (paths.length === 0) throw new UserError("No module matches it");
  return paths.sort().map((path) => toFileUrl(resolve(folder, path)));
}

/** The name of a default export that has one, as `export default class User` does. */
export function defaultExportName({ default: value }: Namespace): string | undefined {
  return typeof value === "function" && isVariableName(value.name) ? value.name : undefined;
}
