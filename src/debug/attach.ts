import { UserError } from "../base/user_error.ts";
import { optional, record, text } from "../protocol/shape.ts";
import type { EvaluatorClient } from "../session/evaluator_client.ts";
import type { Sources } from "../session/sources.ts";
import { Agent } from "./agent.ts";
import { Breakpoints } from "./breakpoints.ts";
import { Connection } from "./connection.ts";
import { Scripts } from "./scripts.ts";
import type { Target } from "./stop.ts";

/**
 * Deno's flags for an inspector on a free loopback port. The URL holds a secret, which this keeps
 * off the HTTP listing; `--quiet` keeps it off stderr, and it reaches the host through the channel.
 */
export const INSPECTOR_FLAGS: readonly string[] = [
  "--inspect=127.0.0.1:0",
  "--inspect-publish-uid=stderr",
];

const ASYNC_DEPTH = 8;

/** How to attach. */
export interface AttachOptions {
  /** Whether a `.irt` file is to run, and not a program. */
  isFile: boolean;
  /** Whether the evaluator may read its inspector's URL only for this, and must give that up. */
  isLent: boolean;
  sources(): Sources;
}

/** Takes hold of an evaluator that has an inspector, before it runs any of the user's code. */
export async function attach(
  client: EvaluatorClient,
  { sources, ...options }: AttachOptions,
): Promise<Target> {
  const reply = await client.request("act", { scope: 0, action: "debug", options });
  if (!record({ url: optional(text), ownCode: text })(reply) || !reply.url) {
    throw new UserError("Cannot debug: the program's inspector did not start");
  }
  const connection = await Connection.open(reply.url);
  const scripts = new Scripts(connection, sources, reply.ownCode);
  await connection.send("Debugger.enable");
  await Promise.all([
    connection.send("Runtime.enable"),
    scripts.skipOthers(),
    connection.send("Debugger.setAsyncCallStackDepth", { maxDepth: ASYNC_DEPTH }),
    connection.send("Debugger.setInstrumentationBreakpoint", {
      instrumentation: "beforeScriptExecution",
    }),
  ]);
  return {
    connection,
    scripts,
    agent: new Agent(connection),
    breakpoints: new Breakpoints(connection, scripts),
  };
}
