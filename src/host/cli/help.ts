import { OPTION_LIST, type OptionSpec, PERMISSION_OPTIONS } from "./option_table.ts";

type Row = readonly [name: string, spec: OptionSpec];

/** Each group's title, the options that `--help` lists in it, and those that `--help=all` adds. */
const GROUPS: [title: string, main: string, more: string][] = [
  ["Sessions", "interactive-eof eval recover", ""],
  [
    "Running tests",
    "test update watch check coverage",
    "review record-http batch bail strict timeout",
  ],
  ["Suites and reports", "jobs reporter", "shard isolate no-isolate report"],
  ["Your project", "env require", "dom tsconfig sandbox no-project no-helpers no-rc trust"],
  ["Programs and permissions", "run debug restrict", "allow-* deny-* tracer"],
  ["Legacy code and other tools", "", "record out mutate export coverage-include coverage-min"],
  ["irt itself", "", "init completions version help"],
];

const ALL = new Map<string, OptionSpec>([...OPTION_LIST, ...PERMISSION_OPTIONS]);
const NAME_WIDTH = 24;

function rowsOf(names: string): Row[] {
  return names.split(" ").flatMap((name): Row[] => ALL.has(name) ? [[name, ALL.get(name)!]] : []);
}

/** Every option under its title. Those that no group names are the console's. */
export function optionGroups(): [title: string, rows: Row[]][] {
  const groups = GROUPS.map(([title, main, more]): [string, Row[]] => [
    title,
    rowsOf(`${main} ${more}`),
  ]);
  const named = groups.flatMap(([, rows]) => rows.map(([name]) => name));
  const rest = [...ALL].filter(([name]) => !named.includes(name));
  return groups.toSpliced(-1, 0, ["The console, with irb's spellings", rest]);
}

/** An option as help and the docs show it: `-r, --require MODULE`. */
export function optionSignature(name: string, { short, value, also = [] }: OptionSpec): string {
  const names = [...short ? [`-${short}`] : [], ...[name, ...also].map((each) => `--${each}`)];
  return `${names.join(", ")}${value ? ` ${value}` : ""}`;
}

function rowText([name, spec]: Row): string {
  const nextLine = `\n${" ".repeat(NAME_WIDTH + 2)}`;
  const help = spec.help.match(/\S.{0,53}(?=\s|$)/g)!.join(nextLine);
  const signature = optionSignature(name, spec);
  const gap = signature.length + 2 > NAME_WIDTH ? nextLine : "";
  return `  ${gap ? signature : signature.padEnd(NAME_WIDTH)}${gap}${help}`;
}

/** The text of `--help`, or of `--help=all`. */
export function helpText({ listsAll }: { listsAll: boolean }): string {
  const groups = listsAll
    ? optionGroups()
    : GROUPS.map(([title, main]): [string, Row[]] => [title, rowsOf(main)]);
  const lists = groups.filter(([, rows]) => rows.length > 0)
    .map(([title, rows]) => `${title}:\n${rows.map(rowText).join("\n")}`);
  const ending = listsAll
    ? "Exit status: 0 all passed, 1 a diff or an error, 2 a usage error, 130 interrupted."
    : "irt --help=all lists every option.";
  return `irt: a TypeScript console that records what you try and replays it as tests

  irt                     Try code; tt records a test, save cart.irt keeps it
  irt tests               Run every .irt file below a folder
  irt cart.irt:12 -u      Run one test, and accept its new value

Usage: irt [paths…] [options] [-- arguments]

${lists.join(listsAll ? "\n\n" : "\n")}

${ending}`;
}
