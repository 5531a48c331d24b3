import { UserError } from "../../../shared/base/errors.ts";
import { applyPatches, shifted } from "../../run/files/edited_file.ts";
import type { Patch } from "../../run/files/moved_patches.ts";
import type { Difference, TestRuns } from "../../run/results.ts";
import { sharedIds } from "../../compiler/saved_forms/loosen.ts";
import { testCallAt } from "../../compiler/syntax/saved_value.ts";
import { CallRewriter, RAN_SEVERAL_TIMES, type Remedy } from "./rewrite_call.ts";

/** The patches that update the tests of one text. Each is marked as `SavedValueUpdater` does. */
export function patchesFor(
  differences: Difference[],
  remedy: Remedy,
  asciiOnly: boolean,
  others?: TestRuns["others"],
): Patch[] {
  const patches: Patch[] = [], byOffset = Map.groupBy(differences, ({ offset }) => offset);
  // Only a whole file shows which labels are free, and a check in a loop sees several ids.
  const single = [...byOffset.values()].filter((runs) => runs.length === 1 && runs[0].source.path);
  const ids = sharedIds(single.flat(), single[0]?.[0].source.text ?? "");
  for (const [start, runs] of byOffset) {
    try {
      const [{ source }] = runs, call = testCallAt(source, start);
      if (!call) throw new UserError("no value is saved on this line");
      if (others?.get(source)?.includes(start)) throw new UserError(RAN_SEVERAL_TIMES);
      const rewriter = new CallRewriter(call, runs, { lineEnd: "\n", asciiOnly });
      const text = rewriter.rewrite(remedy, runs.length === 1 ? ids : undefined);
      patches.push({ start, end: call.node.end, text });
      for (const { test } of runs) Object.assign(test, { isUpdated: true, leftBecause: undefined });
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      for (const { test } of runs) test.leftBecause = error.message;
    }
  }
  return patches;
}

/** A step's text with the patches for its diffs. */
export function patchStep(
  stepText: string,
  { source, offset }: Difference,
  patches: Patch[],
): string {
  // The diffs come from a replay of the step, or from the last statement of it as it was typed.
  if (source.text === stepText) return applyPatches(stepText, patches);
  const { start, end } = source.statementAt(offset);
  const shift = stepText.lastIndexOf(source.text.slice(start, end)) - start;
  return applyPatches(stepText, shifted(patches, shift));
}
