import { DEBUG_URL } from "../../../shared/code/generated_names.ts";
import { UsageError, UserError } from "../../../shared/base/errors.ts";
import { act } from "../../run/evaluator/act.ts";
import { type EvaluatorClient, EvaluatorGone } from "../../run/evaluator/evaluator_client.ts";
import type { Sources } from "../../run/sources.ts";
import type { EvaluatorOptions } from "../../run/evaluator/evaluator_command.ts";
import { policyOf } from "../../run/evaluator/permissions.ts";
import { Agent } from "./agent.ts";
import { Breakpoints } from "./breakpoints.ts";
import { Connection } from "./connection.ts";
import { Scripts } from "./scripts.ts";
import type { Target } from "./stop.ts";

const ASYNC_DEPTH = 8;

/**
 * Adds an inspector on a free loopback port. Its URL holds a secret, which stays off the HTTP
 * listing and off stderr, and reaches the host through the channel.
 */
export function withInspector(options: EvaluatorOptions): EvaluatorOptions {
  const policy = policyOf(options.permissions, { cwd: Deno.cwd(), readable: [] });
  const granted = !policy || policy.granted === "all" || policy.granted.sys;
  if (policy?.denied.sys === true || Array.isArray(granted)) {
    const flag = granted && !policy!.denied.sys ? "a list in --allow-sys" : "--deny-sys";
    const reason = "Deno gives the inspector's address only to code with all of --allow-sys";
    throw new UsageError(`--debug cannot be used with ${flag}: ${reason}`);
  }
  // Restricted code is lent the permission for that one call. This runs before every other module,
  // and no import map can name it, so nothing of the project's ever holds it.
  const takeUrl = `globalThis.${DEBUG_URL} = process.getBuiltinModule("node:inspector").url();` +
    `${granted ? "" : 'Deno.permissions.revokeSync({ name: "sys" });'} // ${crypto.randomUUID()}`;
  return {
    ...options,
    // Piped input is for the debugger, so the program must not be able to drain it.
    stdin: Deno.stdin.isTerminal() ? "inherit" : "null",
    permissions: granted ? options.permissions : [...options.permissions, "--allow-sys"],
    denoFlags: [
      "--inspect=127.0.0.1:0",
      "--inspect-publish-uid=stderr",
      `--preload=data:text/javascript,${encodeURIComponent(takeUrl)}`,
    ],
  };
}

/** Attaches to an evaluator that has an inspector, before it runs any of the user's code. */
export async function attach(
  client: EvaluatorClient,
  isFile: boolean,
  sources: () => Sources,
): Promise<Target> {
  const reply = await act(client, "debug", { options: { isFile } }).catch((error) => {
    if (!(error instanceof EvaluatorGone)) throw error;
    throw new UserError(`Cannot debug: Deno ${error.message} as it started`);
  });
  if (!reply.url) throw new UserError("Cannot debug: the program's inspector did not start");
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
