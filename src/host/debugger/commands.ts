import { nearestName } from "../../shared/base/nearest_name.ts";
import { UserError } from "../../shared/base/user_error.ts";
import type { DebugCommand } from "./command.ts";
import type { Debugger } from "./debugger.ts";
import { FRAME_COMMANDS, times } from "./frame_commands.ts";
import { POINT_COMMANDS } from "./point_commands.ts";

const NAME_WIDTH = 22;

function stepping(move: "step" | "next"): DebugCommand["run"] {
  return (debug, args) => debug.move(move, times(args));
}

function help(debug: Debugger, name: string): void {
  const commands = name ? [findDebugCommand(name.replace(/^\./, ""))] : DEBUG_COMMANDS;
  for (const { names, usage, summary } of commands) {
    const signature = names.join(", ") + (usage ? ` ${usage}` : "");
    const gap = signature.length < NAME_WIDTH
      ? " ".repeat(NAME_WIDTH - signature.length)
      : `\n${" ".repeat(NAME_WIDTH)}`;
    debug.print(debug.invocation.theme.paint("command", signature) + gap + summary);
  }
  if (name) return;
  debug.print(
    "\nAny other line is evaluated in the selected frame. Enter repeats a step.\n" +
      "A variable hides a command of its name; a leading dot, as in .n, does not.",
  );
}

/** The debugger's commands, in the order in which help lists them. */
export const DEBUG_COMMANDS: readonly DebugCommand[] = [
  ...POINT_COMMANDS,
  {
    names: ["continue", "c"],
    summary: "Run until something stops the program",
    run: (debug) => debug.move("continue"),
  },
  {
    names: ["step", "s"],
    usage: "[n]",
    summary: "Run to the next line, into a call if there is one",
    repeats: true,
    run: stepping("step"),
  },
  {
    names: ["next", "n"],
    usage: "[n]",
    summary: "Run to the next line of the selected frame",
    repeats: true,
    run: stepping("next"),
  },
  {
    names: ["finish", "fin"],
    summary: "Run until the selected frame has returned",
    repeats: true,
    run: (debug) => debug.move("finish"),
  },
  ...FRAME_COMMANDS,
  { names: ["help", "hh"], usage: "[command]", summary: "List the commands", run: help },
  {
    names: ["quit", "q", "exit", "x"],
    summary: "End the program and leave",
    run: (debug) => void (debug.wantsToQuit = true),
  },
];

/** Every name that a command goes by. */
export const DEBUG_COMMAND_NAMES: string[] = DEBUG_COMMANDS.flatMap(({ names }) => names);

/** The command of a name. Throws if there is none. */
export function findDebugCommand(name: string): DebugCommand {
  const command = DEBUG_COMMANDS.find(({ names }) => names.includes(name));
  if (command) return command;
  const nearest = nearestName(name, DEBUG_COMMAND_NAMES);
  throw new UserError(`There is no command ${name}${nearest ? ` (did you mean ${nearest}?)` : ""}`);
}
