import { replayLog, startAfresh } from "../console/replay.ts";
import type { Session } from "../console/session.ts";

/**
 * Replays the session in a new evaluator, which adds counters or probes to the code.
 * A person is asked first. Returns the session that goes on, unless the answer was no.
 */
export async function replayInstrumented(
  session: Session,
  instrument: "counters" | "probes",
  question: string,
): Promise<Session | undefined> {
  const { runState, invocation } = session;
  const hasRunCode = runState.main || runState.log.steps.some(({ kind }) => kind === "code");
  const asks = runState.promptUser === "person" && hasRunCode;
  if (asks && !await session.confirm(question, true)) return undefined;
  invocation.instruments.add(instrument);
  const first = await startAfresh(session);
  await replayLog(first);
  return first;
}
