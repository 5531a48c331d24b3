import { escapeControls } from "../base/text.ts";
import { messageOf } from "../base/errors.ts";
import { permissionFlags } from "./permission_flags.ts";
import { findPromptMode, PROMPT_MODES } from "./prompt_modes.ts";
import {
  type Check,
  checkColors,
  checkPrompts,
  expecting,
  isRecord,
  isStrings,
} from "./setting_checks.ts";
import { didYouMean } from "../base/nearest_name.ts";

/** A program to start: an argument list, or a string that is split at unquoted spaces. */
export type CommandSetting = string | string[];

/** Everything that a config file can set. A setting with no default may be undefined. */
export type Settings = { [K in keyof typeof TABLE]: ValueOf<(typeof TABLE)[K]> };

type ValueOf<Key extends SettingKey> =
  | ReturnType<Key["check"]>
  | (Key extends { initial: unknown } ? never : undefined);

/** What is known about one setting. */
export interface SettingKey<T = unknown> {
  help: string;
  check: Check<T>;
  /** The default, if there is one. */
  initial?: T;
  /** Source text of a typical value, where the default does not show its form. */
  example?: string;
  /** `user`: never set by a project. `code`: used only in the evaluator. Otherwise plain data. */
  scope?: "user" | "code";
}

const flag = expecting<boolean>("true or false", (value) => typeof value === "boolean");
const count = expecting<number>(
  "a whole number, 0 or more",
  (value) => Number.isSafeInteger(value) && (value as number) >= 0,
);
const text = expecting<string>("a string", (value) => typeof value === "string");
const names = expecting<string[]>("a list of strings", isStrings);
const path = expecting<string>("a path", (value) => typeof value === "string" && value !== "");
const callback = expecting<() => unknown>("a function", (value) => typeof value === "function");
const plugins = expecting<unknown[]>("a list of plugins", Array.isArray);
const byName = expecting<Record<string, unknown>>("an object of commands", isRecord);
const byClass = expecting<object>(
  "an object, a list or a Map",
  (value) => typeof value === "object" && !!value,
);

/** A check for one of a few values. */
function oneOf<const T extends unknown[]>(wanted: string, ...values: T): Check<T[number]> {
  return expecting(wanted, (value) => values.includes(value));
}

/** A setting that holds or names code. */
function code<T, const More>(help: string, check: Check<T>, more: More) {
  return { help, check, scope: "code" as const, ...more };
}

function command(help: string, example: string): SettingKey<CommandSetting> {
  const check = expecting<CommandSetting>("a command: a list of strings, or a string", (value) => {
    const program = isStrings(value) ? value[0] : value;
    return typeof program === "string" && program.trim() !== "";
  });
  return { help, check, example, scope: "user" };
}

const TABLE = {
  irtOnDiffs: { help: "Open a session when a test fails", check: flag, initial: true },
  tailOnIrt: { help: "Print the log's tail when a session opens", check: flag, initial: false },
  tailSize: { help: "How many lines the log's tail has", check: count, initial: 10 },
  autoloadHelperFiles: { help: "Load irt_helper.ts files", check: flag, initial: true },
  autoReload: { help: "Refresh edited modules before each entry", check: flag, initial: false },
  verifyOnSave: { help: "Replay a file after saving it, as a trial", check: flag, initial: true },
  editCommand: command(
    "The editor for edit; else VISUAL, then EDITOR",
    '["code", "-g", "{file}:{line}"]',
  ),
  viCommand: command("The editor for vi", '["nvim", "+{line}", "{file}"]'),
  nanoCommand: command("The editor for nano", '"nano --softwrap"'),
  emacsCommand: command("The editor for emacs", '"emacsclient -t"'),
  clipboardCommand: command("The program that copies its input", '"xsel --clipboard --input"'),
  pagerCommand: command("The pager; else PAGER, then less", '"less -RS"'),
  color: { help: "Use colour; unset, it follows the terminal", check: flag, example: "false" },
  colors: {
    help: "The colour of each kind of text",
    check: checkColors,
    initial: {},
    example: '{ result: "bold green" }',
  },
  prompt: { help: "A prompt mode's name, or a format", check: text, initial: "default" },
  prompts: {
    help: "Your own prompt modes",
    check: checkPrompts,
    initial: {},
    example: '{ mine: { first: "%N %n> ", continue: "%N %n* ", result: "=> %s" } }',
  },
  editMode: {
    help: "The line editor's keys, emacs or vi; unset, it follows ~/.inputrc",
    check: oneOf('"emacs" or "vi"', "emacs", "vi"),
    example: '"vi"',
  },
  typeCheck: { help: "Check types, as --check does", check: flag, initial: false },
  coverageInclude: {
    help: "Globs of files that --coverage counts even if no test loads them",
    check: names,
    initial: [],
    example: '["src/**/*.ts"]',
  },
  coverageMin: {
    help: "The percentage of lines below which --coverage fails",
    check: expecting<number>(
      "a number from 0 to 100",
      (value) => typeof value === "number" && value >= 0 && value <= 100,
    ),
    initial: 0,
  },
  echo: { help: "Print each result", check: flag, initial: true },
  echoOnAssignment: {
    help: "Print an assignment's value, or only its start; unset, a terminal gets the start",
    check: oneOf('true, false or "truncate"', true, false, "truncate"),
    example: '"truncate"',
  },
  usePager: { help: "Use the pager for pg, pri and long help", check: flag, initial: true },
  backTraceLimit: { help: "The most stack frames to print", check: count, initial: 16 },
  ignoreEof: { help: "Keep Ctrl-D from leaving a session", check: flag, initial: false },
  ignoredCommands: { help: "Calls and commands that are not recorded", check: names, initial: [] },
  ignoredEchoCommands: {
    help: "Calls and commands that are not echoed",
    check: names,
    initial: [],
  },
  nonSettingCommands: { help: "Calls and commands that do not set _", check: names, initial: [] },
  historyFile: {
    help: "Where to keep history, in place of the config file",
    check: path,
    example: '"~/.irt_history"',
    scope: "user",
  },
  historySize: {
    help: "How many entries to keep; 0 for none",
    check: count,
    initial: 1000,
    scope: "user",
  },
  permissions: {
    help: "What your code may do; everything when empty",
    check: permissionFlags,
    initial: [],
    example: '["--restrict", "--allow-net=localhost"]',
    scope: "user",
  },
  commands: code("Your own commands, by name", byName, { initial: {} }),
  views: code("How to print a class and its subclasses", byClass, { initial: {} }),
  serializers: code("What to save for a class and its subclasses", byClass, { initial: {} }),
  plugins: code("Modules that extend irt: { module, config, onlyIf, notIf }", plugins, {
    initial: [],
  }),
  onSession: code("Called when a session opens", callback, { example: "() => {}" }),
  sandbox: code("Called by --sandbox; returns the rollback to call at exit", callback, {
    example: "() => () => {}",
  }),
  autoload: code("Globs of modules whose exports are in scope", names, { initial: [] }),
} satisfies Record<string, SettingKey>;

/** Every setting. Their types, defaults and checks, `conf` and `--init` all derive from this. */
export const SETTING_KEYS: Readonly<Record<keyof Settings, SettingKey>> = TABLE;

const ALL_KEYS = Object.keys(SETTING_KEYS) as (keyof Settings)[];

/** The keys that only the evaluator uses, since they hold or name code. */
export const CODE_KEYS: readonly string[] = ALL_KEYS.filter((key) =>
  SETTING_KEYS[key].scope === "code"
);

/** Whether this is the name of a setting. */
export function isSettingKey(name: string): name is keyof Settings {
  return Object.hasOwn(SETTING_KEYS, name);
}

function initialValue(key: keyof Settings): unknown {
  const { initial } = SETTING_KEYS[key];
  if (Array.isArray(initial)) return [...initial];
  return isRecord(initial) ? { ...initial } : initial;
}

/** A fresh copy of the defaults. */
export function defaultSettings(): Settings {
  return Object.fromEntries(ALL_KEYS.map((key) => [key, initialValue(key)])) as unknown as Settings;
}

/** Where settings come from. */
export interface SettingsOrigin {
  /** What warnings start with, such as a path. */
  source: string;
  /** Whether this is a project's file, which may not set what is the user's alone. */
  project?: boolean;
  /** The line of each key in the source, where that is known. */
  lines?: ReadonlyMap<string, number>;
}

function applyOne(target: Settings, key: keyof Settings, value: unknown): void {
  const checked = value === undefined ? initialValue(key) : SETTING_KEYS[key].check(value);
  const namesMode = key === "prompt" && /^[\w-]+$/.test(`${checked}`);
  if (namesMode && !findPromptMode(`${checked}`, target.prompts)) {
    const modes = Object.keys({ ...PROMPT_MODES, ...target.prompts });
    const hint = didYouMean(`${checked}`, modes) || ` (the modes are ${modes.join(", ")})`;
    throw new Error(`has no mode "${checked}"${hint}`);
  }
  // A project adds to the user's colours and prompt modes rather than dropping them.
  const merges = value !== undefined && (key === "colors" || key === "prompts");
  Object.assign(target, { [key]: merges ? { ...target[key], ...checked as object } : checked });
}

/**
 * Copies the valid settings of `data` into `target`, and returns a warning for each of the others.
 * An undefined value restores the default. A bad `permissions` value restricts.
 */
export function applySettings(target: Settings, data: unknown, origin: SettingsOrigin): string[] {
  if (data === undefined) return [];
  if (!isRecord(data)) {
    const message = "the settings must be an object, such as { tailSize: 20 }";
    return [escapeControls(`${origin.source}: ${message}`)];
  }
  const warnings: string[] = [];
  // `prompt` goes last, since it may name one of `prompts`.
  const keys = Object.keys(data).sort((a, b) => Number(a === "prompt") - Number(b === "prompt"));
  for (const key of keys) {
    const place = [origin.source, origin.lines?.get(key)].filter(Boolean).join(":");
    const warn = (message: string): number => warnings.push(escapeControls(`${place}: ${message}`));
    if (!isSettingKey(key)) {
      warn(`unknown setting "${key}"${didYouMean(key, ALL_KEYS)}`);
    } else if (origin.project && SETTING_KEYS[key].scope === "user") {
      warn(`a project cannot set ${key}; it belongs in ~/.irtrc.ts`);
    } else {
      try {
        applyOne(target, key, data[key]);
      } catch (error) {
        if (key === "permissions") target.permissions = ["--restrict"];
        warn(`${key} ${messageOf(error)}${key === "permissions" ? "; using --restrict" : ""}`);
      }
    }
  }
  return warnings;
}
