import { countOf } from "../../shared/base/text.ts";
import { UserError } from "../../shared/base/errors.ts";
import { evaluate } from "./evaluate.ts";
import { showFailure } from "./run_entry.ts";
import type { RecentDiffs, Session } from "./session.ts";
import type { Anchor } from "../run/log.ts";
import type { Instrumentation } from "../run/run_options.ts";

/** The index of the running file's first statement that has not run when a session opens here. */
export function resumeIndex({ source, side, mainIndex }: Anchor): number {
  return side === "end" ? source?.compiled.statements.length ?? 0 : mainIndex + 1;
}

/** Gives a session a new evaluator, in which every module loads afresh. The log stays. */
export async function renewEvaluator(session: Session): Promise<void> {
  session.failed = session.recentDiffs = undefined;
  await session.runState.restartEvaluator();
}

/** Whether no code is waiting for a session. */
export function canStartAfresh(
  { consoleState: { sessions: [first, ...others] } }: Session,
): boolean {
  return first.options.anchor?.side === "end" && !others.some(({ options }) => options.pausesCode);
}

/** Gives the outermost session a fresh evaluator. Refused while code is waiting for a session. */
export async function startAfresh(session: Session): Promise<Session> {
  if (!canStartAfresh(session)) {
    throw new UserError(
      "Code is paused here. Leave this session first, or use rr to run the file again.",
    );
  }
  const [first, ...others] = session.consoleState.sessions;
  for (const other of others) await session.consoleState.close(other);
  await renewEvaluator(first);
  return first;
}

/** Runs the log again, without its output: the file as far as the session, and the steps in place. */
export async function replayLog(session: Session, { onlyLastBlock = false } = {}): Promise<void> {
  const { runState, options: { anchor } } = session;
  const { log, results } = runState;
  const main = onlyLastBlock ? undefined : runState.main;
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
  using runs = results.collect("replaying");
  const steps: RecentDiffs["steps"] = new Map();
  // The Ctrl-C that killed the last evaluator is not meant for this one.
  session.consoleState.wasInterrupted = false;
  if (session.lastValueStep === "not run") session.lastValueStep = undefined;
  const { entryLine } = session;
  try {
    for (const block of log.blocks.slice(onlyLastBlock ? -1 : 0)) {
      await runFileTo(block.anchor);
      for (const step of block.steps) {
        if (session.consoleState.wasInterrupted) {
          return session.print("The rest of the log was not replayed.", "warning");
        }
        const { text, folder, line, kind } = step;
        const known = runs.differences.length;
        session.entryLine = line;
        const options = { echo: false, record: false, folder, isOneLine: kind === "test" };
        const succeeded = await evaluate(session, text, { ...options, repeats: step })
          .catch((error) => showFailure(session, error));
        const found = runs.differences.slice(known);
        for (const each of found) if (each.source.text === text) steps.set(each, { step, text });
        if (kind === "test") session.recorder.noteResult(step, { isFailing: !succeeded });
        if (!succeeded && found.length === 0) runs.firstErrorAt ??= known;
      }
    }
    if (anchor) await runFileTo(anchor);
  } finally {
    session.entryLine = entryLine;
    for (const each of runs.differences.slice(runs.firstErrorAt ?? Infinity)) {
      each.objection ??= "it follows an error";
    }
    session.recentDiffs = runs.differences.length > 0 ? { runs, steps } : undefined;
  }
  const count = log.statements.length;
  session.print(`Replayed ${main ? "the file and " : ""}${countOf(count, "step")}.`, "muted");
  if (runs.firstErrorAt === 0 || !session.recentDiffs) return;
  const advice = "Type accept to keep the new values, or loosen to allow both old and new.";
  session.print(advice, "muted");
}

/**
 * Replays the session in a new evaluator, which adds counters or probes to the code.
 * A person is asked first. Returns the session that goes on, unless the answer was no.
 */
export async function replayInstrumented(
  session: Session,
  instrument: "counters" | "probes" | Instrumentation,
  question: string,
): Promise<Session | undefined> {
  const { runState, invocation } = session;
  const hasRunCode = runState.main || runState.log.steps.some(({ kind }) => kind === "code");
  const asks = runState.promptUser === "person" && hasRunCode;
  if (asks && !await session.confirm(question, true)) return undefined;
  if (typeof instrument === "string") invocation.instruments.add(instrument);
  else invocation.instrumentation = instrument;
  const first = await startAfresh(session);
  await replayLog(first);
  return first;
}
