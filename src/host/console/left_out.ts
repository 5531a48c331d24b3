import { orUndefined } from "../../shared/base/attempt.ts";
import { effectOf } from "../compiler/syntax/effects.ts";
import type { Session } from "./session.ts";

/** Code that has run, and is not recorded. */
export interface Unrecorded {
  code: string;
  /** How to name it, if not by its code. */
  text?: string;
  reason: string;
  threw?: boolean;
}

/** Remembers unrecorded code that may have changed a value, and warns if it surely has. */
export function noteLeftOut(
  session: Session,
  { code, text = code, reason, threw }: Unrecorded,
): void {
  const { consoleState, recorder } = session;
  if (!consoleState.sessions.some(({ options }) => options.anchor)) return;
  const effect = orUndefined(() => effectOf(code, { threw }));
  // What does not parse has not run.
  if (!effect || effect === "none") return;
  const changesState = effect === "evident";
  recorder.leaveOut({ text, reason, changesState });
  if (changesState) {
    session.print(`  Note: This changes something, and is not in the log (${reason}).`, "warning");
  }
}
