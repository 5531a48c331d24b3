import { UserError } from "../../../shared/base/user_error.ts";
import { applyPatches, type Patch } from "../../run/files/edited_file.ts";
import type { Difference, TestRuns } from "../../run/results.ts";
import { testCallAt } from "../../compiler/syntax/saved_value.ts";
import { CallRewriter, RAN_SEVERAL_TIMES, type Remedy } from "./rewrite_call.ts";

/** Returns a step's text with new saved values, and marks each test as `SavedValueUpdater` does. */
export function updateStepText(
  stepText: string,
  differences: Difference[],
  { remedy, others, asciiOnly }: { remedy: Remedy; asciiOnly: boolean } & Pick<TestRuns, "others">,
): string {
  const [{ source }] = differences;
  const patches: Patch[] = [];
  for (const [start, runs] of Map.groupBy(differences, ({ offset }) => offset)) {
    try {
      const call = testCallAt(source, start);
      if (!call) throw new UserError("no value is saved on this line");
      if (others.get(source)?.includes(start)) throw new UserError(RAN_SEVERAL_TIMES);
      const text = new CallRewriter(call, runs, { lineEnd: "\n", asciiOnly }).rewrite(remedy);
      patches.push({ start, end: call.node.end, text });
      for (const { test } of runs) Object.assign(test, { isUpdated: true, leftBecause: undefined });
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      for (const { test } of runs) test.leftBecause = error.message;
    }
  }
  // The diffs come from a replay of the step, or from the last statement of it as it was typed.
  if (source.text === stepText) return applyPatches(stepText, patches);
  const { start, end } = source.statementAt(differences[0].offset);
  const shift = stepText.lastIndexOf(source.text.slice(start, end)) - start;
  return applyPatches(
    stepText,
    patches.map((patch) => ({ ...patch, start: patch.start + shift, end: patch.end + shift })),
  );
}
