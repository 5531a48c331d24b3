import { shield } from "../shared/shield/shield.ts";
import { Evaluator } from "./evaluator.ts";
import { refuseOtherRunners } from "./checks/other_runners.ts";
import { onRuntimeLog } from "../shared/deno/runtime.ts";
import { hookFetch } from "./effects/http/hooks.ts";
import { trackDenoServers } from "./effects/own_servers.ts";
import { explainExit } from "./effects/program_hints.ts";
import { Halt } from "./errors/errors.ts";
import { installGlobals, protectBuiltIns } from "./globals.ts";
import { createServer } from "./handlers.ts";
import type { Pipes } from "./channel/pipes.ts";
import type { Limits } from "../shared/protocol/launch.ts";
import { noteDenials } from "./errors/advice.ts";
import { setReadableVariables } from "../shared/secrets/find_secrets.ts";

/** Makes `Deno.exit` and `process.exit` end the file, so that it fails and its hooks still run. */
function interceptExit(evaluator: Evaluator): void {
  Deno.exit = shield((code: number = Deno.exitCode): never => {
    const { file, waits } = evaluator;
    const message = `exit(${code}) was called before the end of the file`;
    const halt = new Halt("exit", message, Number(code) | 0);
    if (!file.halt && !evaluator.loader.mainUrl) explainExit(evaluator.channel, halt.code);
    file.halt ??= halt;
    waits.abandon(halt);
    throw halt;
  });
}

/** Turns this thread into an evaluator that serves the host at the other end of the pipes. */
export function startEvaluator(pipes: Pipes, { denied, variables }: Limits = {}): Evaluator {
  noteDenials(denied);
  setReadableVariables(variables);
  const { exit } = Deno;
  const evaluator = new Evaluator(pipes, () => exit(0));
  installGlobals(evaluator);
  interceptExit(evaluator);
  trackDenoServers();
  hookFetch();
  refuseOtherRunners();
  onRuntimeLog((...args) => console.error(...args));
  evaluator.lateErrors.install();
  const abandonIfStuck = (event: { preventDefault(): void }): void => {
    const stuck = new Halt("stuck", "This awaits a promise that can never settle");
    if (evaluator.waits.abandon(stuck)) event.preventDefault();
  };
  addEventListener("beforeunload", shield(abandonIfStuck));
  protectBuiltIns(evaluator);
  evaluator.channel.send({ type: "ready" });
  evaluator.pauses.start(createServer(evaluator));
  return evaluator;
}
