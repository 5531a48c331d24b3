// deno task docs [--check]
import { join } from "node:path";
import { parseArgs } from "node:util";
import { EXIT } from "../src/host/cli/exit_statuses.ts";
import { optionGroups, optionSignature } from "../src/host/cli/help.ts";
import { UserError } from "../src/shared/base/errors.ts";
import { builtInCommands } from "../src/host/commands/registry.ts";
import { DEBUG_COMMANDS } from "../src/host/commands/debugger/commands.ts";
import { EXIT_BROKEN_PIPE } from "../src/host/terminal/report/printer.ts";
import type { Command } from "../src/host/console/command.ts";
import { ROOT, run, runTask, scratchFolder } from "./build/run.ts";

const NOTICE = "<!-- Written by `deno task docs`. To change it, edit the source that it lists. -->";

const EXIT_MEANINGS: Record<keyof typeof EXIT, string> = {
  passed: "Every test passed, or `--update` mended every diff",
  failed: "A diff or an error in a file, a failed test in piped input, or an unwritable report",
  usage: "A usage error, such as a path with no `.irt` file, or a Deno that irt cannot run on",
  interrupted: "Interrupted",
};

/** Help is plain text, so what Markdown would read as markup is escaped. */
function prose(text: string): string {
  return text.replace(/[\\`*<~$[]|(?<!\w)_|_(?!\w)/g, "\\$&");
}

function table(head: string[], rows: string[][]): string {
  return [head, head.map(() => "---"), ...rows]
    .map((cells) => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`)
    .join("\n");
}

type Described = Omit<Command, "run">;

function codeList(names: readonly string[]): string {
  return names.map((name) => `\`${name}\``).join(", ");
}

function commandTable(commands: readonly Described[]): string {
  return table(
    ["Command", "What it does"],
    commands.map(({ names: [name, ...aliases], usage, summary }) => [
      codeList([usage ? `${name} ${usage}` : name, ...aliases]),
      prose(summary),
    ]),
  );
}

function commandsPage(): string[] {
  return [
    "# Commands",
    "`hh` prints this list at the prompt, and `hh NAME` says more of one command. [The console](console.md) says how a line is read as a " +
    "command, and [Projects](projects.md#commands-and-plugins) how to add your own.",
    ...builtInCommands().groups.flatMap((group) => [
      `## ${group.title}`,
      commandTable(group.commands),
    ]),
    "## Debugger",
    "[`irt --debug`](debugging.md#the-debugger) has these, beside those above that inspect, edit " +
    "and look things up.",
    commandTable(DEBUG_COMMANDS),
  ];
}

function optionsPage(): string[] {
  const statuses = Object.entries(EXIT_MEANINGS).map((
    [name, meaning],
  ) => [String(EXIT[name as keyof typeof EXIT]), meaning]);
  return [
    "# Options",
    "```text\nirt [paths…] [options] [-- arguments]\n```",
    "With no path, irt opens [a session](console.md). A folder means every `.irt` file below it. " +
    "For a missing file, irt offers in a terminal to create it. Your code finds what follows " +
    "`--` in `Deno.args`.",
    ...optionGroups().filter(([, rows]) => rows.length > 0).flatMap(([title, rows]) => [
      `## ${title}`,
      table(
        ["Option", "What it does"],
        rows.map(([name, spec]) => [`\`${optionSignature(name, spec)}\``, prose(spec.help)]),
      ),
    ]),
    "## Exit status",
    table(["Status", "Meaning"], [
      ...statuses,
      [String(EXIT_BROKEN_PIPE), "The reader closed the pipe, as `head` does"],
    ]),
    "Under `--run` and `--debug`, a program that ends by itself gives irt its status.",
  ];
}

const PAGES = { "commands.md": commandsPage, "options.md": optionsPage };

function textOf(path: string): Promise<string | undefined> {
  return Deno.readTextFile(path).catch(() => undefined);
}

await runTask("docs", async () => {
  const { values } = parseArgs({ args: Deno.args, options: { check: { type: "boolean" } } });
  using scratch = scratchFolder();
  const stale: string[] = [];
  for (const [name, blocks] of Object.entries(PAGES)) {
    const [draft, page] = [join(scratch.path, name), join(ROOT, "docs", name)];
    Deno.writeTextFileSync(draft, [NOTICE, ...blocks()].join("\n\n"));
    await run([Deno.execPath(), "fmt", `--config=${join(ROOT, "deno.json")}`, draft]);
    if (await textOf(draft) === await textOf(page)) continue;
    stale.push(`docs/${name}`);
    if (!values.check) Deno.copyFileSync(draft, page);
  }
  if (stale.length === 0) console.log("The generated docs are up to date.");
  else if (!values.check) console.log(`Wrote ${stale.join(" and ")}`);
  else throw new UserError(`Out of date: ${stale.join(" and ")}. Run deno task docs.`);
});
