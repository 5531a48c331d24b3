import { escapeControls, printable } from "../../shared/base/text.ts";
import { UserError } from "../../shared/base/errors.ts";
import { renderDiff } from "../terminal/report/diff_view.ts";
import type { Command, CommandCall } from "../console/command.ts";
import type { Session } from "../console/session.ts";
import { diffTrees } from "../compiler/saved_forms/diff.ts";
import { toYaml } from "../compiler/saved_forms/to_yaml.ts";
import { matcherFor, requiredText, textArgument } from "./arguments.ts";
import { CONF_COMMANDS } from "./conf.ts";
import { wrapped } from "./help.ts";
import { paintCode } from "./output.ts";
import { SOURCE_COMMANDS } from "./reference/source.ts";

function printer(name: string, summary: string, form?: "line" | "tall"): Command {
  return {
    names: [name],
    usage: "[values]",
    summary,
    takes: "code",
    async run(session, { text: args }): Promise<void> {
      const { printer: { columns: width }, theme } = session.invocation;
      const texts = await session.act("inspected", { args, options: { width, form } });
      for (const shown of texts) {
        session.print(form === "tall" ? paintCode(shown, theme) : printable(shown));
      }
    },
  };
}

async function printDiff(session: Session, call: CommandCall): Promise<void> {
  const args = requiredText(call);
  const trees = await session.act("trees", { args, options: { compares: true } });
  if (trees.length !== 2) {
    throw new UserError(`${call.name} compares two values, and got ${trees.length}`);
  }
  const lines = diffTrees(trees[0], trees[1]);
  if (lines.every(({ kind }) => kind === "same")) return session.print("No difference.", "ok");
  session.print(renderDiff(lines, session.invocation.theme).join("\n"));
}

async function listMembers(session: Session, call: CommandCall): Promise<void> {
  const { theme, printer: { columns } } = session.invocation;
  const [, args = call.text, pattern = ""] = /^(.*?)(?:^|\s+)-g\s+(\S+)$/s.exec(call.text) ?? [];
  const matches = matcherFor(pattern);
  const groups = await session.act("memberGroups", { args, options: { ofScope: !args } });
  const lines = groups.flatMap(({ heading, names }) => {
    const list = escapeControls(names.filter(matches).sort().join("  "));
    if (!list) return [];
    const title = theme.paint("heading", `${escapeControls(heading)}:`);
    const rows = wrapped(list, Math.max(20, columns - 3));
    return [title, ...rows.map((line) => `  ${line.trimEnd()}`)];
  });
  if (lines.length > 0) session.print(lines.join("\n"));
  else session.print(`No ${args ? "members" : "variables"}${pattern && " match"}.`, "muted");
}

/** The commands that print values, code and settings. */
export const INSPECT_COMMANDS: Command[] = [
  printer("p", "Print values, or _, in full on one line", "line"),
  printer("pp", "Print values, or _, in full, fitted to the terminal"),
  printer("ap", "Print values, or _, in colour with one member to a line", "tall"),
  {
    names: ["y"],
    usage: "[values]",
    summary: "Print values, or _, as YAML",
    takes: "code",
    async run(session, { text: args }): Promise<void> {
      const trees = await session.act("trees", { args, options: { compares: false } });
      session.print(printable(trees.map((tree) => toYaml(tree)).join("\n---\n")));
    },
  },
  {
    names: ["vdiff", "vd"],
    usage: "a, b",
    summary: "Show the difference between two values",
    details: "Lines of a are marked ~ and lines of b are marked !, as in a failing test.",
    takes: "code",
    run: printDiff,
  },
  {
    names: ["ls"],
    usage: "[value] [-g pattern]",
    summary: "List a value's members by class, or the variables in scope",
    details: "-g keeps the names that hold a text or match a /pattern/. No getter is run.",
    takes: "code",
    run: listMembers,
  },
  ...SOURCE_COMMANDS,
  {
    names: ["measure"],
    usage: "[on|off]",
    summary: "Print how long each entry takes",
    complete: () => ["on", "off"],
    async run(session, call): Promise<void> {
      const state = await textArgument(session, call) ?? "on";
      if (state !== "on" && state !== "off") {
        throw new UserError(`measure takes on or off, and got ${state}`);
      }
      session.consoleState.memory.measure = state === "on";
      session.print(`Timing is ${state}.`, "muted");
    },
  },
  ...CONF_COMMANDS,
];
