import { TRACE_LIMITS } from "../../shared/code/compiled_code.ts";
import type { Command } from "../console/command.ts";

/** The commands that watch an expression run. */
export const DIAGNOSE_COMMANDS: Command[] = [{
  names: ["profile"],
  usage: 'expr [, "file.cpuprofile"]',
  summary: "Show where an expression spends its time",
  details: "The table gives each function's self and total time. A promise is awaited. " +
    "The file opens in Chrome's DevTools and in VS Code.",
  takes: "code",
  run: async (session, call) => (await import("./diagnose_runs.ts")).profile(session, call),
}, {
  names: ["trace"],
  usage: "expr",
  summary: "Show the calls that an expression makes in your code",
  details:
    `Each call has its arguments, and its result or error. A promise is awaited. The tree is cut off after ${TRACE_LIMITS.calls} calls, and a value after ${TRACE_LIMITS.valueWidth} characters.`,
  takes: "code",
  run: async (session, call) => (await import("./diagnose_runs.ts")).trace(session, call),
}, {
  names: ["coverage"],
  usage: "[module]",
  summary: "Show the lines of your modules that the session has not reached",
  details: "Without --coverage, the first use offers to replay the session with counting on.",
  takes: "path",
  run: async (session, call) => (await import("./coverage.ts")).coverage(session, call),
}, {
  names: ["mutate"],
  usage: "[module]",
  summary: "Change your modules in small ways, and list the changes that no test catches",
  details:
    "The session's steps run out of sight, with the trial's permissions. No file is changed.",
  takes: "path",
  run: async (session, call) => (await import("./pinning/commands.ts")).mutate(session, call),
}, {
  names: ["record_calls"],
  usage: "module, code",
  summary: "Run some code, and record a few of its calls of a module as tests",
  details: 'As in record_calls "./src/price.ts", await main(). The code itself is not recorded.',
  run: async (session, call) => (await import("./pinning/commands.ts")).recordCalls(session, call),
}];
