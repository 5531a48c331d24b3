import { Lines } from "../../shared/base/lines.ts";
import { messageOf } from "../../shared/base/errors.ts";
import { literalValue, NOT_LITERAL } from "../compiler/literal_value.ts";
import { shownPath } from "../../shared/base/paths.ts";
import { type ConfigOutline, outlineConfig } from "./default_export.ts";
import { isRecord } from "../../shared/settings/setting_checks.ts";
import {
  applySettings,
  CODE_KEYS,
  isSettingKey,
  type Settings,
} from "../../shared/settings/settings.ts";

const isDataKey = (name: string): boolean => isSettingKey(name) && !CODE_KEYS.includes(name);

/** Applies a config file's data keys, running the file only if they are not plain literals. */
export async function readRc(
  file: { settings: Settings; rcPath: string; rcSource: string; isImportable: boolean },
): Promise<{ warnings: string[]; hasCode: boolean; isBroken: boolean }> {
  const { settings, rcPath: path, rcSource: source } = file;
  let outline: ConfigOutline;
  try {
    outline = outlineConfig(source, path);
  } catch (error) {
    return { warnings: [messageOf(error)], hasCode: false, isBroken: true };
  }

  const { members, hasDefault, isDirect, hasOtherCode } = outline;
  const positions = new Lines(source);
  const lines = new Map<string, number>();
  let data: unknown = Object.create(null);
  const isOpaque = (hasDefault && !isDirect) || members.some(({ name }) => name === undefined);
  let mustRun = isOpaque;
  for (const { name, node, value } of members) {
    if (name === undefined) continue;
    lines.set(name, positions.position(node.start).line);
    const literal = literalValue(value);
    if (literal === NOT_LITERAL && isSettingKey(name)) mustRun ||= isDataKey(name);
    else (data as Record<string, unknown>)[name] = literal;
  }

  const warnings: string[] = [];
  if (mustRun) {
    try {
      const { importRc } = await import("./import_rc.ts");
      const exported = await importRc(path, file.isImportable ? undefined : source);
      data = isRecord(exported) ? { ...exported } : exported;
    } catch (error) {
      warnings.push(messageOf(error)); // The literal keys still count.
    }
  }
  const isBroken = warnings.length > 0 || !isRecord(data);
  const keys = [...lines.keys(), ...isRecord(data) ? Object.keys(data) : []];
  const hasCode = !isBroken && (hasOtherCode || keys.some((key) => CODE_KEYS.includes(key)));
  // The evaluator checks and uses the code keys.
  if (isRecord(data)) { for (const key of CODE_KEYS) delete data[key]; }
  warnings.push(...applySettings(settings, data, { source: shownPath(path), lines }));
  return { warnings, hasCode, isBroken };
}
