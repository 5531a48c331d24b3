import type { Extensions, Startup } from "../../shared/protocol/requests.ts";
import { resumed } from "../../shared/shield/shield.ts";
import type { Evaluator } from "../evaluator.ts";

/** Loads what comes before a file: its environment, the config files and the helpers. */
export async function loadStartup(
  evaluator: Evaluator,
  startup: Startup,
): Promise<Extensions | undefined> {
  evaluator.loader.configure(startup.project);
  if (startup.probes) {
    const { installProbes } = await resumed(import("../pinning/probes.ts"));
    installProbes(evaluator.channel, startup.probes);
  }
  if (startup.trial) {
    (await resumed(import("../conditions/trial.ts"))).enterTrial(evaluator, startup.trial);
  }
  if (startup.domFolder) {
    await resumed((await resumed(import("./dom.ts"))).setUpDom(evaluator, startup.domFolder));
  }
  if (startup.preloads.length === 0 && !startup.environment) return undefined;
  const { StartupLoader } = await resumed(import("./startup_loader.ts"));
  return await resumed(new StartupLoader(evaluator, startup).load());
}
