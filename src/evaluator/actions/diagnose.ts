// Every evaluator loads this, so the profiler, the tracer and the debugger load when they are used.
import { OWN_CODE } from "../../shared/base/entry_points.ts";
import { UserError } from "../../shared/base/user_error.ts";
import type { Evaluator } from "../evaluator.ts";
import type * as Tools from "../diagnose/observe.ts";
import type { Action, ActionInput } from "./action.ts";

let tools: typeof Tools | undefined;

async function loadTools(): Promise<typeof Tools> {
  return tools ??= await import("../diagnose/observe.ts");
}

/** Runs at once where it can, since a session that has stopped synchronous code cannot wait. */
function observing(name: "profile" | "trace"): Action {
  return (input: ActionInput, expression: Tools.Expression): unknown => {
    if (tools) return tools[name](input, expression);
    if (!input.evaluator.pauses.isSync) {
      return loadTools().then((loaded) => loaded[name](input, expression));
    }
    throw new UserError(
      `${name} cannot be loaded here, since this session has stopped synchronous code`,
    );
  };
}

/** Carries out `--tracer`. */
export async function traceFile(evaluator: Evaluator): Promise<void> {
  (await loadTools()).traceAll(evaluator);
}

/** The actions of `profile`, `trace` and `--debug`. */
export const DIAGNOSE_ACTIONS: Record<string, Action> = {
  profile: observing("profile"),
  trace: observing("trace"),
  async debug({ evaluator }: ActionInput, { isFile }: { isFile: boolean }) {
    const { startDebugAgent } = await import("../diagnose/debug_agent.ts");
    return { url: startDebugAgent(evaluator, isFile), ownCode: OWN_CODE };
  },
};
