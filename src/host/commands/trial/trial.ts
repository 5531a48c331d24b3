// The trial of a saved file. It returns its findings, and changes neither the log nor the file.
import { dirname, isInside } from "../../../shared/base/paths.ts";
import { messageOf } from "../../../shared/base/errors.ts";
import { changesBetween } from "../../compiler/saved_forms/changes.ts";
import type { RemedyName, Session } from "../../console/session.ts";
import { READS_LAST } from "../../recording/last_value.ts";
import { patchesFor } from "../../recording/update/step_updates.ts";
import { EvaluatorGone } from "../../run/evaluator/evaluator_client.ts";
import type { LeftOut, Step } from "../../run/log.ts";
import { findFaults, type Finding, runsOf } from "./findings.ts";
import { canLoosenPath, findPaths, type PathUse } from "./machine_paths.ts";
import { SavedSteps } from "./saved_steps.ts";
import type { PendingTimer, Trial } from "./trial_run.ts";
import { findUnstableValues, looksUnstable, type UnstableValue } from "./unstable_values.ts";
import { after } from "../../../shared/deno/timers.ts";
import { rootFolderOf } from "../../os/project_root.ts";

/** A finding, with what the log knows of it. */
export interface ExplainedFinding extends Finding {
  /** Missing if this session did not record it. */
  step?: Step;
  /** What ran before it, and is not in the log. */
  suspects: LeftOut[];
  /** A timer that had the time to fire at the prompt, and has not fired in the file. */
  timer?: PendingTimer;
  /** The step that a wait for that timer can go before. */
  waitsBefore?: Step;
}

/** Why some or all of a file was not checked. */
export type Obstacle =
  | { kind: "skipped" | "needsProgram" }
  | { kind: "refused" | "failed"; reason: string };

/** All that a trial has shown. */
export interface TrialReport {
  saved: SavedSteps;
  isHarmless: boolean;
  findings: ExplainedFinding[];
  paths: PathUse[];
  obstacle?: Obstacle;
  /** What has run and surely changed a value, and is not in the log. */
  leftOut: LeftOut[];
  editedModules: string[];
  /** Of what the session had, what the file will lack when it runs by itself. */
  lacks: { folder?: string; options: boolean };
  /** Among the tests that could not be checked, those that look unstable or are known to fail. */
  unstable: UnstableValue[];
  failing: Step[];
}

const LIMIT_SECONDS = 10;
/** After this long, the user is told what the wait is for. */
const PATIENCE_MS = 2000;

/** The session's working folder, unless its own steps change that, and must start as it did. */
function sessionFolder(session: Session, { text }: SavedSteps): string {
  return /\bchdir\b/.test(text) ? session.runState.options.startup.folder : Deno.cwd();
}

/** Makes runs of a file until the time is up or Ctrl-C is pressed. */
export async function withinLimits<T>(
  session: Session,
  { path, text }: SavedSteps,
  isHarmless: boolean,
  run: (trial: Trial) => Promise<T>,
): Promise<{ result?: T; obstacle?: Obstacle }> {
  const { invocation, consoleState: { input }, runState: { options } } = session;
  const seconds = isHarmless ? LIMIT_SECONDS : options.timeoutSeconds;
  const stop = new AbortController();
  const timeOut = (): void => stop.abort(new DOMException("", "TimeoutError"));
  const explain = (): void => session.print("Replaying it as a trial. Ctrl-C skips that.", "muted");
  using _limit = seconds > 0 ? after(Math.min(seconds * 1000, 2 ** 31 - 1), timeOut) : undefined;
  using _patience = input.isTerminal ? after(PATIENCE_MS, explain) : undefined;
  // A file that is saved outside the project has nothing to do with its root.
  const root = rootFolderOf(options.startup.folder);
  const cwd = isInside(root, path) ? root : options.startup.folder;
  const loadsModules = options.startup.preloads.length > 0 ||
    /\b(import|require|process|insert_file|eval_file)\b/.test(text);
  invocation.printer.flush();
  return await session.interruptibly(async (interrupted) => {
    const signal = AbortSignal.any([stop.signal, interrupted]);
    try {
      return { result: await run({ invocation, path, signal, isHarmless, loadsModules, cwd }) };
    } catch (error) {
      if (error instanceof EvaluatorGone) throw error;
      if (!signal.aborted) return { obstacle: { kind: "failed", reason: messageOf(error) } };
      if (signal.reason?.name !== "TimeoutError") return { obstacle: { kind: "skipped" } };
      return {
        obstacle: { kind: "failed", reason: `the trial took more than ${seconds} seconds` },
      };
    } finally {
      stop.abort();
    }
  });
}

/** The longest of a finding's timers that was due by the time that its test was recorded. */
function explainByTimer(
  { timers }: Finding,
  test: Step,
  { saved, steps }: { saved: SavedSteps; steps: Step[] },
): Pick<ExplainedFinding, "timer" | "waitsBefore"> {
  const [timer] = timers.filter(({ location, ms }) =>
    ms <= test.recordedAt! - (saved.stepOf(location)?.recordedAt ?? 0)
  ).sort((a, b) => b.ms - a.ms);
  // How often an interval has fired is a matter of timing, whatever the wait.
  if (!timer || timer.repeats) return { timer };
  const above = steps.slice(0, steps.indexOf(test));
  const tested = test.isCheckOnly ? above.findLast(({ setsLast }) => setsLast) : test;
  const comesAfter = tested && !READS_LAST.test(tested.text) &&
    steps.indexOf(tested) > steps.indexOf(saved.stepOf(timer.location)!);
  return { timer, waitsBefore: comesAfter ? tested : undefined };
}

/** Replays a saved file, and finds what will fail elsewhere. */
export async function runTrial(
  session: Session,
  path: string,
  { isHarmless }: { isHarmless: boolean },
): Promise<TrialReport> {
  const { log, mode, options } = session.runState;
  const saved = new SavedSteps(path, log);
  const [alone, inSession] = [true, false].map((standsAlone) => {
    const { startup, evaluator } = session.invocation.optionsFor(path, saved.text, { standsAlone });
    return JSON.stringify([startup.environment, startup.project, startup.preloads, evaluator.args]);
  });
  const lacks: TrialReport["lacks"] = { options: alone !== inSession };
  const { result, obstacle } = await withinLimits(session, saved, isHarmless, (trial) => {
    const cwd = sessionFolder(session, saved);
    if (cwd !== trial.cwd) lacks.folder = cwd;
    const differs = lacks.folder || lacks.options;
    return findFaults(trial, differs ? { cwd, hasSessionOptions: true } : undefined);
  });
  const steps = log.statements;
  const findings = (result?.findings ?? []).map((finding): ExplainedFinding => {
    const step = saved.stepOf(finding.location);
    if (!step) return { ...finding, suspects: [] };
    const suspects = log.leftOutBefore(step);
    return { ...finding, step, suspects, ...explainByTimer(finding, step, { saved, steps }) };
  });
  const isChecked = result && result.refusal === undefined;
  const unnamed = steps.filter((step) => !findings.some((finding) => finding.step === step));
  const unchecked = isChecked || obstacle?.kind === "skipped" ? [] : unnamed;
  // `verify` runs on the real date, so it says nothing of tomorrow.
  const unstable = isChecked && !isHarmless
    ? findUnstableValues(unnamed).filter(({ kind }) => kind === "today's date")
    : findUnstableValues(unchecked);
  const failing = findings.map(({ difference }) => difference?.offset);
  const folders = [dirname(path), Deno.cwd(), options.startup.folder];
  const report: TrialReport = {
    saved,
    isHarmless,
    findings,
    paths: findPaths(saved.text, folders).filter(({ offset }) => !failing.includes(offset)),
    obstacle: result?.refusal === undefined
      ? obstacle
      : { kind: "refused", reason: result.refusal },
    leftOut: log.leftOut.filter(({ changesState }) => changesState),
    editedModules: [...session.recorder.editedModules],
    lacks,
    unstable,
    failing: unchecked.filter(({ isFailing }) => isFailing),
  };
  // Without its program, a file that was recorded inside one may well lack something.
  return mode.kind === "program" && findings.some(({ causes }) => !causes?.length)
    ? { ...report, findings: [], paths: [], obstacle: { kind: "needsProgram" } }
    : report;
}

/** Whether a finding's value differs under all conditions, so that no condition is to blame. */
export function failsEverywhere({ causes, isSteady, step, problem }: ExplainedFinding): boolean {
  return causes?.length === 0 || isSteady || Boolean(step?.isFailing || problem?.isLate);
}

/** Whether all that differs is ids and dates, which is reason enough to loosen with no known cause. */
function differsOnlyInIds({ test, difference }: Finding): boolean {
  const lines = test?.diff?.filter(({ kind }) => kind === "saved") ?? [];
  const { expected, actual } = difference!;
  return lines.length > 0 && lines.every(({ text }) => looksUnstable(text)) &&
    changesBetween(expected, actual).every(({ kind }) => kind === "changed");
}

/** The ways in which irt can fix a finding, the better first. None may make a right test wrong. */
export function remediesFor(finding: ExplainedFinding): RemedyName[] {
  const { causes, difference, step, outcome } = finding;
  if (!step || step.isFailing || finding.needsSession) return [];
  if (failsEverywhere(finding)) return finding.waitsBefore ? ["wait"] : [];
  if (!difference) return [];
  const loosens = (causes || differsOnlyInIds(finding)) &&
    patchesFor(runsOf(difference, outcome), "loosen", false).length > 0;
  const freezes = causes?.every((cause) =>
    cause !== "noise" && cause !== "language" && !(cause === "clock" && outcome.usedSqliteClock)
  );
  const remedies: RemedyName[] = [];
  if (loosens) remedies.push("loosen");
  if (freezes) remedies.push("freeze");
  return causes?.includes("chance") ? remedies : remedies.reverse();
}

/** Every remedy that fixes something in a report. */
export function offeredRemedies({ findings, paths, saved }: TrialReport): RemedyName[] {
  const remedies = findings.flatMap(remediesFor);
  if (paths.some((use) => canLoosenPath(saved, use))) remedies.push("loosen");
  return [...new Set(remedies)];
}
