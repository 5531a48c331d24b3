import type { CommandCall } from "../console/command.ts";
import type { Session } from "../console/session.ts";

/**
 * Replays the session in a new evaluator, after `turnOn` has asked for counters or probes there.
 * A person is asked first. Returns the session that goes on, unless the answer was no.
 */
export async function replayInstrumented(
  session: Session,
  call: CommandCall,
  { question, turnOn }: { question: string; turnOn(): void },
): Promise<Session | undefined> {
  const { runState, consoleState: { sessions: [first] } } = session;
  const hasRunCode = runState.main || runState.log.steps.some(({ kind }) => kind === "code");
  const asks = runState.whoIsAtPrompt === "person" && hasRunCode;
  if (asks && !await session.confirm(question, true)) return undefined;
  turnOn();
  await call.commands.find("replay")!.run(session, call);
  return first;
}
