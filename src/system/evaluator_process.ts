import type { EvaluatorOptions } from "./evaluator_command.ts";
import { type EvaluatorLink, killAtExit } from "./evaluator_link.ts";
import { startOnFifos } from "./fifo_link.ts";

/** Starts an evaluator in a process of its own, on the quickest channel that works here. */
export async function startEvaluator(options: EvaluatorOptions): Promise<EvaluatorLink> {
  const quick = Deno.build.os === "windows" ? undefined : startOnFifos(options);
  return killAtExit(quick ?? await (await import("./socket_link.ts")).startOnSockets(options));
}
