/** One command-line option. Parsing, help, shell completion and the docs derive from these. */
export interface OptionSpec {
  short?: string;
  /** The name of its value, if it takes one. `N`, `SECONDS` and `PERCENT` stand for numbers. */
  value?: string;
  /** The values that it accepts, where they are few. */
  choices?: readonly string[];
  /** Values that it may be given after `=`, though it needs none. */
  variants?: readonly string[];
  repeats?: boolean;
  /** Whether a file's `// irt:` line may hold it, and whether `save` puts it there. */
  inFile?: "allowed" | "saved";
  /** Of the options that share this word, the last one given is the one that counts. */
  decides?: string;
  /** Other names that it goes by. */
  also?: readonly string[];
  help: string;
}

/** Every option, by its long name, in the order of the help. */
export const OPTIONS = {
  "interactive-eof": { short: "i", help: "Open a session at the end of the file" },
  "eval": { value: "CODE", help: "Run CODE first; with --batch, leave after it" },
  "test": { short: "t", value: "TEXT", help: "Count only the tests whose name holds TEXT" },
  "batch": { help: "Never open a session" },
  "bail": { help: "Stop at the first failure" },
  "strict": {
    inFile: "allowed",
    help: "Fail a skipped test, a desc or skip with no test and a file with no test",
  },
  "check": { inFile: "allowed", help: "Check types; at the prompt, only warn" },
  "update": { short: "u", help: "Rewrite every differing saved value" },
  "review": { help: "Ask about each differing saved value" },
  "record-http": { help: "Send the requests of record_http again, and replace the recordings" },
  "watch": { short: "w", help: "Rerun the files that a change affects" },
  "jobs": { short: "j", value: "N", help: "Files at once (default: one for each core)" },
  "shard": { value: "I/N", help: "Run part I of a suite cut into N parts" },
  "isolate": {
    value: "BY",
    choices: ["process", "modules"],
    help: "Give each file a process (the default), or fresh modules, which is faster",
  },
  "no-isolate": { help: "Let files share modules and globals too, which is fastest" },
  "reporter": {
    value: "NAME",
    choices: ["pretty", "dot", "tap", "junit", "json"],
    help: "Result format: pretty, dot, tap, junit or json",
  },
  "report": {
    value: "FORMAT=PATH",
    repeats: true,
    help: "Also write the results to a file, as in --report junit=out/irt.xml",
  },
  "coverage": { help: "Show what the tests reach; write coverage/lcov.info" },
  "coverage-include": {
    value: "GLOB",
    repeats: true,
    help: "Also count these files, even if no test loads them",
  },
  "coverage-min": { value: "PERCENT", help: "Fail if a smaller share of the lines is reached" },
  "timeout": {
    value: "SECONDS",
    inFile: "allowed",
    help: "Limit per file outside sessions (default 300; 0 for none)",
  },
  "env": {
    short: "e",
    inFile: "saved",
    value: "NAME",
    help: "Load .env and .env.NAME; set NODE_ENV and DENO_ENV",
  },
  "no-project": {
    short: "n",
    inFile: "saved",
    help: "Skip the project's .irtrc.ts or config/environment.ts",
  },
  "no-helpers": { inFile: "saved", help: "Skip the irt_helper.ts files" },
  "trust": { help: "Let a session load this folder's files, now and from now on, without asking" },
  "sandbox": {
    inFile: "saved",
    help: "Call the project's sandbox() first, and its rollback at exit",
  },
  "require": {
    short: "r",
    inFile: "saved",
    value: "MODULE",
    repeats: true,
    help: "Put a module's exports in scope",
  },
  "tsconfig": {
    value: "FILE",
    inFile: "saved",
    help: "Use this tsconfig.json for all code, and search for none",
  },
  "dom": { inFile: "saved", help: "Set up the project's happy-dom or jsdom as the globals" },
  "no-rc": { short: "f", help: "Skip the config files" },
  "restrict": { help: "Let code do no more than read the working directory" },
  "run": { value: "PROGRAM", help: "Run a program with irt() and a menu on Ctrl-C" },
  "record": { value: "MODULE", help: "With --run, write tests from the calls of a module" },
  "out": { value: "FILE", help: "Where --record writes (default: tests/MODULE.irt)" },
  "mutate": {
    value: "MODULE",
    repeats: true,
    help: "List the small changes to a module, folder or glob that no test catches",
  },
  "debug": { value: "PROGRAM", help: "Debug a program or a .irt file" },
  "tracer": { help: "Print the calls and returns of your code" },
  "prompt": {
    value: "MODE",
    also: ["prompt-mode"],
    help: "Prompt mode: default, simple, classic, inf-ruby, xmp, null or your own",
  },
  "simple-prompt": { also: ["sample-book-mode"], help: "The same as --prompt simple" },
  "noprompt": { help: "The same as --prompt null" },
  "inf-ruby-mode": { help: "A prompt for Emacs, without the line editor" },
  "echo": { decides: "echo", help: "Print results, whatever the config says" },
  "noecho": { decides: "echo", help: "Do not print results" },
  "echo-on-assignment": {
    decides: "assignment",
    help: "Print an assignment's value like any result",
  },
  "noecho-on-assignment": { decides: "assignment", help: "Do not print an assignment's value" },
  "truncate-echo-on-assignment": {
    decides: "assignment",
    help: "Print a few lines of it (the default in a terminal)",
  },
  "inspect": { decides: "inspect", help: "Print results as inspected values (the default)" },
  "noinspect": { decides: "inspect", help: "Print results as strings" },
  "no-pager": { help: "Print what would be paged" },
  "multiline": {
    decides: "editor",
    also: ["nosingleline"],
    help: "Use the line editor (the default)",
  },
  "nomultiline": {
    decides: "editor",
    also: ["singleline"],
    help: "Use a plain prompt in place of the line editor",
  },
  "autocomplete": { decides: "completion", help: "Complete and suggest (the default)" },
  "noautocomplete": { decides: "completion", help: "Turn off completion and suggestions" },
  "colorize": { decides: "color", help: "Turn on colour" },
  "nocolorize": { decides: "color", help: "Turn off colour" },
  "back-trace-limit": { value: "N", help: "The most stack frames to print (default 16)" },
  "export": {
    value: "RUNNER",
    choices: ["vitest", "node", "deno"],
    help: "Write each file as a test for vitest, node or deno, and run nothing",
  },
  "recover": { help: "Reopen a killed session, with its unsaved steps" },
  "init": { help: "Write a commented ~/.irtrc.ts" },
  "completions": {
    value: "SHELL",
    choices: ["bash", "zsh", "fish"],
    help: "Print a completion script for bash, zsh or fish",
  },
  "version": { short: "v", help: "Print the version" },
  "help": { short: "h", variants: ["all"], help: "Print the main options, or with =all every one" },
} as const satisfies Record<string, OptionSpec>;

/** Deno's permission flags, which take their own optional `=scope,…`. */
export const PERMISSION_OPTIONS: readonly [string, OptionSpec][] = [
  ["allow-*", {
    help:
      "Restrict, and grant read, write, net, env, sys, run, ffi or import, as in --allow-net=localhost",
  }],
  ["deny-*", { help: "Take a permission away, as in --deny-write" }],
];

/** The flags of irb and Ruby's irt that mean nothing here, and what comes nearest. */
export const RUBY_OPTIONS: Record<string, string> = {
  "-I": "Map a folder in tsconfig.json or deno.json, or load a module with -r",
  "-d": "For a debugger, use --debug",
  "--no-rails": "Use --no-project",
  "--type-completor": "Completion always uses types",
  "--readline": "For a plain prompt, use --singleline",
  "--noreadline": "For a plain prompt, use --singleline",
  ...Object.fromEntries(
    ("-E -U -W -m --encoding --context-mode --single-irb --extra-doc-dir --script --noscript " +
      "--verbose --noverbose --regexp-completor --irb_debug").split(" ").map((flag) => [flag, ""]),
  ),
};

/** The options with their names, for code that treats them all alike. */
export const OPTION_LIST: readonly [string, OptionSpec][] = Object.entries(OPTIONS);
