// Types for what irt puts in scope, and for its config file. Import this file for its globals:
//   import type { Config } from "./irt.d.ts";
// deno-lint-ignore-file no-explicit-any -- these values are the user's, of types unknown here.

/** Any class, abstract ones included. */
export type Class = abstract new (...args: any[]) => unknown;

/** A program to start: an argument list, or a string that is split at unquoted spaces. */
export type Program = string | string[];

/** What a custom command runs, with the arguments typed after its name. */
export type CommandFunction = (...args: any[]) => unknown;

/** A custom command. */
export type Command = CommandFunction | { run: CommandFunction; help?: string; aliases?: string[] };

/** How to print a value: the fields of a table, a table's options, or a function. */
export type View = string[] | { fields?: string[]; vertical?: boolean } | ((value: any) => unknown);

/** Gives what is saved for an instance. */
export type Serializer = (value: any) => unknown;

/** A module that extends irt. */
export type Plugin = string | {
  module: string;
  /** Handed to the plugin. */
  config?: unknown;
  /** Load it only if this holds. */
  onlyIf?: boolean | (() => boolean);
  /** Skip it if this holds. */
  notIf?: boolean | (() => boolean);
};

/** The formats of a prompt, which may hold `%N %m %M %l %i %n`. */
export interface PromptMode {
  /** Before an entry's first line. */
  first: string;
  /** Before its other lines. */
  continue?: string;
  /** Before a line that starts inside a string, template or comment. */
  literal?: string;
  /** Around a result, which stands at `%s` or else after it. */
  result?: string;
}

/** A kind of text that has a colour. */
export type ColorRole =
  | "file"
  | "interactive"
  | "inspect"
  | "binding"
  | "result"
  | "aside"
  | "ok"
  | "diff"
  | "error"
  | "warning"
  | "saved"
  | "actual"
  | "changed"
  | "appLog"
  | "heading"
  | "muted"
  | "keyword"
  | "string"
  | "number"
  | "regexp"
  | "comment"
  | "type"
  | "command";

/** What Deno can allow or deny. */
export type PermissionKind = "read" | "write" | "net" | "env" | "sys" | "run" | "ffi" | "import";

/** Undoes what a sandboxed session did. */
export type Rollback = () => unknown;

/** The default export of `.irtrc.ts`. */
export interface Config {
  /** Open a session when a test fails. Default: true. */
  irtOnDiffs?: boolean;
  /** Print the log's tail when a session opens. Default: false. */
  tailOnIrt?: boolean;
  /** How many lines the log's tail has. Default: 10. */
  tailSize?: number;
  /** Load irt_helper.ts files. Default: true. */
  autoloadHelperFiles?: boolean;
  /** Refresh edited modules before each entry. */
  autoReload?: boolean;
  /** Print an assignment's value, or only its start; unset, a terminal gets the start. */
  echoOnAssignment?: boolean | "truncate";
  /** Use the pager for pg, pri and long help. */
  usePager?: boolean;
  /** Replay a file after saving it, as a trial. */
  verifyOnSave?: boolean;
  /** The editor for edit; else VISUAL, then EDITOR. A project cannot set it. */
  editCommand?: Program;
  /** The editor for vi. A project cannot set it. */
  viCommand?: Program;
  /** The editor for nano. A project cannot set it. */
  nanoCommand?: Program;
  /** The editor for emacs. A project cannot set it. */
  emacsCommand?: Program;
  /** The program that copies its input. A project cannot set it. */
  clipboardCommand?: Program;
  /** The pager; else PAGER, then less. A project cannot set it. */
  pagerCommand?: Program;
  /** Use colour; unset, it follows the terminal. */
  color?: boolean;
  /** The colour of each kind of text. */
  colors?: Partial<Record<ColorRole, string>>;
  /** A prompt mode's name, or a format. Default: "default". */
  prompt?: string;
  /** Your own prompt modes. */
  prompts?: Record<string, PromptMode>;
  /** The line editor's keys, emacs or vi; unset, it follows ~/.inputrc. */
  editMode?: "emacs" | "vi";
  /** Check types, as --check does. Default: false. */
  typeCheck?: boolean;
  /** Globs of files that --coverage counts even if no test loads them. */
  coverageInclude?: string[];
  /** The percentage of lines below which --coverage fails. Default: 0. */
  coverageMin?: number;
  /** Print each result. Default: true. */
  echo?: boolean;
  /** The most stack frames to print. Default: 16. */
  backTraceLimit?: number;
  /** Keep Ctrl-D from leaving a session. Default: false. */
  ignoreEof?: boolean;
  /** Calls and commands that are not recorded. */
  ignoredCommands?: string[];
  /** Calls and commands that are not echoed. */
  ignoredEchoCommands?: string[];
  /** Calls and commands that do not set _. */
  nonSettingCommands?: string[];
  /** Where to keep history, in place of the config file. A project cannot set it. */
  historyFile?: string;
  /** How many entries to keep; 0 for none. Default: 1000. A project cannot set it. */
  historySize?: number;
  /** What your code may do; everything when empty. A project cannot set it. */
  permissions?: string[] | Partial<Record<PermissionKind, boolean | string | string[]>>;
  /** Your own commands, by name. */
  commands?: Record<string, Command>;
  /** How to print a class and its subclasses. */
  views?: Map<Class, View> | [Class, View][] | Record<string, View>;
  /** What to save and compare in place of an instance of a class, or of a subclass. */
  serializers?: Map<Class, Serializer> | [Class, Serializer][] | Record<string, Serializer>;
  /** Modules that extend irt: { module, config, onlyIf, notIf }. */
  plugins?: Plugin[];
  /** Called when a session opens. */
  onSession?: (session: { mode: string }) => void;
  /** Called by --sandbox; returns the rollback to call at exit. */
  sandbox?: () => Rollback | Promise<Rollback>;
  /** Globs of modules whose exports are in scope. */
  autoload?: string[];
}

/** Stands for a value that changes from run to run. */
export interface Placeholder {
  readonly [Symbol.toStringTag]: "Placeholder";
}

/** One call that `try_each` made. `thrown` is for something thrown that is not an error. */
export interface Row<Result> {
  input: any;
  result?: Result;
  error?: string;
  details?: Record<string, any>;
  thrown?: any;
  /** The input after the call, if the call changed it. */
  changed?: any;
}

/** The local variables at the place where it is written. */
export interface Binding {
  readonly [Symbol.toStringTag]: "Binding";
}

type Primitive = string | number | bigint | boolean | symbol | null;

/** A replacement for a member. A function keeps its parameters, and may return a part of the result. */
type StandIn<T> = T extends (...args: infer A) => unknown ? (...args: A) => unknown : unknown;

/** What `stub` and `spy` return. */
export interface Stub extends Disposable {
  /** Each call, copied as it was made. A promise adds its `result` or `error` when it settles. */
  calls: { args: any[]; result?: any; error?: any }[];
  /** Puts the real one back. */
  restore(): void;
}

declare global {
  /** The value of the last expression or variable declaration. */
  const _: any;
  /** The value of each prompt line, by its number. */
  const __: Readonly<Record<number, any>>;
  /** The last error. */
  const _error: any;
  /** The caller's local variables, for `irt(binding)`. */
  const binding: Binding;

  /** Describes the next test. */
  function desc(text: string): void;
  /** Passes over the next test. The statements before it still run, and may throw. */
  function skip(reason?: string): void;
  /** Tests that `_` is deeply and strictly equal to the value. Empty, it fails until accepted. */
  function _eql(expected?: unknown): void;
  /** Tests that the YAML form of `_` has this structure. */
  function _yaml_eql(yaml: string): void;
  function _yaml_eql(yaml: TemplateStringsArray, ...values: unknown[]): void;
  /** Tests that the statement before threw: `"Name: message"`, a class or a pattern. */
  function _throws(expected: string | RegExp | Class): void;
  /** Also tests the error's `class`, own fields and `cause`, given as an object or as YAML. */
  function _throws(expected: string | RegExp | Class, details: object | string): void;
  /** Opens an interactive session here. It is skipped, with a notice, where none can open. */
  function irt(): void;
  /** Opens a session that reads and assigns the caller's local variables. */
  function irt(scope: Binding): void;
  namespace irt {
    /** Ends the running snippet from any depth, with this value. */
    function endSnippet(value?: unknown): never;
    /** Calls a function that `irt.break` can end. The command `a` is recorded as this. */
    function snippet<A extends unknown[]>(body: (...args: A) => unknown, ...args: A): any;
    export { endSnippet as break, snippet };
  }
  /** Runs a file as if it stood here. The path is relative to the file that holds this call. */
  function insert_file(path: string): void;
  /** Another name for {@link insert_file}. */
  function eval_file(path: string): void;
  /** Runs `hook`, awaited, when the file ends in any way. The last one added runs first. */
  function irt_at_exit(hook: () => unknown): void;
  /** Stops the clock at an instant, and sets the time zone, until the file ends. Timers still fire. */
  function freeze_time(
    instant: string | number | Date | { epochMilliseconds: number },
    options?: { zone?: string },
  ): void;
  /** Fixes `Math.random`, `crypto.randomUUID` and `crypto.getRandomValues` until the file ends. */
  function seed_random(seed: number): void;
  /**
   * Holds new timers, `node:timers/promises`, `Date` and `performance.now()` until the file ends.
   * They move with {@link advance_time}, and whenever an `await` waits for nothing but timers.
   */
  function fake_timers(): void;
  /**
   * Moves the clock of {@link fake_timers} by some milliseconds, or by a duration such as `"10s"`
   * or `"1h 30m"`. The timers that fall due fire in order, and promises settle after each.
   */
  function advance_time(duration: number | string): Promise<void>;
  /**
   * Replays the requests of `fetch` and `node:http` from the `.http.yaml` file beside this one. At
   * the prompt, and with `--record-http`, they go out and are recorded without their secrets.
   * `keep` names the fields and headers that only look secret.
   */
  function record_http(options?: { keep?: string[] }): void;
  /**
   * Runs a program to its end, with no shell. A script of the project loads as an import does, and
   * counts towards coverage. Its path is relative to this file. A bare name is found on the PATH.
   */
  function run_program(
    command: string | URL,
    args?: string[],
    options?: {
      stdin?: string;
      /** Added to this process's variables. `undefined` removes one. */
      env?: Record<string, string | undefined>;
      /** Runs it in a temporary folder that holds these files. */
      files?: Record<string, string | Uint8Array>;
      /** Milliseconds, or a duration such as `"2m"`. Default: 30 seconds. */
      timeout?: number | string;
    },
  ): Promise<{
    code: number;
    stdout: string;
    stderr: string;
    /** With the option `files`: each file that changed. A deleted one is `null`. */
    files?: Record<string, string | Uint8Array | null>;
  }>;

  /**
   * In a saved value, matches any value of a class, such as `String` or `Date`. Those with one label
   * must be equal, and those with other labels must differ. `uid1` holds in later checks too.
   */
  function _any(
    type: Class | BigIntConstructor | SymbolConstructor,
    label?: `${"id" | "uid"}${number}`,
  ): Placeholder;
  /** In a saved value, matches any string that the pattern matches. */
  function _match(pattern: RegExp): Placeholder;
  /** In a saved value, matches any number within `tolerance` of `value`. */
  function _near(value: number, tolerance: number): Placeholder;
  /** In a saved value, makes the order of keys, entries and members count, at any depth. */
  function _ordered(value: object): Placeholder;
  /** In a saved value, matches any object that has these keys with these values. */
  function _partial(value: object): Placeholder;

  /**
   * The items of a stream, an iterator or an observable, or an emitter's named events. If an error
   * ends them, it is the list's `error`. It fails after 10,000 items or 5 seconds.
   */
  function collect(
    source: unknown,
    options?: string[] | { events?: string[]; until?: string; take?: number; timeout?: number },
  ): Promise<any[] & { error?: any }>;
  /** A row for each input, with its result or its error. Await it if the function is asynchronous. */
  function try_each<R>(
    fn: (...args: any[]) => R,
    inputs: Iterable<unknown>,
  ): R extends PromiseLike<unknown> ? Promise<Row<Awaited<R>>[]> : Row<R>[];

  /**
   * Replaces an export of a module for every importer, until the file ends. The module is a path, a
   * package or a `node:` name. With no `value`, it becomes a function that does nothing.
   */
  function stub(
    module: string,
    name: string,
    value?: ((...args: any[]) => unknown) | object | Primitive,
  ): Stub;
  /** Replaces a property of an object, until the file ends. */
  function stub<T extends object, K extends keyof T>(
    object: T,
    key: K,
    value?: StandIn<T[K]>,
  ): Stub;
  /** Records the calls of a module's exported function, which still runs. */
  function spy(module: string, name: string): Stub;
  /** Records the calls of an object's method, which still runs. */
  function spy<T extends object>(object: T, key: keyof T): Stub;
  /** Gives importers `exports` in place of a module, which never runs. Call it before the import. */
  function stub_module(module: string, exports: object): Pick<Stub, "restore">;

  /** Runs `action` and gives what it printed, which is not shown. */
  function capture(
    action: () => PromiseLike<unknown>,
    stream?: "stdout" | "stderr",
  ): Promise<string>;
  function capture(action: () => unknown, stream?: "stdout" | "stderr"): string;
  /** Another name for {@link capture}. */
  const silence: typeof capture;
  /** The names of an object's methods, without those that every object has. */
  function own_methods(object: unknown): string[];
  /** Where a function is defined, if it has a source. */
  function method_location(fn: CommandFunction | Class): { file: string; line: number } | undefined;
  /** What is known about a function, such as its name and where it is defined. */
  function method_info(fn: CommandFunction | Class): {
    name: string;
    /** Such as `"function"`, `"async function"` or `"class"`. */
    kind: string;
    arity: number;
    file?: string;
    line?: number;
  };
}
