import { requireWorkingFolder } from "../../os/file_bytes.ts";
import { evaluatorCommand, type EvaluatorOptions } from "./evaluator_command.ts";
import type { EvaluatorLink } from "./evaluator_link.ts";
import { startOnFifos } from "./fifo_link.ts";
import { Subprocesses } from "../../os/subprocesses.ts";
import { isWindows } from "../../../shared/base/paths.ts";

// Each keeps a read pending on Deno's pool of 32 threads, and a write may need another.
const MAX_ON_FIFOS = 14;

// No evaluator may outlive the host.
const running = new Set<EvaluatorLink>();
addEventListener("unload", () => {
  if (running.size > 0) new Subprocesses().endAll();
  running.forEach((link) => link.kill());
});

/** Starts an evaluator in a process of its own, on the quickest channel that works here. */
export async function startEvaluator(options: EvaluatorOptions): Promise<EvaluatorLink> {
  requireWorkingFolder();
  const command = evaluatorCommand(options);
  const hasFifos = command.opensPipes && !isWindows &&
    running.size < MAX_ON_FIFOS;
  const link = (hasFifos && startOnFifos(command, options)) ||
    await (await import("./socket_link.ts")).startOnSockets(command, options);
  running.add(link);
  link.ended.finally(() => running.delete(link));
  return link;
}
