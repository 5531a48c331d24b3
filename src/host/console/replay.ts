import { countOf } from "../../shared/base/count_of.ts";
import { UserError } from "../../shared/base/user_error.ts";
import { evaluate } from "./evaluate.ts";
import { closeSession } from "./jobs.ts";
import { showFailure } from "./run_entry.ts";
import type { Session } from "./session.ts";
import type { Anchor, Step } from "../run/log.ts";
import type { Difference, TestRuns } from "../run/results.ts";

/** The index of the running file's first statement that has not run when a session opens here. */
export function resumeIndex({ source, side, mainIndex }: Anchor): number {
  return side === "end" ? source?.compiled.statements.length ?? 0 : mainIndex + 1;
}

/** Gives a session a new evaluator, in which every module loads afresh. The log stays. */
export async function renewEvaluator(session: Session): Promise<void> {
  const { runState, invocation } = session;
  if (!runState.client.gone) await session.request("close", {});
  runState.client.listener = undefined;
  await runState.client.quit();
  runState.attach(await invocation.acquireEvaluator(runState.folder));
  session.failed = session.replayed = undefined;
  await runState.open();
}

/** Whether no code is waiting for a session. */
export function canStartAfresh(
  { consoleState: { sessions: [first, ...others] } }: Session,
): boolean {
  return first.options.anchor?.side === "end" && !others.some(({ options }) => options.holdsCode);
}

/** Gives the outermost session a fresh evaluator. Refused while code is waiting for a session. */
export async function startAfresh(session: Session): Promise<Session> {
  if (!canStartAfresh(session)) {
    throw new UserError(
      "Code is paused here. Leave this session first, or use rr to run the file again.",
    );
  }
  const [first, ...others] = session.consoleState.sessions;
  for (const other of others) await closeSession(other);
  await renewEvaluator(first);
  return first;
}

/** Runs the log again, without its output: the file as far as the session, and the steps in place. */
export async function replayLog(session: Session, { withFile = true } = {}): Promise<void> {
  const { runState, options: { anchor } } = session;
  const { log, results } = runState;
  const main = withFile ? runState.main : undefined;
  let from = 0;
  const runFileTo = async (place: Anchor): Promise<void> => {
    const to = place.side === "before" && place.source === main
      ? place.mainIndex
      : resumeIndex(place);
    if (main && from < to) {
      await session.request("run", { unit: main.packedUnit, pauseOnFailure: false, from, to });
    }
    from = Math.max(from, resumeIndex(place));
  };
  const { onPause } = runState;
  runState.onPause = (): Promise<boolean> => Promise.resolve(false);
  const runs: TestRuns = results.replayed = { differences: [], others: new Map() };
  const steps = new Map<Difference, Step>();
  /** How many diffs came before the first error. What differs after one is not to be trusted. */
  let sound = Infinity;
  const noteError = (): void => void (sound = Math.min(sound, runs.differences.length));
  results.filter = (event): boolean => {
    const status = event.type === "test" ? event.test.status : event.type;
    if (status === "error") noteError();
    return status === "error" || (event.type === "test" && status !== "ok");
  };
  // The Ctrl-C that killed the last evaluator is not meant for this one.
  session.consoleState.wasInterrupted = false;
  const { entryLine } = session;
  try {
    for (const block of log.blocks) {
      await runFileTo(block.anchor);
      for (const step of block.steps) {
        if (session.consoleState.wasInterrupted) {
          return session.print("The rest of the log was not replayed.", "warning");
        }
        const { text, folder, line, kind } = step;
        const known = runs.differences.length;
        session.entryLine = line;
        const options = { echo: false, record: false, folder, isOneLine: kind === "test" };
        const isWell = await evaluate(session, text, { ...options, repeats: step }).catch((error) =>
          showFailure(session, error)
        );
        const found = runs.differences.slice(known);
        for (const each of found) if (each.source.text === text) steps.set(each, step);
        if (!isWell && found.length === 0) noteError();
      }
    }
    if (anchor) await runFileTo(anchor);
  } finally {
    session.entryLine = entryLine;
    runState.onPause = onPause;
    results.filter = results.replayed = undefined;
    for (const each of runs.differences.slice(sound)) each.objection ??= "it follows an error";
    session.replayed = runs.differences.length > 0 ? { runs, steps } : undefined;
  }
  const count = log.steps.filter(({ kind }) => kind === "code" || kind === "test").length;
  session.print(`Replayed ${main ? "the file and " : ""}${countOf(count, "step")}.`, "muted");
  if (sound > 0 && session.replayed) {
    session.print("Type accept to keep the new values, or loosen to allow any.", "muted");
  }
}
