// Fixes the tests that will not replay. The steps of the log are changed, and saved as usual.
import { quote } from "../../compiler/saved_forms/quote.ts";
import { evaluate } from "../../console/evaluate.ts";
import { canStartAfresh, replayLog, startAfresh } from "../../console/replay.ts";
import type { RemedyName, Session } from "../../console/session.ts";
import { showTest, statement } from "../../console/test_text.ts";
import type { Remedy } from "../../recording/update/rewrite_call.ts";
import type { Step } from "../../run/log.ts";
import type { Difference } from "../../run/results.ts";
import { runsOf } from "./findings.ts";
import { withoutPaths } from "./machine_paths.ts";
import { SavedSteps } from "./saved_steps.ts";
import { type ExplainedFinding, remediesFor, type TrialReport, withinLimits } from "./trial.ts";
import { type PendingTimer, runOnce } from "./trial_run.ts";
import type { Patch } from "../../run/files/moved_patches.ts";
import { patchesFor } from "../../recording/update/step_updates.ts";

/** Changes a span of the saved file in the step that it came from, and shows that step. */
function replace(session: Session, saved: SavedSteps, patch: Patch): void {
  const changed = saved.replaced(patch);
  if (!changed) return;
  session.recorder.rewrite(changed.step, changed.text);
  showTest(session, changed.text);
}

/** Rewrites the tests of these diffs, where it can. */
function rewriteTests(
  session: Session,
  saved: SavedSteps,
  differences: Difference[],
  remedy: Remedy,
): void {
  const own = differences.filter(({ source }) => source.path === saved.path);
  // The next trial names those that cannot be rewritten.
  for (const patch of patchesFor(own, remedy, saved.asciiOnly)) replace(session, saved, patch);
}

function loosen(
  session: Session,
  { saved, paths }: TrialReport,
  findings: ExplainedFinding[],
): void {
  const differences = findings.flatMap(({ outcome, difference }) => runsOf(difference!, outcome));
  rewriteTests(session, saved, differences, "loosen");
  for (const use of paths) {
    if (!use.call) continue;
    const text = withoutPaths(saved.text, use);
    replace(session, saved, { start: use.offset, end: use.call.node.end, text });
  }
  session.recorder.save(saved.path);
}

/** The two steps that fix the present moment and zone, and the random numbers. */
export async function freezingSteps(session: Session): Promise<string[]> {
  const { instant, zone, shadowed } = await session.act("currentTime");
  return [`freeze_time(${quote(instant)}, { zone: ${quote(zone)} })`, "seed_random(1)"]
    .map((call) => statement(call, shadowed));
}

async function freeze(session: Session, path: string, findings: ExplainedFinding[]): Promise<void> {
  const { recorder, runState: { log, folder } } = session;
  const [{ line }] = log.steps;
  const texts = await freezingSteps(session);
  // They go first, since a module may read the clock as it loads.
  const added = texts.map((text): Step => ({ kind: "code", text, line, folder }));
  recorder.insertAfter(session.requireAnchor(), undefined, added);
  for (const text of texts) showTest(session, text);
  recorder.save(path);
  const saved = new SavedSteps(path, log);
  const { result } = await withinLimits(
    session,
    saved,
    true,
    (trial) => runOnce(trial, { seed: 1 }),
  );
  const differences = [...result?.failures.values() ?? []].flatMap((failure) => {
    const { difference, followsRefusal } = failure;
    const step = difference && !followsRefusal && saved.stepAt(difference.offset);
    return findings.some((finding) => finding.step === step) ? runsOf(difference!, result!) : [];
  });
  rewriteTests(session, saved, differences, "accept");
  recorder.save(path);
  // The session's variables follow the file, unless a replay would repeat a side effect.
  if (result && result.refusal === undefined && canStartAfresh(session)) {
    return await replayLog(await startAfresh(session));
  }
  for (const text of texts) await evaluate(session, text, { record: false, echo: false });
  session.print("Your variables keep their earlier values until the file runs again.", "muted");
}

/** Records a wait for each timer, above the first statement that was typed after it had fired. */
function wait(session: Session, path: string, findings: ExplainedFinding[]): void {
  const { recorder, runState: { log } } = session;
  const awaited = new Set<PendingTimer>();
  for (const { timer, waitsBefore } of findings) {
    if (awaited.has(timer!)) continue;
    awaited.add(timer!);
    const { steps } = log, { line, folder } = waitsBefore!;
    const text = `await new Promise((resolve) => setTimeout(resolve, ${timer!.ms}));`;
    const step: Step = { kind: "code", text, line, folder, setsLast: true };
    recorder.insertAfter(session.requireAnchor(), steps[steps.indexOf(waitsBefore!) - 1], [step]);
    showTest(session, text);
  }
  recorder.save(path);
}

/** Fixes the findings that a remedy is good for, and saves the file. */
export async function applyRemedy(
  session: Session,
  report: TrialReport,
  remedy: RemedyName,
): Promise<void> {
  const findings = report.findings.filter((each) => remediesFor(each).includes(remedy));
  if (remedy === "freeze") await freeze(session, report.saved.path, findings);
  else if (remedy === "wait") wait(session, report.saved.path, findings);
  else loosen(session, report, findings);
}
