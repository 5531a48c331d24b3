// What the host sends, and the shape of each reply.
import type { CompiledCode } from "../base/compiled_code.ts";
import type { Tree } from "../value/tree.ts";
import { errorReport, type Location } from "./events.ts";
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

/** A file or prompt entry, ready to run. */
export interface Unit extends CompiledCode {
  id: number;
  /** The file URL that its paths are relative to. */
  url: string;
}

/** The settings that the evaluator needs. */
export interface EvaluatorSettings {
  /** Whether `irt()` can open a session. */
  sessions: boolean;
  traces?: boolean;
  backTraceLimit: number;
  nonSettingCommands: string[];
}

/** A module whose exports go into scope before the file runs. */
export interface Preload {
  role: "rc" | "project" | "require" | "helper";
  specifier: string;
  /** The file URL that the specifier is relative to. */
  from: string;
}

/** The parameters of each request. */
export interface Requests {
  /** Starts a file with a fresh scope, number 0. */
  open: { settings: EvaluatorSettings; preloads: Preload[] };
  configure: { settings: EvaluatorSettings };
  /** Runs the statements of a unit in scope 0: all, or those from index `from` up to `to`. */
  run: { unit: Unit; pauseOnFailure: boolean; from?: number; to?: number };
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
  open: nothing,
  configure: nothing,
  run: oneOf("finished", "stopped"),
  step: record({
    /** `failed` is a test that did not pass; it has been reported. */
    status: oneOf("ok", "failed", "error", "interrupted", "exit"),
    setsLast: optional(flag),
    /** Whether it called a directive or `console`, and not the user's own function of that name. */
    builtIn: optional(flag),
    shown: optional(text),
    error: optional(errorReport),
    code: optional(integer),
  }),
  act: anything,
  declared: listOf(text),
  members: listOf(record({ text, kind: text })),
  leave: nothing,
  shareTerminal: nothing,
  close: nothing,
} satisfies Record<keyof Requests, unknown>;

/** The reply to a request. */
export type Reply<T extends keyof Requests> = Infer<(typeof replies)[T]>;

/** The answer to each of the evaluator's questions. */
export interface Answers {
  interrupted: boolean;
  printed: true;
  positions: Location[];
  compileFile: Unit;
  compileEval: Unit;
  parseYaml: Tree;
  sourceMap: { line: number; column: number } | null;
}

/** Any message from the host. */
export type HostMessage =
  | { type: "request"; id: number; name: keyof Requests; params: unknown }
  | { type: "answer"; id: number; value?: unknown; refusal?: { name: string; message: string } }
  /** Ends a pause. With `stop`, the file does not go on. */
  | { type: "resume"; id: number; stop: boolean }
  | { type: "quit" };
