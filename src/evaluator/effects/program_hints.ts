// Points to `run_program` where a program is being tested without it.
import { types } from "../../shared/deno/native_types.ts";
import type { Channel } from "../channel/channel.ts";
import { callerFrames } from "../errors/stack_traces.ts";

/** Explains an exit that a module has called, as opposed to the test itself. */
export function explainExit(channel: Channel, code: unknown): void {
  if (!/\.[cm]?[jt]sx?$/.test(callerFrames()[0]?.file ?? "")) return;
  const text = `The code called exit(${code}), which ends the evaluator. To test a program's ` +
    'status and output, use await run_program("./cli.ts", args).';
  channel.queue({ type: "notice", text });
}

/** Explains a subprocess's result or error, if plain Deno could not resolve one of its imports. */
export function explainSubprocess(channel: Channel, outcome: unknown): void {
  if (typeof outcome !== "object" || outcome === null || types.isProxy(outcome)) return;
  const stderr = Object.getOwnPropertyDescriptor(outcome, "stderr")?.value;
  const printed = types.isTypedArray(stderr) ? new TextDecoder().decode(stderr) : stderr;
  if (typeof printed !== "string" || !printed.includes('Module not found "file:')) return;
  const text = "That program ran in plain Deno, which could not resolve an import. " +
    'await run_program("./cli.ts", args) loads it as irt does.';
  channel.queue({ type: "notice", text });
}
