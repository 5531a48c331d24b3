import { OPTION_LIST, type OptionSpec, PERMISSION_OPTIONS } from "./option_table.ts";

/** Every option as help lists it, with the permission flags after `--restrict`. */
export const HELP_ROWS: readonly [string, OptionSpec][] = OPTION_LIST.flatMap((row) =>
  row[0] === "restrict" ? [row, ...PERMISSION_OPTIONS] : [row]
);

/** An option as help and the docs show it: `-r, --require MODULE`. */
export function optionSignature(name: string, { short, value, also = [] }: OptionSpec): string {
  const names = [...short ? [`-${short}`] : [], ...[name, ...also].map((each) => `--${each}`)];
  return `${names.join(", ")}${value ? ` ${value}` : ""}`;
}

/** The text of `--help`. */
export function helpText(): string {
  const rows = HELP_ROWS.map(([name, spec]) => {
    const help = spec.help.replace(/(.{1,50})(?:\s|$)/g, `$1\n${" ".repeat(29)}`).trimEnd();
    const signature = optionSignature(name, spec);
    return `  ${signature.padEnd(26)}${signature.length > 26 ? `\n${" ".repeat(28)}` : ""} ${help}`;
  });
  return `irt: a TypeScript console that records what you try and replays it as tests

Usage: irt [paths…] [options] [-- arguments]

With no path, irt opens a session; type hh there for the commands.
A folder means every .irt file below it.

Options:
${rows.join("\n")}

Exit status: 0 all passed, 1 a diff or an error, 2 a usage error, 130 interrupted.`;
}
