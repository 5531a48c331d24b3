import { escapeControls } from "../../shared/base/text.ts";
import {
  dirname,
  homeDir,
  isAbsolute,
  isInside,
  join,
  relative,
  SEPARATOR,
  shownPath,
  toFileUrl,
} from "../../shared/base/paths.ts";
import type { LoadedConfig } from "../config/load_config.ts";
import type { Extensions, Preload } from "../../shared/protocol/requests.ts";
import { frameText, messageLines } from "../terminal/report/problem_view.ts";
import { realPath, statOf } from "../../shared/base/files.ts";
import type { Flags } from "./options.ts";

function firstFile(folder: string, names: string[]): string | undefined {
  return names.map((name) => join(folder, name)).find((path) => statOf(path)?.isFile);
}

/** The helper files from the working directory down to a folder; of a folder elsewhere, its own. */
function helperFiles(cwd: string, folder: string): string[] {
  const names = relative(cwd, folder).split(SEPARATOR).filter(Boolean);
  const folders = isInside(cwd, folder)
    ? [cwd, ...names.map((_, at) => join(cwd, ...names.slice(0, at + 1)))]
    : [folder];
  return folders.flatMap((each) => firstFile(each, ["irt_helper.ts", "irt_helper.js"]) ?? []);
}

/** The project's config file, unless that is the user's own, as it is in the home folder. */
export function findProjectFile(cwd: string, rcPath: string): string | undefined {
  const home = homeDir();
  const usersOwn = [rcPath, home && join(home, ".irtrc.ts")].flatMap((own) =>
    own ? realPath(own) : []
  );
  return [join(cwd, ".irtrc.ts"), join(cwd, "config", "environment.ts")]
    .find((path) => statOf(path)?.isFile && !usersOwn.includes(realPath(path)));
}

/** The files of a folder that a session there loads, unless an option or a setting says not to. */
export function folderFiles(folder: string, rcPath: string): string[] {
  const projectFile = findProjectFile(folder, rcPath);
  return [...projectFile ? [projectFile] : [], ...helperFiles(folder, folder)];
}

/** Where a file's own `--env` finds its variables, wherever irt is started: the nearest place above. */
export function environmentFolder(folder: string, name: string, cwd: string): string {
  for (let at = folder; at !== dirname(at); at = dirname(at)) {
    if (statOf(join(at, `.env.${name}`))?.isFile) return at;
    if (statOf(join(at, ".git"))) break;
  }
  return cwd;
}

/** Says which config file, plugin or setting failed, and where. */
export function loadFailureText({ subject, error }: Extensions["warnings"][number]): string {
  const place = error.frames.slice(0, 1).map((frame) => `at ${frameText(frame)}`);
  const lines = [`${escapeControls(subject)} failed:`, ...messageLines(error.headline), ...place];
  return lines.join("\n  ");
}

/** The modules whose exports a file in `folder` finds in scope, in the order in which they load. */
export function preloadsFor(
  folder: string,
  flags: Flags,
  { cwd, config, projectFile, commandLineModules }: {
    cwd: string;
    config: LoadedConfig;
    projectFile?: string;
    /** The modules of `-r` that are named from the working directory, and not from the file. */
    commandLineModules: string[];
  },
): Preload[] {
  const from = toFileUrl(join(cwd, "irt"));
  const preloads: Preload[] = [];
  if (config.hasCode) {
    const specifier = config.isImportable
      ? toFileUrl(config.rcPath)
      : `data:application/typescript,${encodeURIComponent(config.rcSource)}`;
    const label = shownPath(config.rcPath);
    preloads.push({ role: "rc", specifier, from: toFileUrl(config.rcPath), label });
  }
  if (projectFile) {
    const url = toFileUrl(projectFile);
    preloads.push({ role: "project", specifier: url, from: url, label: shownPath(projectFile) });
  }
  for (const name of flags.require ?? []) {
    preloads.push({
      role: "require",
      specifier: isAbsolute(name) ? toFileUrl(name) : name,
      from: commandLineModules.includes(name) ? from : toFileUrl(join(folder, "irt")),
    });
  }
  const loadsHelpers = config.settings.autoloadHelperFiles && !flags["no-helpers"];
  for (const path of loadsHelpers ? helperFiles(cwd, folder) : []) {
    preloads.push({ role: "helper", specifier: toFileUrl(path), from });
  }
  return preloads;
}
