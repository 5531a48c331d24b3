import { Context } from "./evaluator.ts";
import { onRuntimeLog } from "./deno_internals.ts";
import { Halt } from "./errors/errors.ts";
import { installGlobals, restoreFunctionText } from "./globals.ts";
import { createServer } from "./handlers.ts";
import type { Pipes } from "./channel/pipes.ts";
import { installStackTraces } from "./errors/stack_traces.ts";

/** Makes `Deno.exit` and `process.exit` end the file, so that it fails and its hooks still run. */
function interceptExit(context: Context): void {
  Deno.exit = (code = Deno.exitCode): never => {
    const { file, waits } = context;
    const halt = new Halt(
      "exit",
      `exit(${code}) was called before the end of the file`,
      Number(code) | 0,
    );
    file.halt ??= halt;
    waits.abandon(halt);
    throw halt;
  };
}

/** Turns this thread into an evaluator that serves the host at the other end of the pipes. */
export function startEvaluator(pipes: Pipes): Context {
  const { exit } = Deno;
  const context = new Context(pipes, () => exit(0));
  installStackTraces(context.channel);
  installGlobals(context);
  restoreFunctionText();
  interceptExit(context);
  context.output.install();
  onRuntimeLog((...args) => console.error(...args));
  context.lateErrors.install();
  addEventListener("beforeunload", (event) => {
    const stuck = new Halt("stuck", "This awaits a promise that can never settle");
    if (context.waits.abandon(stuck)) event.preventDefault();
  });
  context.channel.send({ type: "ready" });
  context.pauses.start(createServer(context));
  return context;
}
