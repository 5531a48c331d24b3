import { UserError } from "../../shared/base/errors.ts";
import { didYouMean } from "../../shared/base/nearest_name.ts";
import { isRecord } from "../../shared/settings/setting_checks.ts";
import { resumed, unshielded } from "../../shared/shield/shield.ts";

const KEYS = ["module", "config", "onlyIf", "notIf"];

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
  const unknown = Object.keys(entry).find((key) => !KEYS.includes(key));
  if (unknown) {
    throw new UserError(`It has an unknown key "${unknown}"${didYouMean(unknown, KEYS)}`);
  }
  const isWanted = (!("onlyIf" in entry) || await resumed(holds(entry.onlyIf))) &&
    !await resumed(holds(entry.notIf));
  return isWanted ? { module: entry.module, config: entry.config } : undefined;
}
