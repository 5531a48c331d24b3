// What follows a save: the trial runs, its findings are shown, and the user may apply a remedy.
import { UserError } from "../../../shared/base/errors.ts";
import { canStartAfresh, startAfresh } from "../../console/replay.ts";
import type { RemedyName, Session } from "../../console/session.ts";
import { applyRemedy } from "./remedies.ts";
import { SavedSteps } from "./saved_steps.ts";
import { offeredRemedies, runTrial, type TrialReport } from "./trial.ts";
import { reportLines } from "./wording.ts";

/** Whether the file and the log are still as they were in the trial. */
function isCurrent(session: Session, { saved }: TrialReport): boolean {
  const { log } = session.runState;
  try {
    return !session.isClosed && log.unsaved.length === 0 &&
      new SavedSteps(saved.path, log).text === saved.text;
  } catch (error) {
    if (error instanceof UserError) return false; // The file has gone.
    throw error;
  }
}

/** Runs the file with its effects. The session's evaluator makes way, if it holds what is needed. */
async function verify(session: Session, path: string): Promise<TrialReport> {
  const { runState } = session;
  if (!runState.options.startup.sandbox) {
    const report = await runTrial(session, path, { isHarmless: false });
    if (!report.findings.some(({ outcome }) => outcome.foundPortInUse)) return report;
  }
  const held = runState.options.startup.sandbox ? "its sandbox" : "a port";
  if (!canStartAfresh(session) || runState.mode.kind === "program") {
    throw new UserError(`The file needs ${held}, which the paused code holds. Leave, and run it.`);
  }
  await runState.stopEvaluator();
  try {
    return await runTrial(session, path, { isHarmless: false });
  } finally {
    await startAfresh(session);
    const note = `The session let go of ${held} for this, and of its variables.`;
    session.print(`${note} replay brings them back.`, "muted");
  }
}

/** Replays a saved file, says whether it will pass elsewhere, and offers to fix what will not. */
export async function checkSavedFile(
  session: Session,
  path: string,
  { isHarmless }: { isHarmless: boolean },
): Promise<void> {
  const { memory, input } = session.consoleState;
  memory.applyRemedy = undefined;
  const report = isHarmless
    ? await runTrial(session, path, { isHarmless })
    : await verify(session, path);
  session.print(reportLines(report, session.invocation.theme).join("\n"));
  const remedies = offeredRemedies(report);
  memory.applyRemedy = async (remedy: RemedyName): Promise<boolean> => {
    if (!remedies.includes(remedy) || !isCurrent(session, report)) return false;
    await applyRemedy(session, report, remedy);
    await checkSavedFile(session, path, { isHarmless: true });
    return true;
  };
  // What was typed during the trial is the next entry, and no answer.
  if (remedies.length === 0 || !input.isTerminal || await input.hasTypedAhead()) return;
  const offers = remedies.map((remedy) => `${remedy[0]} to ${remedy}`).join(", ");
  const keys = remedies.map((remedy) => remedy[0]).join("");
  const key = await input.choose(`Press ${offers}, or Enter to leave it: `, keys);
  const chosen = remedies.find((remedy) => remedy[0] === key);
  if (chosen) await memory.applyRemedy(chosen);
}
