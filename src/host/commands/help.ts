import { DIRECTIVES } from "../../shared/code/directive_names.ts";
import { escapeControls } from "../../shared/base/text.ts";
import { nearestName } from "../../shared/base/nearest_name.ts";
import { UserError } from "../../shared/base/errors.ts";
import type { Theme } from "../terminal/report/theme.ts";
import type { Command, CommandSet } from "../console/command.ts";
import { textArgument } from "./arguments.ts";
import { pageOut } from "./output.ts";

const NAME_WIDTH = 30;
const MIN_SUMMARY_WIDTH = 30;

/** A command's names and arguments, as in `add_test, tt, at [description]`. */
function signatureOf({ names, usage }: Command): string {
  return escapeControls(names.join(", ") + (usage ? ` ${usage}` : ""));
}

/** Breaks a text into lines at its spaces. */
export function wrapped(text: string, width: number): string[] {
  return text.match(new RegExp(`\\S.{0,${width - 1}}(?=\\s|$)|\\S+`, "g")) ?? [];
}

function overview(commands: CommandSet, theme: Theme, columns: number): string {
  // Where there is no room for two columns, each summary goes under its command.
  const isNarrow = columns < NAME_WIDTH + MIN_SUMMARY_WIDTH;
  const margin = " ".repeat(isNarrow ? 6 : NAME_WIDTH + 3);
  const fill = (text: string, indent = 0): string[] =>
    wrapped(text, Math.max(1, columns - indent - 1));
  const groups = commands.groups.filter((group) => group.commands.length > 0);
  const lines = groups.flatMap(({ title, commands }) => [
    theme.paint("heading", title),
    ...commands.map((command) => {
      const signature = signatureOf(command);
      const gap = isNarrow || signature.length > NAME_WIDTH
        ? `\n${margin}`
        : " ".repeat(NAME_WIDTH + 1 - signature.length);
      const summary = fill(escapeControls(command.summary), margin.length).join(`\n${margin}`);
      return `  ${theme.paint("command", fill(signature, 4).join("\n    "))}${gap}${summary}`;
    }),
  ]);
  return [
    ...lines,
    "",
    ...fill(`ri explains the directives: ${[...DIRECTIVES].join(", ")}.`),
    ...fill("A variable of yours hides a command of its name; a leading dot, as in .x, does not."),
  ].join("\n");
}

export const HELP_COMMAND: Command = {
  names: ["irt_help", "hh", "help"],
  usage: "[command]",
  summary: "List the commands, or explain one",
  complete: (_prefix, commands) => commands.listedNames,
  async run(session, call): Promise<void> {
    const { theme, printer } = session.invocation;
    const name = (await textArgument(session, call))?.replace(/^\./, "");
    if (!name) {
      const text = overview(call.commands, theme, printer.columns);
      const isLong = text.split("\n").length >= printer.rows;
      const mayPage = isLong && session.consoleState.input.isTerminal;
      return mayPage ? await pageOut(session, text) : session.print(text);
    }
    const command = call.commands.find(name);
    if (!command && DIRECTIVES.has(name)) {
      throw new UserError(`${name} is a directive, not a command: ri ${name} explains it`);
    }
    if (!command) {
      const nearest = nearestName(name, call.commands.names);
      const hint = nearest ? ` (did you mean ${nearest}?)` : "";
      throw new UserError(`There is no command ${name}${hint}`);
    }
    const text = escapeControls(
      `${command.summary.replace(/\.?$/, ".")} ${command.details ?? ""}`.trimEnd(),
    );
    const lines = wrapped(text, Math.max(1, printer.columns - 3));
    session.print([theme.paint("command", signatureOf(command)), ...lines].join("\n  "));
  },
};
