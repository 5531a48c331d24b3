// The trial of a saved file. It returns its findings, and changes neither the log nor the file.
import { dirname } from "../../../shared/base/paths.ts";
import { messageOf } from "../../../shared/base/user_error.ts";
import type { RemedyName, Session } from "../../console/session.ts";
import { onInterrupt } from "../../os/interrupts.ts";
import { EvaluatorGone } from "../../run/evaluator/evaluator_client.ts";
import type { LeftOut, Step } from "../../run/log.ts";
import { findFaults, type Finding } from "./findings.ts";
import { findPaths, type PathUse } from "./machine_paths.ts";
import { SavedSteps } from "./saved_steps.ts";
import type { Trial } from "./trial_run.ts";

/** A finding, with what the log knows of it. */
export interface ExplainedFinding extends Finding {
  /** Missing if this session did not record it. */
  step?: Step;
  /** What ran before it, and is not in the log. */
  suspects: LeftOut[];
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
}

const LIMIT_SECONDS = 10;
/** After this long, the user is told what the wait is for. */
const PATIENCE_MS = 2000;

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
  const timers = [
    seconds > 0 && setTimeout(timeOut, Math.min(seconds * 1000, 2 ** 31 - 1)),
    input.isTerminal && setTimeout(explain, PATIENCE_MS),
  ];
  using _ctrlC = input.isTerminal
    ? onInterrupt(() => {
      invocation.printer.assumeLineStart(false);
      stop.abort();
    })
    : undefined;
  const signal = AbortSignal.any([stop.signal, invocation.interrupted]);
  // Steps that change the folder must start from where the session did.
  const cwd = /\bchdir\b/.test(text) ? options.startup.folder : undefined;
  invocation.printer.flush();
  try {
    return { result: await run({ invocation, path, signal, isHarmless, cwd }) };
  } catch (error) {
    if (error instanceof EvaluatorGone) throw error;
    if (!signal.aborted) return { obstacle: { kind: "failed", reason: messageOf(error) } };
    if (signal.reason?.name !== "TimeoutError") return { obstacle: { kind: "skipped" } };
    return { obstacle: { kind: "failed", reason: `the trial took more than ${seconds} seconds` } };
  } finally {
    for (const timer of timers) if (timer) clearTimeout(timer);
    stop.abort();
  }
}

/** Replays a saved file, and finds what will fail elsewhere. */
export async function runTrial(
  session: Session,
  path: string,
  { isHarmless }: { isHarmless: boolean },
): Promise<TrialReport> {
  const { log, mode, options } = session.runState;
  const saved = new SavedSteps(path, log);
  const { result, obstacle } = await withinLimits(
    session,
    saved,
    isHarmless,
    (trial) => findFaults(trial, saved.text),
  );
  const findings = (result?.findings ?? []).map((finding): ExplainedFinding => {
    const { location } = finding;
    const step = location?.file === path ? saved.stepAt(saved.lines.offset(location)) : undefined;
    return { ...finding, step, suspects: step ? log.leftOutBefore(step) : [] };
  });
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
  };
  // Without its program, a file that was recorded inside one may well lack something.
  return mode.kind === "program" && findings.some(({ causes }) => !causes?.length)
    ? { ...report, findings: [], paths: [], obstacle: { kind: "needsProgram" } }
    : report;
}

/** Whether a finding's value differs under all conditions, so that no condition is to blame. */
export function failsEverywhere({ causes, isSteady, suspects, step }: ExplainedFinding): boolean {
  return causes?.length === 0 || (isSteady && (suspects.length > 0 || !step));
}

/** The ways in which irt can fix a finding, the better first. */
export function remediesFor(finding: ExplainedFinding): RemedyName[] {
  const { causes, difference, step } = finding;
  if (!step || !difference || failsEverywhere(finding)) return [];
  const loosens = !difference.objection &&
    (!difference.isThrows || difference.expected === difference.actual);
  const freezes = causes?.every((cause) => cause !== "noise" && cause !== "language");
  const remedies: RemedyName[] = [];
  if (loosens) remedies.push("loosen");
  if (freezes) remedies.push("freeze");
  return causes?.includes("chance") ? remedies : remedies.reverse();
}

/** Every remedy that fixes something in a report. */
export function offeredRemedies({ findings, paths, saved }: TrialReport): RemedyName[] {
  const remedies = findings.flatMap(remediesFor);
  if (paths.some(({ call, offset }) => call && saved.stepAt(offset))) remedies.push("loosen");
  return [...new Set(remedies)];
}
