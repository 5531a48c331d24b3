import { UserError } from "../../../shared/base/errors.ts";
import type { Command } from "../../console/command.ts";
import { leaveSession } from "../../console/jobs.ts";
import { inDebugger } from "./debugger.ts";
import { FRAME_COMMANDS, times } from "./frame_commands.ts";
import { POINT_COMMANDS } from "./point_commands.ts";

function stepping(move: "step" | "next", summary: string): Command {
  return {
    names: [move, move[0]],
    usage: "[n]",
    summary,
    repeats: true,
    run: inDebugger((debug, args) => debug.move(move, times(args))),
  };
}

/** The debugger's own commands, in the order in which help lists them. */
export const DEBUG_COMMANDS: Command[] = [
  ...POINT_COMMANDS,
  {
    names: ["continue", "cont", "c"],
    summary: "Run until something stops the program",
    run: inDebugger((debug) => debug.move("continue")),
  },
  stepping("step", "Run to the next line, into a call if there is one"),
  stepping("next", "Run to the next line of the selected frame"),
  {
    names: ["finish", "fin"],
    summary: "Run until the selected frame has returned",
    repeats: true,
    run: inDebugger((debug) => debug.move("finish")),
  },
  {
    names: ["trace", "tr"],
    usage: "[on|off]",
    summary: "Have continue print each line that it runs",
    complete: () => ["on", "off"],
    run: inDebugger((debug, state) => {
      if (!/^(on|off|)$/.test(state)) {
        throw new UserError(`In the debugger, trace takes on or off, and got ${state}`);
      }
      if (state) debug.isTracing = state === "on";
      debug.print(`Tracing is ${debug.isTracing ? "on" : "off"}.`, "muted");
    }),
  },
  ...FRAME_COMMANDS,
  {
    names: ["quit", "q", "exit", "x"],
    summary: "End the program and leave; in an inspect session, leave that",
    run: leaveSession,
  },
];
