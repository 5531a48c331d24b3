// One run of a saved file, out of sight, in an evaluator of its own.
import { orUndefined } from "../../../shared/base/errors.ts";
import { join } from "../../../shared/base/paths.ts";
import type { Location } from "../../../shared/protocol/events.ts";
import type { Startup } from "../../../shared/protocol/requests.ts";
import type { TrialEvent, TrialSetup } from "../../../shared/protocol/trial.ts";
import type { FileEvent, Problem, TestResult } from "../../terminal/report/file_events.ts";
import { FileRun } from "../../run/file_run.ts";
import type { Invocation } from "../../run/invocation.ts";
import type { RunOptions } from "../../run/run_options.ts";
import type { Sources } from "../../run/sources.ts";
import type { Difference } from "../../run/results.ts";
import { textOrEmpty } from "../../../shared/base/files.ts";
import { grantsAll } from "../../run/evaluator/permissions.ts";

/** What to try, and for how long. */
export interface Trial {
  invocation: Invocation;
  path: string;
  signal: AbortSignal;
  /** Whether the code is kept from writing, from other programs and from the network. */
  isHarmless: boolean;
  /** Whether the file may load a module. */
  loadsModules: boolean;
  /** The folder that the file will usually be run from. */
  cwd: string;
}

/** What one run is to differ in. What is left out is as on this machine. */
export interface Conditions
  extends Pick<TrialSetup, "seed" | "isMirrored" | "frozenAt" | "shiftMs" | "cwd"> {
  zone?: string;
  language?: string;
  /** Whether the file gets the session's options, beside those that it carries. */
  hasSessionOptions?: boolean;
}

/** A timer that has yet to fire, and the statement that started it. */
export interface PendingTimer {
  location: Location;
  ms: number;
  repeats: boolean;
}

/** A test that did not pass, or a statement that threw. */
export interface Failure {
  location: Location | undefined;
  test?: TestResult;
  problem?: Problem;
  difference?: Difference;
  /** Whether something had been refused by then, so that the failure proves nothing. */
  followsRefusal: boolean;
  timers: PendingTimer[];
}

/** How one run went. */
export interface Outcome {
  /** By place. Of a test that ran several times, the first. */
  failures: Map<string, Failure>;
  differences: Difference[];
  /** What the code was not allowed to do. */
  refusal?: string;
  /** A fixed port that a server asked for, and did not get. */
  movedPort?: number;
  /** Whether a server could not start, since its port was taken. */
  foundPortInUse?: boolean;
  usedRandom: boolean;
  usedSqliteClock?: boolean;
}

/** What Deno refuses outside the evaluator's own thread, or before any code runs. */
export const REFUSED =
  /Requires \w+ access|--cached-only|--frozen|lockfile is out of date|^The evaluator /;
const READING = ["--allow-read", "--allow-env", "--allow-sys"];

const PORT_COUNT = 8;
const NET_REFUSAL = "Requires net access";
/** Code that was refused a connection may retry for ever, so a run then has this long for each test. */
const GRACE_AFTER_REFUSAL_MS = 1000;

/** Some ports that nothing listens on, if the session may use the network. */
export function freePorts(flags: string[]): number[] {
  const has = (prefix: string): boolean => flags.some((flag) => flag.startsWith(prefix));
  if (!(grantsAll(flags) || has("--allow-net")) || has("--deny-net")) return [];
  const listeners = Array.from(
    { length: PORT_COUNT },
    () => orUndefined(() => Deno.listen({ hostname: "127.0.0.1", port: 0 })),
  ).filter((each) => each !== undefined);
  for (const listener of listeners) listener.close();
  return listeners.map(({ addr }) => addr.port);
}

/** The session's permissions, without those that could change anything. */
function harmless(flags: string[], ports: number[]): string[] {
  const kept = flags.filter((flag) => /^--(allow|deny)-(read|env|sys)\b/.test(flag));
  const addresses = ports.flatMap((port) => [`127.0.0.1:${port}`, `localhost:${port}`]);
  const net = ports.length > 0 ? [`--allow-net=${addresses}`] : [];
  return ["--restrict", ...grantsAll(flags) ? READING : [], ...kept, ...net];
}

/** Whether the project's `-e` files set a variable, which one of the trial's would override. */
function isSetByProject(startup: Startup, variable: string): boolean {
  const { environment, environmentFolder: folder = startup.folder } = startup;
  const line = new RegExp(`^\\s*(export\\s+)?${variable}\\s*=`, "m");
  return (environment ? [".env", `.env.${environment}`] : [])
    .some((name) => line.test(textOrEmpty(join(folder, name))));
}

/** A file's own options, changed for one run of a trial. By default that is a harmless one. */
export function trialOptions(
  { startup, evaluator }: RunOptions,
  { zone, language, hasSessionOptions: _, ...setup }: Conditions,
  trial: Partial<Trial> & { ports?: number[]; timeoutSeconds?: number } = {},
): RunOptions {
  const { isHarmless = true, loadsModules = true, cwd = Deno.cwd(), timeoutSeconds = 0 } = trial;
  const { ports = isHarmless ? freePorts(evaluator.permissions) : [] } = trial;
  return {
    allowsSessions: false,
    bail: false,
    isDebugged: false,
    timeoutSeconds,
    startup: { ...startup, trial: { cwd, ...setup, isHarmless, loadsModules, ports } },
    evaluator: {
      ...evaluator,
      stdin: "null",
      output: "piped",
      permissions: isHarmless ? harmless(evaluator.permissions, ports) : evaluator.permissions,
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
  const timers = new Map<number, PendingTimer>();
  const early = new AbortController();
  let grace: ReturnType<typeof setTimeout> | undefined;
  const renewGrace = (): void => {
    clearTimeout(grace);
    if (!outcome.refusal?.includes(NET_REFUSAL)) return;
    grace = setTimeout(() => early.abort(), GRACE_AFTER_REFUSAL_MS);
  };
  const fail = (location: Location | undefined, more: Pick<Failure, "test" | "problem">): void => {
    const { headline = "" } = more.problem ?? {};
    if (trial.isHarmless && REFUSED.test(headline)) outcome.refusal ??= headline;
    outcome.foundPortInUse ||= /AddrInUse|EADDRINUSE/.test(headline);
    // The rest of the file would reach whatever has that port.
    if (outcome.foundPortInUse && !trial.isHarmless) early.abort();
    const place = location ? `${location.file}:${location.line}:${location.column}` : headline;
    if (outcome.failures.has(place)) return;
    const followsRefusal = "refusal" in outcome;
    const pending = [...timers.values()];
    outcome.failures.set(place, { location, ...more, followsRefusal, timers: pending });
  };
  const report = (event: FileEvent): void => {
    if (event.type === "test") renewGrace();
    if (event.type === "test" && (event.test.status === "diff" || event.test.status === "error")) {
      fail(event.test.location, { test: event.test, problem: event.test.problem });
    } else if (event.type === "error") {
      const { problem } = event;
      fail(problem.frames.findLast(({ file }) => file === trial.path), { problem });
    }
  };
  const onTrialEvent = (event: TrialEvent, sources: Sources): void => {
    switch (event.type) {
      case "random":
        return void (outcome.usedRandom = true);
      case "sqliteClock":
        return void (outcome.usedSqliteClock = true);
      case "movedServer":
        return void (outcome.movedPort ??= event.port);
      case "timer":
        return void timers.set(event.id, { ...event, location: sources.locate(event) });
      case "timerEnded":
        return void timers.delete(event.id);
      case "refused":
        // Packages probe the system as they load, so the refusal nearest to a failure is its cause.
        if (!trial.isHarmless || outcome.failures.size > 0 && outcome.refusal) return;
        if (outcome.refusal?.includes(NET_REFUSAL)) return;
        outcome.refusal = event.message;
        return renewGrace();
    }
  };
  const { runs } = await new FileRun(trial.invocation, {
    path: trial.path,
    adjustOptions: (options) => trialOptions(options, conditions, trial),
    standsAlone: !conditions.hasSessionOptions,
    cancelled: AbortSignal.any([trial.signal, early.signal]),
    onTrialEvent,
    report,
  }).run();
  clearTimeout(grace);
  trial.signal.throwIfAborted();
  if (early.signal.aborted && trial.isHarmless) fail(undefined, {});
  outcome.differences = runs?.differences ?? [];
  const byTest = new Map(outcome.differences.map((each) => [each.test, each]));
  for (const failure of outcome.failures.values()) failure.difference = byTest.get(failure.test!);
  return outcome;
}
