// One run of a saved file, out of sight, in an evaluator of its own.
import { join } from "../../../shared/base/paths.ts";
import type { Location } from "../../../shared/protocol/events.ts";
import type { Startup } from "../../../shared/protocol/requests.ts";
import type { TrialEvent, TrialSetup } from "../../../shared/protocol/trial.ts";
import { attempt } from "../../os/file_bytes.ts";
import type { FileEvent, Problem, TestResult } from "../../terminal/report/file_events.ts";
import { FileRun } from "../../run/file_run.ts";
import type { Invocation } from "../../run/invocation.ts";
import type { RunOptions } from "../../run/run_options.ts";
import type { Difference } from "../../run/results.ts";

/** What to try, and for how long. */
export interface Trial {
  invocation: Invocation;
  path: string;
  signal: AbortSignal;
  /** Whether the code is kept from writing, from other programs and from the network. */
  isHarmless: boolean;
  cwd?: string;
}

/** What one run is to differ in. What is left out is as on this machine. */
export interface Conditions extends Omit<TrialSetup, "isHarmless" | "cwd"> {
  zone?: string;
  language?: string;
}

/** A test that did not pass, or a statement that threw. */
export interface Failure {
  location: Location | undefined;
  test?: TestResult;
  problem?: Problem;
  difference?: Difference;
  /** Whether something had been refused by then, so that the failure proves nothing. */
  followsRefusal: boolean;
}

/** How one run went. */
export interface Outcome {
  /** By place. Of a test that ran several times, the first. */
  failures: Map<string, Failure>;
  differences: Difference[];
  /** The first thing that the code was not allowed to do. */
  refusal?: string;
  usedRandom: boolean;
}

/** What Deno refuses outside the evaluator's own thread, or before any code runs. */
const REFUSED =
  /Requires \w+ access|--cached-only|--frozen|lockfile is out of date|^The evaluator /;
const READING = ["--allow-read", "--allow-env", "--allow-sys"];

/** The session's permissions, without those that could change anything. */
function harmless(flags: string[]): string[] {
  const grantsAll = flags.includes("--allow-all") || flags.includes("-A") ||
    flags.every((flag) => flag.startsWith("--deny-"));
  const kept = flags.filter((flag) => /^--(allow|deny)-(read|env|sys)\b/.test(flag));
  return ["--restrict", ...grantsAll ? READING : [], ...kept];
}

/** Whether the project's `-e` files set a variable, which one of the trial's would override. */
function isSetByProject({ environment, folder }: Startup, variable: string): boolean {
  const line = new RegExp(`^\\s*(export\\s+)?${variable}\\s*=`, "m");
  let isSet = false;
  for (const name of environment ? [".env", `.env.${environment}`] : []) {
    attempt(() => isSet ||= line.test(Deno.readTextFileSync(join(folder, name))));
  }
  return isSet;
}

/** A file's own options, changed for one run of a trial. */
function trialOptions(
  options: RunOptions,
  { isHarmless, cwd }: Trial,
  { zone, language, ...setup }: Conditions,
): RunOptions {
  const { startup, evaluator } = options;
  return {
    allowsSessions: false,
    bail: false,
    isStrict: false,
    isolatesModules: false,
    isDebugged: false,
    traces: false,
    countsCoverage: false,
    timeoutSeconds: 0,
    startup: { ...startup, trial: { ...setup, isHarmless, cwd } },
    evaluator: {
      ...evaluator,
      stdin: "null",
      output: "piped",
      permissions: isHarmless ? harmless(evaluator.permissions) : evaluator.permissions,
      env: {
        ...zone && !isSetByProject(startup, "TZ") && { TZ: zone },
        ...language && { LC_ALL: language },
      },
    },
  };
}

/** Runs the file once. Throws the signal's reason if it aborts first. */
export async function runOnce(trial: Trial, conditions: Conditions): Promise<Outcome> {
  const outcome: Outcome = { failures: new Map(), differences: [], usedRandom: false };
  const fail = (location: Location | undefined, more: Pick<Failure, "test" | "problem">): void => {
    const { headline = "" } = more.problem ?? {};
    if (trial.isHarmless && REFUSED.test(headline)) outcome.refusal ??= headline;
    const place = location ? `${location.file}:${location.line}:${location.column}` : headline;
    if (outcome.failures.has(place)) return;
    outcome.failures.set(place, { location, ...more, followsRefusal: "refusal" in outcome });
  };
  const report = (event: FileEvent): void => {
    if (event.type === "test" && (event.test.status === "diff" || event.test.status === "error")) {
      fail(event.test.location, { test: event.test, problem: event.test.problem });
    } else if (event.type === "error") {
      const { problem } = event;
      fail(problem.frames.findLast(({ file }) => file === trial.path), { problem });
    }
  };
  const onTrialEvent = (event: TrialEvent): void => {
    if (event.type === "random") outcome.usedRandom = true;
    else if (trial.isHarmless) outcome.refusal ??= event.message;
  };
  const { runs } = await new FileRun(trial.invocation, {
    path: trial.path,
    adjustOptions: (options) => trialOptions(options, trial, conditions),
    cancelled: trial.signal,
    onTrialEvent,
    sessionAtEnd: false,
    report,
    loadSessions: () => Promise.reject(new Error("A trial opens no session")),
  }).run();
  trial.signal.throwIfAborted();
  outcome.differences = runs?.differences ?? [];
  const byTest = new Map(outcome.differences.map((each) => [each.test, each]));
  for (const failure of outcome.failures.values()) failure.difference = byTest.get(failure.test!);
  return outcome;
}
