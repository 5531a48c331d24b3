import { escapeControls } from "../../shared/base/text.ts";
import { basename, isWindows, resolve } from "../../shared/base/paths.ts";
import { UserError } from "../../shared/base/errors.ts";
import { findProgram, runProgram, splitCommand } from "./external_command.ts";

/** The editor commands. */
export type EditorName = "vi" | "nano" | "emacs" | "edit";

type EditorSettings = { [Name in EditorName as `${Name}Command`]?: string | string[] };

const VS_CODE = "code(-insiders|-oss)?|(vs)?codium|cursor|windsurf";
const JETBRAINS = "(idea|webstorm|phpstorm|rubymine|pycharm|goland)(64)?";
const CLASSIC = "[gmn]?vim?|view|vis|nano|pico|emacs(client)?|mg|micro|kak|joe|jed|ne|mcedit|gedit";

/** How editors are told the line, by a pattern for their names. Any other gets the file alone. */
const LINE_SYNTAX: [programs: string, args: string[]][] = [
  [CLASSIC, ["+{line}", "{file}"]],
  [VS_CODE, ["-g", "{file}:{line}"]],
  ["subl|sublime_text|zed|zeditor|hx|helix", ["{file}:{line}"]],
  [`${JETBRAINS}|kate|mate|geany`, ["--line", "{line}", "{file}"]],
  ["notepad\\+\\+", ["-n{line}", "{file}"]],
];

/** What makes an editor that opens a window of its own stay until the file is closed. */
const WAIT_SYNTAX: typeof LINE_SYNTAX = [
  [`${VS_CODE}|${JETBRAINS}|subl|sublime_text|zed|zeditor|mate|gedit`, ["--wait"]],
  ["[gm]vim", ["-f"]],
  ["kate", ["--block"]],
];

function chooseEditor(settings: EditorSettings, which: EditorName): string[] {
  const configured = settings[`${which}Command`];
  if (configured) return splitCommand(configured, `${which}Command`);
  if (which === "vi") return [["vi", "vim", "nvim"].find(findProgram) ?? "vi"];
  if (which !== "edit") return [which];
  for (const variable of ["VISUAL", "EDITOR"]) {
    const value = Deno.env.get(variable)?.trim();
    // An unquoted path with spaces is common in these.
    if (value) return findProgram(value) ? [value] : splitCommand(value, variable);
  }
  return [isWindows ? "notepad" : ["editor", "nano"].find(findProgram) ?? "vi"];
}

function syntaxOf(program: string, table: typeof LINE_SYNTAX): string[] | undefined {
  const plain = (path: string): string => basename(path).toLowerCase().replace(/\.\w+$/, "");
  const path = findProgram(program);
  // `editor` and its like are links to the real thing.
  const names = [program, path ? Deno.realPathSync(path) : program].map(plain);
  return table.find(([programs]) => names.some((name) => name.match(`^(${programs})$`)))?.[1];
}

/**
 * Opens a file at a line, and waits until the editor's process ends. With `wait`, that is not
 * before the file is closed, even in an editor that has a window of its own.
 */
export async function openEditor(
  settings: EditorSettings,
  which: EditorName,
  { file, line = 1, wait = false }: { file: string; line?: number; wait?: boolean },
): Promise<void> {
  const words = chooseEditor(settings, which);
  const has = (placeholder: string): boolean => words.some((word) => word.includes(placeholder));
  const waits = wait ? syntaxOf(words[0], WAIT_SYNTAX) ?? [] : [];
  words.splice(1, 0, ...waits.filter((flag) => !words.includes(flag)));
  if (!has("{file}")) {
    words.push(...(!has("{line}") && syntaxOf(words[0], LINE_SYNTAX)) || ["{file}"]);
  }
  // An absolute path cannot be taken for an option, whatever the file's name starts with.
  const values = { file: resolve(file), line: String(line) };
  // In one pass, so that neither placeholder is looked for in the file's name.
  const filled = words.map((word) =>
    word.replace(/\{(file|line)\}/g, (_, key: keyof typeof values) => values[key])
  );
  const status = await runProgram(filled, { setting: `${which}Command` });
  if (status !== 0) throw new UserError(`${escapeControls(words[0])} exited with status ${status}`);
}
