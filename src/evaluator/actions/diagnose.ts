// Every session loads this, so the profiler, the tracer and the debugger load when they are used.
import { OWN_CODE } from "../../shared/base/entry_points.ts";
import type { Expression } from "../../shared/protocol/actions.ts";
import { resumed } from "../../shared/shield/shield.ts";
import type * as Tools from "../diagnose/observe.ts";
import { observers } from "../observers.ts";
import type { Action, ActionInput } from "./action.ts";

let tools: typeof Tools | undefined;

/** Loads the profiler and the tracer. */
export async function loadTools(): Promise<typeof Tools> {
  return tools ??= await resumed(import("../diagnose/observe.ts"));
}

/** Runs at once where it can, since a session that has stopped synchronous code cannot wait. */
function observing<Name extends "profile" | "trace">(name: Name): Action<Name> {
  const observe = (input: ActionInput, expression: Expression): unknown => {
    if (tools) return tools[name](input, expression);
    input.evaluator.pauses.refuseIfSync(`${name} cannot be loaded`);
    return resumed(loadTools()).then((loaded) => loaded[name](input, expression));
  };
  return observe as Action<Name>;
}

export const canTrace: Action<"canTrace"> = () => observers.rewritten !== undefined;
export const profile: Action<"profile"> = observing("profile");
export const trace: Action<"trace"> = observing("trace");

/** Readies the evaluator for `--debug`. */
export const debug: Action<"debug"> = async ({ evaluator }, { isFile }) => {
  const { startDebugAgent } = await resumed(import("../diagnose/debug_agent.ts"));
  return { url: startDebugAgent(evaluator, isFile), ownCode: OWN_CODE };
};

export const watchCalls: Action<"watchCalls"> = async ({ evaluator }, { url }) =>
  void (await resumed(import("../pinning/call_watcher.ts"))).watchCalls(evaluator, url);
