import { requireWorkingFolder } from "../os/file_bytes.ts";
import { evaluatorCommand, type EvaluatorOptions } from "./evaluator_command.ts";
import { type EvaluatorLink, killAtExit } from "./evaluator_link.ts";
import { startOnFifos } from "./fifo_link.ts";

/** Starts an evaluator in a process of its own, on the quickest channel that works here. */
export async function startEvaluator(options: EvaluatorOptions): Promise<EvaluatorLink> {
  requireWorkingFolder();
  const command = evaluatorCommand(options);
  const hasFifos = command.opensPipes && Deno.build.os !== "windows";
  return killAtExit(
    (hasFifos ? startOnFifos(command, options) : undefined) ??
      await (await import("./socket_link.ts")).startOnSockets(command, options),
  );
}
