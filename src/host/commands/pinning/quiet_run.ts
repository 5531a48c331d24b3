// Runs a file out of sight with the trial's permissions, for `--mutate` and `--record`.
import type { Location } from "../../../shared/protocol/events.ts";
import type { Exchange } from "../../run/effects/http_file.ts";
import { type FileJob, FileRun } from "../../run/file_run.ts";
import type { Invocation } from "../../run/invocation.ts";
import { REFUSED } from "../trial/trial_run.ts";

/** A file, or the text to run as if it stood at that path. */
export type TestFile = { path: string; text?: string; recordings?: Exchange[] };

/** A check or an error, in the order in which they came. */
export interface QuietResult {
  location?: Location;
  /** Set unless it passed. */
  failure?: string;
  /** What the code was refused since the result before. */
  refusal?: string;
}

/** Runs a file once. The last result holds only a refusal that came after all the others. */
export async function runQuietly(
  invocation: Invocation,
  file: TestFile,
  job: Required<Pick<FileJob, "adjustOptions" | "cancelled">> & Pick<FileJob, "sharesEvaluator">,
): Promise<QuietResult[]> {
  const results: QuietResult[] = [];
  let refusal: string | undefined;
  const add = (location: Location | undefined, failure?: string): void => {
    if (REFUSED.test(failure ?? "") && !failure!.startsWith("The evaluator")) refusal ??= failure;
    results.push({ location, failure, refusal });
    refusal = undefined;
  };
  await new FileRun(invocation, {
    ...file,
    ...job,
    adjustOptions: (own) => ({ ...job.adjustOptions(own), http: file.recordings }),
    onTrialEvent(event): void {
      if (event.type === "refused") refusal ??= event.message;
    },
    report(event): void {
      if (event.type === "error") {
        const { frames, headline } = event.problem;
        add(frames.findLast((frame) => frame.file === file.path), headline);
      } else if (event.type === "test" && event.test.status !== "skipped") {
        const { status, location, problem } = event.test;
        add(location, status === "ok" ? undefined : problem?.headline ?? "the value differs");
      }
    },
  }).run();
  return refusal ? [...results, { refusal }] : results;
}
