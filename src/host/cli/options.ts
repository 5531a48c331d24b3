import { nearestName } from "../../shared/base/nearest_name.ts";
import { messageOf, UsageError } from "../../shared/base/errors.ts";
import { permissionFlags } from "../../shared/settings/permission_flags.ts";
import { argumentTokens } from "./argument_tokens.ts";
import { OPTION_LIST, type OPTIONS, type OptionSpec, RUBY_OPTIONS } from "./option_table.ts";
import type { Settings } from "../../shared/settings/settings.ts";

type ValueOf<S> = S extends { repeats: true } ? string[]
  : S extends { variants: readonly (infer Variant)[] } ? Variant | true
  : S extends { value: "N" | "SECONDS" | "PERCENT" } ? number
  : S extends { choices: readonly (infer Choice)[] } ? Choice
  : S extends { value: string } ? string
  : true;

/** The options that were given, by their long names. */
export type Flags = { -readonly [Name in keyof typeof OPTIONS]?: ValueOf<(typeof OPTIONS)[Name]> };

/** A parsed command line. */
export interface Options {
  flags: Flags;
  paths: string[];
  /** `--restrict`, `--allow-*` and `--deny-*`, as they were given. */
  permissions: string[];
  /** What follows `--`, for the user's code. */
  args: string[];
}

/** The options that each one rules out. */
const CONFLICTS: { [Name in keyof Flags]: (keyof Flags)[] } = {
  batch: ["interactive-eof", "recover", "review"],
  eval: ["debug", "recover", "run", "watch"],
  export: ["test", "update", "watch"],
  isolate: ["no-isolate"],
  update: ["review"],
  watch: ["record-http", "review", "interactive-eof", "recover"],
  run: ["debug", "watch", "recover", "report"],
  debug: ["report", "watch", "batch", "interactive-eof", "review", "recover", "tracer"],
  coverage: ["debug", "run", "tracer"],
  record: ["tracer"],
  mutate: [
    "run",
    "debug",
    "watch",
    "update",
    "review",
    "coverage",
    "export",
    "interactive-eof",
    "record-http",
    "test",
    "reporter",
    "report",
    "shard",
  ],
  sandbox: ["no-project", "no-rc"],
};

const DECIMAL = /^(\d+\.?\d*|\.\d+)$/;
const NUMBERS: Record<string, { form: RegExp; wanted: string; most?: number }> = {
  N: { form: /^\d+$/, wanted: "a whole number" },
  SECONDS: { form: DECIMAL, wanted: "a number of seconds" },
  PERCENT: { form: DECIMAL, wanted: "a number from 0 to 100", most: 100 },
};

function checkValue(
  name: string,
  { value: label, choices, variants }: OptionSpec,
  value: string | undefined,
): string | number | true {
  if (!label) {
    if (value === undefined || variants?.includes(value)) return value ?? true;
    throw new UsageError(`${name} takes no value${variants ? ` but ${variants.join(", ")}` : ""}`);
  }
  if (!value) throw new UsageError(`${name} needs a value: ${name} ${label}`);
  if (choices && !choices.includes(value)) {
    throw new UsageError(`${name} takes ${choices.join(", ")}, and got "${value}"`);
  }
  if (!NUMBERS[label]) return value;
  const { form, wanted, most = Infinity } = NUMBERS[label];
  if (form.test(value) && Number(value) <= most) return Number(value);
  throw new UsageError(`${name} takes ${wanted}, and got "${value}"`);
}

function checkSuiteOptions({ flags, paths }: Options): void {
  if (flags.jobs === 0) throw new UsageError("--jobs takes a number from 1 up, and got 0");
  const [, part, parts] = /^(\d+)\/(\d+)$/.exec(flags.shard ?? "1/1")?.map(Number) ?? [];
  if (!(part >= 1 && part <= parts)) {
    throw new UsageError(
      `--shard takes I/N with I from 1 to N, as in 2/4, and got "${flags.shard}"`,
    );
  }
  const examples = { shard: " 1/2", test: " totals", mutate: " src/cart.ts" };
  for (const [name, value] of Object.entries({ update: "", review: "", watch: "", ...examples })) {
    if (!(name in flags) || paths.length > 0 || flags.help) continue;
    throw new UsageError(`--${name} needs a file or folder, as in: irt tests --${name}${value}`);
  }
}

function checkProjectOptions({ flags, paths }: Options): void {
  const { env = "" } = flags;
  const [, first = ""] = /^([A-Z]\w*|console|process)\./.exec(env) ?? [];
  if (!/^[\w.-]*$/.test(env) || (paths.length === 0 && Object.hasOwn(globalThis, first))) {
    throw new UsageError(
      `--env takes a name such as test, and got "${env}". To run code, use --eval.`,
    );
  }
  if ((flags.record && !flags.run) || (flags.out && !flags.record)) {
    throw new UsageError(
      "These go together: irt --run main.ts --record src/price.ts --out tests/price.irt",
    );
  }
  const option = flags.run ? "--run" : flags.debug && "--debug";
  if (option && paths.length > 0) {
    throw new UsageError(
      `${option} takes one program. Put its arguments after --, as in: -- ${paths[0]}`,
    );
  }
}

function checkPermission(flag: string): string {
  try {
    return permissionFlags([flag])[0];
  } catch (error) {
    throw new UsageError(`irt ${messageOf(error)}`);
  }
}

/** The option that is written so, as in `-r` or `--require`. */
export function findOption(written: string): (typeof OPTION_LIST)[number] | undefined {
  return OPTION_LIST.find(([name, { short, also = [] }]) =>
    [name, ...also].some((each) => written === `--${each}`) ||
    (short !== undefined && written === `-${short}`)
  );
}

function refuseOption(written: string): never {
  if (Object.hasOwn(RUBY_OPTIONS, written)) {
    throw new UsageError(
      `${written} is an option of Ruby's, and has no meaning here. ${RUBY_OPTIONS[written]}`.trim(),
    );
  }
  const names = OPTION_LIST.flatMap(([name, { also = [] }]) => [name, ...also]);
  const nearest = written.startsWith("--") && nearestName(written.slice(2), names);
  throw new UsageError(
    `Unknown option ${written}${nearest ? ` (did you mean --${nearest}?)` : ""}`,
  );
}

/** Reads the command line. Throws a `UsageError` for a mistake in it. */
export function parseOptions(args: string[]): Options {
  const flags: Record<string, unknown> = {};
  const options: Options = { flags, paths: [], permissions: [], args: [] };
  for (const token of argumentTokens(args, (written) => Boolean(findOption(written)?.[1].value))) {
    if (token.kind === "rest") options.args = token.args;
    if (token.kind === "path") options.paths.push(token.text);
    if (token.kind !== "option") continue;
    const { written, value, isInline } = token;
    if (/^(--allow-|--deny-|--restrict$|-A$)/.test(written)) {
      options.permissions.push(checkPermission(isInline ? `${written}=${value}` : written));
      continue;
    }
    const [name, spec] = findOption(written) ?? refuseOption(written);
    const isNextOption = !isInline && /^-\D/.test(value ?? "");
    const checked = checkValue(written, spec, isNextOption ? undefined : value);
    for (const [other, { decides }] of OPTION_LIST) {
      if (decides && decides === spec.decides) delete flags[other];
    }
    flags[name] = spec.repeats ? [...flags[name] as string[] ?? [], checked] : checked;
  }
  if ("coverage-include" in flags || "coverage-min" in flags) flags.coverage = true;
  for (const [name, others] of Object.entries(CONFLICTS)) {
    const other = name in flags && others.find((each) => each in flags);
    if (other) throw new UsageError(`--${name} and --${other} cannot be used together`);
  }
  if (flags.export && options.paths.length === 0) {
    throw new UsageError("--export needs a file or a folder, as in irt cart.irt --export vitest");
  }
  if (flags.eval && options.paths.length > 0) flags["interactive-eof"] = true;
  checkSuiteOptions(options);
  checkProjectOptions(options);
  return options;
}

/** Whether stdout is to hold a report for programs, and nothing else. */
export function hasMachineReport({ flags: { reporter } }: Options): boolean {
  return reporter === "tap" || reporter === "junit" || reporter === "json";
}

/** The settings that the command line overrides. */
export function flagSettings(flags: Flags): Partial<Settings> {
  const prompt = flags.prompt ?? (flags["simple-prompt"] && "simple") ??
    (flags.noprompt && "null") ?? (flags["inf-ruby-mode"] && "inf-ruby");
  const all = {
    prompt,
    typeCheck: flags.check,
    coverageInclude: flags["coverage-include"],
    coverageMin: flags["coverage-min"],
    echo: flags.echo ?? (flags.noecho && false),
    echoOnAssignment: flags["echo-on-assignment"] ?? (flags["noecho-on-assignment"] && false) ??
      (flags["truncate-echo-on-assignment"] && "truncate"),
    usePager: flags["no-pager"] && false,
    color: flags.colorize ?? (flags.nocolorize && false),
    backTraceLimit: flags["back-trace-limit"],
  };
  return Object.fromEntries(Object.entries(all).filter(([, value]) => value !== undefined));
}
