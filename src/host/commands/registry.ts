import { type Command, CommandSet } from "../console/command.ts";
import { DIAGNOSE_COMMANDS } from "./diagnose.ts";
import { DOCS_COMMANDS } from "./reference/docs.ts";
import { EDIT_COMMANDS } from "./editing/edit.ts";
import { FLOW_COMMANDS } from "./flow.ts";
import { HELP_COMMAND } from "./help.ts";
import { INSPECT_COMMANDS } from "./inspect.ts";
import { JOB_COMMANDS } from "./jobs.ts";
import { LOG_COMMANDS } from "./log.ts";
import { customCommand, PROJECT_COMMANDS, VIEW_COMMANDS } from "./project.ts";
import { SAVE_COMMANDS } from "./save.ts";
import { SNIPPET_COMMANDS } from "./editing/snippet.ts";
import { STOP_COMMANDS } from "./stops.ts";
import { SYSTEM_COMMANDS } from "./system/system.ts";
import { TEST_COMMANDS } from "./test.ts";
import { UserError } from "../../shared/base/errors.ts";
import type { RunMode } from "../run/run_state.ts";

/** A command that only says why it cannot be used. */
function unavailable(names: readonly string[], where: string, advice = ""): Command {
  return {
    names,
    summary: `Not available ${where}`,
    takes: "text",
    run(_session, { name }): never {
      throw new UserError(`${name} is not available ${where}. ${advice}`.trimEnd());
    },
  };
}

/** A Flow command as it is inside a program. The library cannot start its program again. */
function inProgram(command: Command, isLibrary: boolean): Command {
  const startAgain = isLibrary && "Start it again, or run it with irt --run.";
  const advice = {
    replay: "Save the steps, and run that file.",
    run: "source runs a file in this scope.",
    rerun: startAgain,
    restart: startAgain,
  }[command.names[0]];
  if (advice) return unavailable(command.names, "inside a program", advice);
  const summary = "Start the program again, with edited modules reloaded";
  return command.names[0] === "rerun" ? { ...command, summary, details: undefined } : command;
}

/** irt's own commands, in the order in which help lists them. */
export function builtInCommands(mode?: RunMode): CommandSet {
  const flow = FLOW_COMMANDS
    .map((command) => mode?.kind === "program" ? inProgram(command, !mode.path) : command);
  const inspect = [...JOB_COMMANDS, ...INSPECT_COMMANDS, ...VIEW_COMMANDS, ...DIAGNOSE_COMMANDS];
  return new CommandSet([
    { title: "Test", commands: TEST_COMMANDS },
    { title: "Save", commands: SAVE_COMMANDS },
    { title: "Log", commands: LOG_COMMANDS },
    { title: "Flow", commands: flow },
    { title: "Stopped code", commands: STOP_COMMANDS },
    { title: "Inspect", commands: inspect },
    { title: "Edit", commands: EDIT_COMMANDS },
    { title: "Docs", commands: [...DOCS_COMMANDS, HELP_COMMAND] },
    { title: "System", commands: SYSTEM_COMMANDS },
    { title: "Snippet", commands: SNIPPET_COMMANDS },
    { title: "Project", commands: PROJECT_COMMANDS },
  ], customCommand);
}

const WHILE_STOPPED = new Set(["Inspect", "Edit", "Docs", "System", "Project"]);
const NOT_WHILE_STOPPED = /^(profile|mutate|record_calls|cvi|cnano|cemacs|cedit)$/;

/** The debugger's own commands, and those of the console that work on stopped code. */
export function debuggerCommands(own: Command[]): CommandSet {
  const taken = new Set(own.flatMap(({ names }) => names));
  const groups = builtInCommands().groups.map(({ title, commands }) => ({
    title,
    commands: commands.filter(({ names }) => !taken.has(names[0])).map((command): Command => {
      const names = command.names.filter((name) => !taken.has(name));
      const works = /^(history|disable_irt)$/.test(names[0]) ||
        (WHILE_STOPPED.has(title) && !NOT_WHILE_STOPPED.test(names[0]));
      return works
        ? { ...command, names }
        : { ...unavailable(names, "in the debugger"), isHidden: true };
    }),
  }));
  return new CommandSet([{ title: "Debugger", commands: own }, ...groups], customCommand);
}
