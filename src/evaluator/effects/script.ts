// Turns this evaluator into the process of a script that `run_program` runs.
import { dirname, fromFileUrl, relative } from "../../shared/base/paths.ts";
import type { ScriptRun } from "../../shared/protocol/programs.ts";
import { resumed, shield } from "../../shared/shield/shield.ts";
import { reportError } from "../errors/errors.ts";
import type { Evaluator } from "../evaluator.ts";
import { heedInterrupts } from "../launch.ts";
import { observers } from "../observers.ts";
import { setMainModule } from "../project/program.ts";

/** Node's status for a top-level await that never settles. */
const UNSETTLED_AWAIT = 13;

/** Runs the script until its process ends, as it would under Deno. So this never settles. */
export async function runScript(evaluator: Evaluator, script: ScriptRun): Promise<never> {
  const { url, env, cwd } = script;
  const { channel, loader, output, exitProcess } = evaluator;
  if (Deno.cwd() !== cwd) Deno.chdir(cwd);
  for (const { name, value } of env) {
    if (value === undefined) Deno.env.delete(name);
    else Deno.env.set(name, value);
  }
  output.printsDirectly = true;
  Deno.exit = exitProcess;
  heedInterrupts();
  setMainModule(evaluator, url);
  const fail = (thrown: unknown): never => {
    const { headline, frames: [frame] } = reportError(thrown);
    // The text is saved, so it must not depend on where irt was started.
    const path = frame && relative(dirname(fromFileUrl(url)), frame.file).replace(/^(\.\..)+/, "");
    const place = frame ? `\n    at ${path}:${frame.line}` : "";
    console.error("%s", `Uncaught ${headline}${place}`);
    return exitProcess(1);
  };
  evaluator.onUncaught = fail;
  let hasLoaded = false;
  addEventListener("beforeunload", () => void (hasLoaded || (Deno.exitCode ||= UNSETTLED_AWAIT)));
  const sendCounts = () =>
    channel.send({ type: "counts", modules: observers.counter?.read() ?? [] });
  addEventListener("unload", shield(sendCounts));
  await resumed(loader.import(url, url)).catch(fail);
  hasLoaded = true;
  return new Promise(() => {});
}
