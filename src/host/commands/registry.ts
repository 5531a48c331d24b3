import { type Command, type CommandGroup, CommandSet } from "../console/command.ts";
import { DIAGNOSE_COMMANDS } from "./diagnose.ts";
import { DOCS_COMMANDS } from "./reference/docs.ts";
import { EDIT_COMMANDS } from "./editing/edit.ts";
import { FLOW_COMMANDS } from "./flow.ts";
import { HELP_COMMAND } from "./help.ts";
import { INSPECT_COMMANDS } from "./inspect.ts";
import { JOB_COMMANDS } from "./jobs.ts";
import { LOG_COMMANDS } from "./log.ts";
import { unavailable } from "./program_flow.ts";
import { customCommand, PROJECT_COMMANDS, VIEW_COMMANDS } from "./project.ts";
import { SAVE_COMMANDS } from "./save.ts";
import { SNIPPET_COMMANDS } from "./editing/snippet.ts";
import { STOP_COMMANDS } from "./stops.ts";
import { SYSTEM_COMMANDS } from "./system/system.ts";
import { TEST_COMMANDS } from "./test.ts";

/** irt's own commands, in the order in which help lists them. `flow` replaces some of that group. */
export function builtInCommands(flow: Command[] = []): CommandSet {
  const replaced = (command: Command): Command =>
    flow.find(({ names }) => names[0] === command.names[0]) ?? command;
  return new CommandSet([
    TEST_COMMANDS,
    SAVE_COMMANDS,
    LOG_COMMANDS,
    { ...FLOW_COMMANDS, commands: FLOW_COMMANDS.commands.map(replaced) },
    STOP_COMMANDS,
    {
      title: "Inspect",
      commands: [...JOB_COMMANDS, ...INSPECT_COMMANDS, ...VIEW_COMMANDS, ...DIAGNOSE_COMMANDS],
    },
    { title: "Edit", commands: EDIT_COMMANDS },
    { title: "Docs", commands: [...DOCS_COMMANDS, HELP_COMMAND] },
    { title: "System", commands: SYSTEM_COMMANDS },
    SNIPPET_COMMANDS,
    PROJECT_COMMANDS,
  ], customCommand);
}

const WHILE_STOPPED = new Set(["Inspect", "Edit", "Docs", "System", "Project"]);
const NOT_WHILE_STOPPED = /^(profile|mutate|record_calls|cvi|cnano|cemacs|cedit)$/;

/** The debugger's own commands, and those of the console that work on stopped code. */
export function debuggerCommands(own: CommandGroup): CommandSet {
  const taken = new Set(own.commands.flatMap(({ names }) => names));
  const groups = builtInCommands().groups.map(({ title, commands }) => ({
    title,
    commands: commands.filter(({ names }) => !taken.has(names[0])).map((command): Command => {
      const names = command.names.filter((name) => !taken.has(name));
      const works = /^(history|disable_irt)$/.test(names[0]) ||
        (WHILE_STOPPED.has(title) && !NOT_WHILE_STOPPED.test(names[0]));
      return works
        ? { ...command, names }
        : { ...unavailable(names, "", "in the debugger"), isHidden: true };
    }),
  }));
  return new CommandSet([own, ...groups], customCommand);
}
