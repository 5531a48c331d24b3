import { dirname, expandHome, homeDir, join, resolve, shownPath } from "../../shared/base/paths.ts";
import { attempt, messageOf } from "../../shared/base/errors.ts";
import { skipTrivia } from "../compiler/syntax/ast.ts";
import { readBytes } from "../os/file_bytes.ts";
import { statOf } from "../../shared/base/files.ts";
import { TextFile } from "../os/text_file.ts";
import { readHistoryBlock } from "./history_block.ts";
import { defaultSettings, type Settings } from "../../shared/settings/settings.ts";

/** The user's config, as the host needs it. */
export interface LoadedConfig {
  /** The data keys. The code keys keep their defaults. */
  settings: Settings;
  /** Where the file is or would be; empty when there is no home folder. */
  rcPath: string;
  warnings: string[];
  /** Whether the evaluator has to import the file. */
  hasCode: boolean;
  /** The file's text, without the history that ends it. */
  rcSource: string;
  /** Whether Deno can import the file by its path. If not, use `rcSource`. */
  isImportable: boolean;
  /** Where history goes. Missing when the settings that would say so were not read. */
  historyPath?: string;
}

/** The path of the user's config file; empty when there is no home folder. */
export function findRcPath(): string {
  const given = Deno.env.get("IRTRC_PATH");
  if (given) return resolve(expandHome(given));
  const home = homeDir();
  return home ? resolve(join(home, ".irtrc.ts")) : "";
}

/** A broken config must not grant more permissions, or store more history, than a working one. */
function failClosed(config: LoadedConfig, source: string): void {
  const code = source.replace(/^[ \t]*\/\/.*/gm, "");
  if (/\bhistory(File|Size)\b/.test(code)) config.historyPath = undefined;
  if (!/\bpermissions\b/.test(code)) return;
  const denials = config.settings.permissions.filter((flag) => flag.startsWith("--deny-"));
  config.settings.permissions = ["--restrict", ...denials];
  config.warnings.push(
    `${shownPath(config.rcPath)} is broken and mentions permissions, so irt is using --restrict`,
  );
}

/** Reads `~/.irtrc.ts` or `IRTRC_PATH`. What is wrong with it comes back as warnings. */
export async function loadConfig({ noRc = false } = {}): Promise<LoadedConfig> {
  const rcPath = findRcPath();
  const settings = defaultSettings();
  const config: LoadedConfig = {
    settings,
    rcPath,
    warnings: [],
    hasCode: false,
    rcSource: "",
    isImportable: true,
  };
  if (noRc || !rcPath) return config;
  config.historyPath = rcPath;
  if (!statOf(rcPath)) return config;

  let file: TextFile;
  try {
    file = TextFile.read(rcPath);
  } catch (error) {
    config.warnings.push(messageOf(error));
    config.historyPath = undefined;
    attempt(() =>
      failClosed(config, new TextDecoder().decode(readBytes(rcPath)).replaceAll("\0", ""))
    );
    return config;
  }
  if (file.warning) config.warnings.push(file.warning);
  const { tailStart, endsInSlash } = readHistoryBlock(file.text);
  const source = config.rcSource = file.text.slice(0, tailStart);
  if (skipTrivia(source, 0) === source.length) return config;
  config.isImportable = file.encoding.startsWith("utf-8") && !endsInSlash &&
    /\.m?[jt]s$/.test(rcPath);

  const { readRc } = await import("./read_rc.ts");
  const { warnings, hasCode, isBroken } = await readRc(config);
  config.warnings.push(...warnings);
  config.hasCode = hasCode;
  if (isBroken) failClosed(config, source);
  if (settings.historyFile) {
    config.historyPath = resolve(dirname(rcPath), expandHome(settings.historyFile));
  }
  return config;
}
