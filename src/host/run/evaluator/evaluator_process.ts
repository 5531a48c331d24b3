import { requireWorkingFolder } from "../../os/file_bytes.ts";
import { evaluatorCommand, type EvaluatorOptions } from "./evaluator_command.ts";
import { type EvaluatorLink, killAtExit, runningCount } from "./evaluator_link.ts";
import { startOnFifos } from "./fifo_link.ts";

// Each keeps a read pending on Deno's pool of 32 threads, and a write may need another.
const MAX_ON_FIFOS = 14;

/** Starts an evaluator in a process of its own, on the quickest channel that works here. */
export async function startEvaluator(options: EvaluatorOptions): Promise<EvaluatorLink> {
  requireWorkingFolder();
  const command = evaluatorCommand(options);
  const hasFifos = command.opensPipes && Deno.build.os !== "windows" &&
    runningCount() < MAX_ON_FIFOS;
  return killAtExit(
    (hasFifos ? startOnFifos(command, options) : undefined) ??
      await (await import("./socket_link.ts")).startOnSockets(command, options),
  );
}
