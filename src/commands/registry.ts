import { CommandSet } from "../session/command.ts";
import { FLOW_COMMANDS } from "./flow.ts";
import { HELP_COMMAND } from "./help.ts";
import { JOB_COMMANDS } from "./jobs.ts";
import { LOG_COMMANDS } from "./log.ts";
import { SAVE_COMMANDS } from "./save.ts";
import { TEST_COMMANDS } from "./test.ts";

/** irt's own commands, in the order in which help lists them. */
export function builtInCommands(): CommandSet {
  return new CommandSet([
    TEST_COMMANDS,
    SAVE_COMMANDS,
    LOG_COMMANDS,
    FLOW_COMMANDS,
    { title: "Inspect", commands: JOB_COMMANDS },
    { title: "Docs", commands: [HELP_COMMAND] },
  ]);
}
