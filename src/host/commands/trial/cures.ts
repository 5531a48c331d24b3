// Mends the tests that will not replay. The steps of the log are changed, and saved as usual.
import { UserError } from "../../../shared/base/user_error.ts";
import { evaluate } from "../../console/evaluate.ts";
import { canStartAfresh, replayLog, startAfresh } from "../../console/replay.ts";
import type { Session } from "../../console/session.ts";
import { statement } from "../../console/test_text.ts";
import { CallRewriter, type Remedy } from "../../recording/update/rewrite_call.ts";
import type { Step } from "../../run/log.ts";
import type { Difference } from "../../run/results.ts";
import { quote } from "../../compiler/saved_forms/quote.ts";
import { testCallsIn } from "../../compiler/syntax/saved_value.ts";
import { readStatement } from "../../compiler/syntax/split.ts";
import type { SavedSteps } from "./saved_steps.ts";

/** Rewrites the tests of these diffs where it can, and gives the steps that have changed. */
export function rewriteSteps(saved: SavedSteps, differences: Difference[], remedy: Remedy): Step[] {
  const own = differences.filter(({ source }) => source.path === saved.path);
  return [...Map.groupBy(own, ({ offset }) => offset)].flatMap(([offset, runs]) => {
    const [{ source }] = runs;
    const call = testCallsIn(readStatement(source.text, source.statementAt(offset).start)).get(
      offset,
    );
    if (!call) return [];
    try {
      const style = { lineEnd: "\n", asciiOnly: saved.asciiOnly };
      const text = new CallRewriter(call, runs, style).rewrite(remedy);
      return saved.replace(offset, call.node.end, text) ?? [];
    } catch (error) {
      if (error instanceof UserError) return []; // The next trial names it again.
      throw error;
    }
  });
}

/** The two steps that fix the present moment and zone, and chance. */
export async function freezingSteps(session: Session): Promise<string[]> {
  const { instant, zone, shadowed } = await session.act("present");
  return [`freeze_time(${quote(instant)}, { zone: ${quote(zone)} })`, "seed_random(1)"]
    .map((call) => statement(call, shadowed));
}

/** Puts those steps ahead of all others, since a module may read the clock as it loads. */
export async function freezeLog(session: Session): Promise<Step[]> {
  const { log, folder } = session.runState;
  const [{ line }] = log.steps;
  const added = (await freezingSteps(session)).map((text): Step => ({
    kind: "code",
    text,
    line,
    folder,
  }));
  log.prepend(added);
  return added;
}

/** Brings the session into line with a log that has been frozen. */
export async function followFreeze(
  session: Session,
  added: Step[],
  mayRepeat: boolean,
): Promise<void> {
  if (mayRepeat && canStartAfresh(session)) return await replayLog(await startAfresh(session));
  for (const { text } of added) await evaluate(session, text, { record: false, echo: false });
  session.print("Your variables keep their earlier values until the file runs again.", "muted");
}
