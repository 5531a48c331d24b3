// What the host sends, and the shape of each reply.
import type { CompiledCode, Probe } from "../code/compiled_code.ts";
import type { PackedStatements } from "../code/packed_statements.ts";
import type { Tree } from "../value/tree.ts";
import { errorReport, type Location } from "./events.ts";
import type { HttpAnswers } from "./http.ts";
import type { ModuleAnswer, ProjectSetup } from "./modules.ts";
import type { ProbeSetup } from "./probes.ts";
import type { ProgramAnswers, ScriptRun } from "./programs.ts";
import {
  anything,
  flag,
  type Infer,
  integer,
  listOf,
  nothing,
  oneOf,
  optional,
  record,
  text,
} from "./shape.ts";
import type { TrialSetup } from "./trial.ts";

/** A file or prompt entry, ready to run. */
export interface Unit extends CompiledCode {
  id: number;
  /** The file URL that its paths are relative to. */
  url: string;
}

/** A file, in the form that is quickest to send. */
export type PackedUnit = Omit<Unit, "statements"> & { statements: PackedStatements };

/** The settings that the evaluator needs. */
export interface EvaluatorSettings {
  /** Whether `irt()` can open a session. */
  allowsSessions: boolean;
  /** Set by `disable_irt`: `irt()` does nothing, and says nothing. */
  skipsStops?: boolean;
  /** Whether to name each file that the run reads or looks for, for `--watch`. */
  reportsFiles?: boolean;
  /** Whether calls are printed: all of them, or those of an expression given to `trace`. */
  traces?: boolean | "on request";
  countsCoverage?: boolean;
  /** Whether each file is to find the process as the first did. */
  isolatesModules?: boolean;
  /** Whether to tell the project's own console output from the rest. */
  marksAppLog?: boolean;
  backTraceLimit: number;
  nonSettingCommands: string[];
}

/** A module whose exports go into scope before the file runs. */
export interface Preload {
  role: "rc" | "project" | "require" | "helper";
  specifier: string;
  /** The file URL that the specifier is relative to. */
  from: string;
  /** What a message calls a config file. */
  label?: string;
}

/** What comes before a file. */
export interface Startup {
  project: ProjectSetup;
  preloads: Preload[];
  /** The project's folder, where `.env` files and `autoload` globs are looked for. */
  folder: string;
  /** The name given to `-e`. */
  environment?: string;
  /** Where its `.env` files are, if not in the project's folder. */
  environmentFolder?: string;
  sandbox?: boolean;
  /** Under `--dom`, the folder from which the DOM's package is looked for. */
  domFolder?: string;
  /** Set for the trial run of a file that has just been saved. */
  trial?: TrialSetup;
  /** Set if the host puts probes into a module, for `--mutate` or `--record`. */
  probes?: ProbeSetup;
}

const extensions = record({
  /** The project's settings, not yet checked. */
  settings: anything,
  commands: listOf(record({ names: listOf(text), help: optional(text) })),
  /** Whether there is an `onSession` to call. */
  hasSessionHooks: optional(flag),
  sandbox: optional(oneOf("open", "failed")),
  warnings: listOf(record({ subject: text, error: errorReport })),
});

/** What the host has to know of the config files and plugins, once they have run. */
export type Extensions = Infer<typeof extensions>;

const tableData = record({
  columns: listOf(text),
  rows: listOf(listOf(text)),
  numeric: listOf(flag),
  vertical: optional(flag),
  /** How many rows there are, with those left out. */
  total: integer,
});
export type TableData = Infer<typeof tableData>;

const presentation = { shown: optional(text), table: optional(tableData) };

/** A value as text, or as a table. */
export const presented = record(presentation);
export type Presented = Infer<typeof presented>;

/** The parameters of each request. */
export interface Requests {
  /** Starts a file with a fresh scope, number 0. Only a program gets to see the terminal. */
  open: { settings: EvaluatorSettings; startup: Startup; hidesTerminal: boolean };
  /** Loads the config files into the scope that is open. */
  extend: Startup;
  /** Starts a program, if `url` is given, and lets it run. */
  program: { url?: string; untilLoaded?: boolean };
  /** Runs a script of `run_program`. There is no reply: the process ends when the script does. */
  script: ScriptRun;
  /** Passes Ctrl-C on to the program, and says whether it listens for that. */
  shutDown: Record<never, never>;
  /** Stops at a session while the program goes on running. */
  visit: Record<never, never>;
  configure: { settings: EvaluatorSettings };
  /** Runs the statements of a unit in scope 0: all, or those from index `from` up to `to`. */
  run: { unit: PackedUnit; pauseOnFailure: boolean; from?: number; to?: number };
  /** Runs one statement of a prompt entry. The unit comes with its first. */
  step: {
    scope: number;
    unit: Unit | number;
    index: number;
    /** The prompt lines whose `__[n]` the value becomes. */
    lines: number[];
    /** How to show the value; without this it is not shown. */
    echo?: { width: number; inspect: boolean };
  };
  /** Evaluates a command's arguments, or takes `_`, and hands the values to an action. */
  act: { scope: number; args?: Unit; action: string; options?: unknown };
  /** Which of the names the user has declared. */
  declared: { scope: number; names: string[] };
  /** The members at the end of a path of names, found without running any of the user's code. */
  members: { scope: number; path: string[]; literal?: string };
  /** Disposes of a session's scope. */
  leave: { scope: number };
  /** Routes what Node's streams write to a terminal through the host. */
  shareTerminal: Record<never, never>;
  /** Ends the file: runs its exit hooks and disposes of its resources. */
  close: Record<never, never>;
}

/** The shape of the reply to each request. */
export const replies = {
  open: optional(extensions),
  extend: optional(extensions),
  program: record({ status: oneOf("loaded", "interrupted", "ended"), code: optional(integer) }),
  script: nothing,
  shutDown: flag,
  visit: nothing,
  configure: nothing,
  run: oneOf("finished", "stopped"),
  step: record({
    /** `failed` is a test that did not pass; it has been reported. */
    status: oneOf("ok", "failed", "error", "interrupted", "exit"),
    setsLast: optional(flag),
    /** Whether it called a directive or `console`, and not the user's own function of that name. */
    builtIn: optional(flag),
    /** Whether a `skip` was waiting for its test when the statement began. */
    isSkipping: optional(flag),
    /** Whether a test later in the entry accounts for the error. */
    isExpected: optional(flag),
    ...presentation,
    error: optional(errorReport),
    code: optional(integer),
  }),
  act: anything,
  declared: listOf(text),
  members: listOf(record({ text, kind: text })),
  leave: nothing,
  shareTerminal: nothing,
  close: record({
    exitCode: integer,
    /** The test directives whose names the user has declared. */
    hidden: listOf(text),
    /** Under `--isolate modules`, the file's packages that an earlier file had loaded. */
    sharedPackages: listOf(text),
  }),
} satisfies Record<keyof Requests, unknown>;

/** The reply to a request. */
export type Reply<T extends keyof Requests> = Infer<(typeof replies)[T]>;

/** The answer to each of the evaluator's questions. */
export interface Answers extends ProgramAnswers, HttpAnswers {
  interrupted: boolean;
  printed: true;
  positions: Location[];
  compileFile: Unit;
  compileModule: ModuleAnswer;
  planProbes: Probe[];
  parseYaml: Tree;
}

/** Any message from the host. */
export type HostMessage =
  | { type: "request"; id: number; name: keyof Requests; params: unknown }
  | { type: "answer"; id: number; value?: unknown; refusal?: { name: string; message: string } }
  /** Ends a pause. With `stop`, the file does not go on. */
  | { type: "resume"; id: number; stop: boolean }
  | { type: "quit" };
