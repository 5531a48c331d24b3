import { replayLog, startAfresh } from "../console/replay.ts";
import type { Session } from "../console/session.ts";
import type { Instrumentation } from "../run/run_options.ts";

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
