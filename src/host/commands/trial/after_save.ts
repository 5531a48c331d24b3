// What follows a save: the trial runs, its findings are shown, and the user may apply a remedy.
import { UserError } from "../../../shared/base/user_error.ts";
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

/** Replays a saved file, says whether it will pass elsewhere, and offers to fix what will not. */
export async function checkSavedFile(
  session: Session,
  path: string,
  { isHarmless }: { isHarmless: boolean },
): Promise<void> {
  const { memory, input } = session.consoleState;
  memory.applyRemedy = undefined;
  const report = await runTrial(session, path, { isHarmless });
  session.print(reportLines(report, session.invocation.theme).join("\n"));
  const remedies = offeredRemedies(report);
  memory.applyRemedy = async (remedy: RemedyName): Promise<boolean> => {
    if (!remedies.includes(remedy) || !isCurrent(session, report)) return false;
    await applyRemedy(session, report, remedy);
    await checkSavedFile(session, path, { isHarmless: true });
    return true;
  };
  if (remedies.length === 0 || !input.isTerminal) return;
  const offers = remedies.map((remedy) => `${remedy[0]} to ${remedy}`).join(", ");
  const keys = remedies.map((remedy) => remedy[0]).join("");
  const key = await input.choose(`Press ${offers}, or Enter to leave it: `, keys);
  const chosen = remedies.find((remedy) => remedy[0] === key);
  if (chosen) await memory.applyRemedy(chosen);
}
