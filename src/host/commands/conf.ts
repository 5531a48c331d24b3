import { escapeControls } from "../../shared/base/text.ts";
import { UserError } from "../../shared/base/errors.ts";
import { didYouMean } from "../../shared/base/nearest_name.ts";
import { isRecord } from "../../shared/settings/setting_checks.ts";
import { settingSource } from "../config/setting_source.ts";
import {
  applySettings,
  CODE_KEYS,
  isSettingKey,
  SETTING_KEYS,
  type Settings,
} from "../../shared/settings/settings.ts";
import type { Command } from "../console/command.ts";
import type { Session } from "../console/session.ts";
import { shownPath } from "../../shared/base/paths.ts";
import { literalArguments } from "./arguments.ts";

type Key = keyof Settings;

const DATA_KEYS = Object.keys(SETTING_KEYS).filter((key) => !CODE_KEYS.includes(key)) as Key[];

/** These are read at the start. The host must not think that running code has other permissions. */
const AT_START: readonly string[] = ["permissions", "historyFile", "historySize"];

const unsaved = new WeakMap<Settings, Partial<Settings>>();

/** What `conf` has changed since the config was read or saved. */
function changesOf({ invocation: { settings } }: Session): Partial<Settings> {
  return unsaved.getOrInsert(settings, {});
}

function dataKey(name: string): Key {
  if (!isSettingKey(name)) {
    throw new UserError(`There is no setting ${name}${didYouMean(name, DATA_KEYS)}`);
  }
  if (CODE_KEYS.includes(name)) {
    throw new UserError(`${name} holds or names code, so it is set only in the config file`);
  }
  return name;
}

function printSettings(session: Session, keys: Key[]): void {
  const { settings, theme } = session.invocation;
  const changes = changesOf(session);
  for (const key of keys) {
    const isChanged = key in changes;
    const value = escapeControls(settingSource((isChanged ? changes : settings)[key]));
    const note = AT_START.includes(key) ? "after save_conf, when irt next starts" : "not saved";
    session.print(`${key}: ${value}${isChanged ? theme.paint("muted", `  // ${note}`) : ""}`);
  }
}

/** Reads `key value`, `key = value`, `"key", value` or `{ key: value }`; a lone key gives its name. */
function readRequest(args: string): string | Record<string, unknown> {
  const [first, ...others] = literalArguments(args) ?? [];
  if (isRecord(first) && others.length === 0) return first;
  const [, , name, source] = /^(["']?)(\w+)\1\s*[=:,]?\s*(.*)$/s.exec(args) ?? [];
  if (name === undefined) {
    throw new UserError("conf takes a setting and a literal value, as in conf tailSize 20");
  }
  if (!source) return name;
  const literals = literalArguments(source);
  // Settings name programs to start, so none is ever taken from the user's code.
  if (literals?.length !== 1 && /^["'`[{(]/.test(source)) {
    throw new UserError(`Write the value of ${name} as one literal; conf runs no code`);
  }
  return { [name]: literals?.length === 1 ? literals[0] : source };
}

async function change(session: Session, data: Record<string, unknown>): Promise<void> {
  const { invocation: { settings }, runState } = session;
  const keys = Object.keys(data).map(dataKey);
  const trial = { ...settings };
  const [mistake] = applySettings(trial, data, { source: "conf" });
  if (mistake) throw new UserError(mistake.replace(/; using --restrict$/, ""));
  for (const key of keys) {
    Object.assign(changesOf(session), { [key]: trial[key] });
    if (!AT_START.includes(key)) Object.assign(settings, { [key]: trial[key] });
  }
  await runState.sendSettings();
  printSettings(session, keys);
}

/** The commands that show, change and store settings. */
export const CONF_COMMANDS: Command[] = [{
  names: ["conf"],
  usage: "[setting [value]]",
  summary: "Show the settings, or change one",
  details: "The value is a literal, or bare text for a string; undefined restores the default.",
  complete: () => DATA_KEYS,
  async run(session, { text }): Promise<void> {
    if (!text) return printSettings(session, DATA_KEYS);
    const request = readRequest(text);
    if (typeof request !== "string") return await change(session, request);
    const key = dataKey(request);
    printSettings(session, [key]);
    session.print(`  ${SETTING_KEYS[key].help}`, "muted");
  },
}, {
  names: ["save_conf"],
  summary: "Store what conf has changed in the config file",
  async run(session): Promise<void> {
    const { settings, rcPath } = session.invocation;
    const changes = changesOf(session);
    const keys = Object.keys(changes);
    if (keys.length === 0) return session.print("No setting has been changed.", "muted");
    const { saveConfig } = await import("../config/save_config.ts");
    saveConfig(rcPath, changes);
    unsaved.delete(settings);
    session.print(`Saved ${keys.join(", ")} to ${shownPath(rcPath)}`, "ok");
  },
}];
