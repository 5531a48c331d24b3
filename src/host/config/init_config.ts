import { UserError } from "../../shared/base/errors.ts";
import { shownPath } from "../../shared/base/paths.ts";
import { editLockedFile } from "../os/locked_file.ts";
import { readHistoryBlock } from "./history_block.ts";
import { settingSource } from "./setting_source.ts";
import { SETTING_KEYS } from "../../shared/settings/settings.ts";

/** The config file's path, or an error when there is no place for one. */
export function requireRcPath(rcPath: string): string {
  if (rcPath) return rcPath;
  throw new UserError("There is no home folder for the config file. Set HOME or IRTRC_PATH.");
}

function templateLines(): string[] {
  const keys = Object.entries(SETTING_KEYS).flatMap(([key, { help, example, initial }]) => [
    "",
    `  // ${help}.`,
    `  // ${key}: ${example ?? settingSource(initial)},`,
  ]);
  return [
    "// irt's settings. Named exports of this file are in scope in every session and file.",
    "// History is kept at the end of this file: set historyFile before you publish it.",
    "export default {",
    ...keys.slice(1),
    "};",
  ];
}

/** Writes a config file that lists every setting in comments, above any history that is there. */
export function initConfig(rcPath: string): void {
  editLockedFile(requireRcPath(rcPath), (file) => {
    const { text, lineEnd } = file;
    if (text.slice(0, readHistoryBlock(text).tailStart).trim() !== "") {
      throw new UserError(
        `${shownPath(rcPath)} already holds your own text, so it was left as it is`,
      );
    }
    file.write([...templateLines(), ...text ? [""] : [], text].join(lineEnd));
  });
}
