import { countOf } from "../../shared/base/text.ts";
import { RequestFailure } from "../run/evaluator/evaluator_client.ts";
import { filesText } from "../terminal/report/problem_view.ts";
import type { Session } from "./session.ts";

const MAX_NAMED = 3;
const RELOADS_OR_LEAVES =
  /^\s*\.?(refresh|rerun|rr|reload!|restart|rs|replay|exit|quit|x|q|abort|xx|qq)\s*$/;

/** Carries out `refresh`. */
export async function refresh(session: Session): Promise<void> {
  try {
    const { project } = session.invocation.optionsFor(session.runState.path).startup;
    const refreshed = await session.act("refreshModules", { options: { project } });
    const { changed, importers, outdated } = refreshed;
    for (const path of changed) session.recorder.editedModules.add(path);
    // Their actual values came from the old code.
    if (changed.length > 0) session.recentDiffs = undefined;
    const verb = `${importers > 1 ? "import" : "imports"} ${changed.length > 1 ? "them" : "it"}`;
    const above = importers > 0 ? `, and ${countOf(importers, "module")} that ${verb}` : "";
    const text = changed.length > 0
      ? `Refreshed ${filesText(changed, MAX_NAMED)}${above}.`
      : "No module has changed.";
    session.print(text, "muted");
    if (outdated.length === 0) return;
    const subject = `${outdated.join(", ")} still ${outdated.length > 1 ? "run" : "runs"}`;
    session.print(`${subject} the old code. Type replay to run the steps again.`, "warning");
  } catch (error) {
    if (!(error instanceof RequestFailure)) throw error;
    session.printError(error.report);
    session.print("Nothing was refreshed, and the old code stays.", "warning");
  }
}

/** Says, once for each edit, that code which has loaded is no longer what is on disk. */
export async function noteChangedModules(session: Session, entry: string): Promise<void> {
  if (RELOADS_OR_LEAVES.test(entry)) return;
  const changed = await session.act("newlyChangedModules");
  if (changed.length === 0) return;
  for (const path of changed) session.recorder.editedModules.add(path);
  const { settings } = session.invocation;
  if (settings.autoReload && !session.runState.client.isPausedSync) return await refresh(session);
  const [verb, it] = changed.length > 1 ? ["have", "them"] : ["has", "it"];
  const advice = session.consoleState.sessions[0].options.isDebugger
    ? "The debugger goes on with the old code"
    : `Type refresh to load ${it}`;
  session.print(`${filesText(changed, MAX_NAMED)} ${verb} changed on disk. ${advice}.`, "warning");
}
