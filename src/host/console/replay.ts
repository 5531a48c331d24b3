import { countOf } from "../../shared/base/count_of.ts";
import { evaluate } from "./evaluate.ts";
import { showFailure } from "./run_entry.ts";
import type { Session } from "./session.ts";
import type { Anchor } from "../run/log.ts";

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
  session.failed = undefined;
  await runState.open();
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
  results.filter = (event): boolean =>
    event.type === "error" || (event.type === "test" && event.test.status !== "ok");
  const { entryLine } = session;
  try {
    for (const block of log.blocks) {
      await runFileTo(block.anchor);
      for (const { text, folder, line } of block.steps) {
        session.entryLine = line;
        await evaluate(session, text, { echo: false, record: false, folder }).catch((error) =>
          showFailure(session, error)
        );
      }
    }
    if (anchor) await runFileTo(anchor);
  } finally {
    session.entryLine = entryLine;
    runState.onPause = onPause;
    results.filter = undefined;
  }
  const count = log.steps.filter(({ kind }) => kind === "code" || kind === "test").length;
  session.print(`Replayed ${main ? "the file and " : ""}${countOf(count, "step")}.`, "muted");
}
