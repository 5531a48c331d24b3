import { fromFileUrl } from "../../shared/base/paths.ts";
import { UserError } from "../../shared/base/errors.ts";
import { resumed } from "../../shared/shield/shield.ts";
import { hasPendingWork, nextTurn } from "../../shared/deno/runtime.ts";
import { changedFiles, refreshModules as reload } from "../modules/refresh.ts";
import { observers } from "../observers.ts";
import type { Action } from "./action.ts";

/** The text of each changed file that the user has been told of. */
let told = new Map<string, string>();

/** The modules that have changed on disk since the user was last told. */
export const newlyChangedModules: Action<"newlyChangedModules"> = ({ evaluator }) => {
  const [before, now] = [told, told = changedFiles(evaluator.loader)];
  return [...now.keys()].filter((url) => before.get(url) !== now.get(url)).map(fromFileUrl);
};

/** Loads the modules that have changed, and those above them. */
export const refreshModules: Action<"refreshModules"> = ({ evaluator }, { project }) => {
  const { loader, file, pauses } = evaluator;
  if (loader.isEmbedded) throw new UserError("The program's own modules cannot be loaded again");
  pauses.refuseIfSync("No module can load");
  told = changedFiles(loader);
  loader.configure(project);
  return reload(loader, file.scopes);
};

/** Readies the process for another file, and says whether one can run here. */
export const isReusable: Action<"isReusable"> = async ({ evaluator }, { cwd }) => {
  // A callback that is only waiting for its turn is no reason to start a process.
  if (hasPendingWork()) await resumed(nextTurn());
  const { isolation, loader, file } = evaluator;
  Deno.exitCode = 0;
  // Packages keep the document that they found as they loaded.
  if (file.hasDom) return false;
  // A module may have kept something of a stub.
  const reloads = isolation || file.stubs;
  // The next file would get a second instance of a module that a package holds.
  if (reloads && loader.registry.isHeldByPackage) return false;
  if (reloads) loader.reset();
  loader.registry.forgetRootEdges();
  return (isolation?.restore() ?? true) && !hasPendingWork() && Deno.cwd() === cwd;
};

/** What the project's modules have run since the file or the session began. */
export const coverage: Action<"coverage"> = () => observers.counter?.read() ?? [];
