// Finds what will not replay by running the file elsewhere, and why by changing one thing at a time.
import type { Tree } from "../../../shared/value/tree.ts";
import { changesBetween } from "../../compiler/saved_forms/changes.ts";
import type { Difference } from "../../run/results.ts";
import { type Conditions, type Failure, type Outcome, runOnce, type Trial } from "./trial_run.ts";

/** Why a value changes. `noise` is randomness that `seed_random` cannot fix, such as a process's id. */
export type Cause = "chance" | "noise" | "clock" | "zone" | "language";

/** Something in the file that will not replay. */
export interface Finding extends Failure {
  /** The parts of the value that differ. */
  parts: string[];
  /** Missing if there was no finding out. */
  causes?: Cause[];
  /** Whether some part differs in the same way under all conditions. */
  isSteady: boolean;
  /** Whether it passes with the session's own options and working folder. */
  needsSession?: boolean;
  /** The run in which it failed. */
  outcome: Outcome;
}

/** What the trial has shown. */
export interface Verdict {
  findings: Finding[];
  /** What kept some of the file from being checked. */
  refusal?: string;
}

/** The causes, in the order in which they are tried. */
const TRIED: Cause[] = ["chance", "clock", "zone", "language"];
/** Another year, month, day of the week, hour, minute and second. */
const SHIFT_MS = ((400 * 24 + 7) * 60 + 17) * 60_000 + 23_457;
/** Between a sequence and its mirror image, no toss of a coin passes by luck. */
const SEEDS = [{ seed: 20 }, { seed: 20, isMirrored: true }, { seed: 17 }];
/** One on each side of the date line, and neither a whole number of hours from any other. */
const [WEST, EAST] = ["Pacific/Marquesas", "Pacific/Chatham"];

/** Conditions that all differ from this machine's. The first is the furthest from them. */
function elsewhere(): Conditions[] {
  const zones = new Date().getTimezoneOffset() > 0 ? [EAST, WEST] : [WEST, EAST];
  const isEnglish = navigator.language.startsWith("en");
  return SEEDS.map((seed, at) => ({
    ...seed,
    shiftMs: SHIFT_MS * (at + 1),
    zone: zones[at % 2],
    language: isEnglish ? "de_DE.UTF-8" : "en_US.UTF-8",
  }));
}

/** Each time that one test differed in a run. */
export function runsOf({ offset }: Difference, { differences }: Outcome): Difference[] {
  return differences.filter((each) => each.offset === offset);
}

/** The path of each part in which two values differ. That of an added item is its list's. */
function differingParts(saved: Tree | undefined, actual: Tree | undefined): string[] {
  const paths = changesBetween(saved, actual)
    .map(({ kind, path }) => kind === "changed" ? path : path.replace(/\[\d+\]$/, ""));
  return [...new Set(paths)];
}

/** What came of a place in one run. `saved` stands for a pass. */
function valueIn(failure: Failure | undefined, saved: Tree | undefined): Tree | undefined {
  if (!failure) return saved;
  const { difference, problem } = failure;
  if (!difference) return `threw ${problem?.headline}`;
  return difference.details
    ? [difference.actual ?? null, difference.details.actual]
    : difference.actual;
}

function overlaps(a: string, b: string): boolean {
  const [shorter, longer] = a.length < b.length ? [a, b] : [b, a];
  return longer.startsWith(shorter) && /^($|[.[])/.test(longer.slice(shorter.length));
}

function findingOf(failure: Failure, outcome: Outcome): Finding {
  const parts = differingParts(failure.difference?.expected, failure.difference?.actual);
  return { ...failure, parts: parts.length > 0 ? parts : [""], isSteady: false, outcome };
}

/** The parts of a finding's value that one run has changed, beside the control run. */
function changedParts(place: string, finding: Finding, control: Outcome, other: Outcome): string[] {
  const [before, after] = [control, other].map(({ failures }) =>
    valueIn(failures.get(place), finding.difference?.expected)
  );
  // Where keys come and go, as random ids do, so may any key beside them.
  return [...changesBetween(before, after)].map(({ kind, path, parent }) =>
    kind === "changed" ? path : parent
  );
}

function hasSteadyPart({ difference, parts }: Finding, changed: string[]): boolean {
  return difference?.isThrows
    ? changed.length === 0
    : parts.some((part) => !changed.some((other) => overlaps(part, other)));
}

/** Gives each finding its causes, by trying one at a time the conditions under which it failed. */
async function diagnose(
  trial: Trial,
  found: Map<string, Finding>,
  failed: Conditions,
): Promise<void> {
  const { shiftMs, zone, language, ...seed } = failed;
  const usual = { ...seed, frozenAt: Date.now() };
  const runEach = (...changes: Partial<Conditions>[]): Promise<Outcome[]> =>
    Promise.all(changes.map((change) => runOnce(trial, { ...usual, ...change })));
  const variants = [{ isMirrored: !seed.isMirrored }, { shiftMs }, { zone }, { language }];
  const [control, ...outcomes] = await runEach({}, ...variants.slice(0, 2));
  for (const outcome of [control, ...outcomes]) {
    for (const [place, failure] of outcome.failures) {
      // What fails in all of these and nowhere else does so because their clock stands still.
      const passes = [control, ...outcomes].some(({ failures }) => !failures.has(place));
      if (passes && !failure.followsRefusal && !found.has(place)) {
        found.set(place, findingOf(failure, outcome));
      }
    }
  }
  const changesOf = (place: string, finding: Finding): string[][] =>
    outcomes.map((outcome) => changedParts(place, finding, control, outcome));
  // What changes in every run may change whatever is tried.
  const isExplained = [...found].every(([place, finding]) => {
    const changes = changesOf(place, finding);
    return changes.some(({ length }) => length === 0) && !hasSteadyPart(finding, changes.flat());
  });
  if (!isExplained) outcomes.push(...await runEach(...variants.slice(2)));
  const repeats: Outcome[][] = [];
  for (const [place, finding] of found) {
    const changes = changesOf(place, finding);
    const causes = TRIED.filter((_, at) => changes[at]?.length > 0);
    const changed = [...changes.flat(), ...changedParts(place, finding, control, finding.outcome)];
    // No one thing has changed it. All of them together may have, or a rare number.
    const isUnclear = causes.length === 0 && (changed.length > 0 || control.usedRandom);
    const differs = (a: Outcome, b: Outcome): boolean =>
      changedParts(place, finding, a, b).length > 0;
    const isNoise = causes.length === TRIED.length &&
      outcomes.some((each) => differs(outcomes[0], each));
    finding.causes = isNoise ? ["noise"] : isUnclear ? undefined : causes;
    finding.isSteady = hasSteadyPart(finding, changed);
    // A race with a callback can look like any cause, so the runs that blame one must repeat.
    const at = TRIED.indexOf(finding.causes?.[0] as Cause);
    if (at < 0 || (TRIED[at] === "chance" && control.usedRandom)) continue;
    const [plain, varied] = repeats[at] ??= await runEach({}, variants[at]);
    if (differs(control, plain) || differs(outcomes[at], varied)) finding.causes = undefined;
  }
}

/** Marks the findings that come from the session's surroundings, which the file lacks. */
async function trySurroundings(
  trial: Trial,
  found: Map<string, Finding>,
  surroundings: Conditions,
): Promise<void> {
  if (![...found.values()].some(({ isSteady }) => isSteady)) return;
  const { failures } = await runOnce(trial, surroundings);
  for (const [place, finding] of found) {
    finding.needsSession = finding.isSteady && !failures.has(place);
  }
}

/**
 * Tries the file. `surroundings` are the session's, if the file will not have them elsewhere. With
 * effects allowed it runs just once, and on the real date, since it may write that date down.
 */
export async function findFaults(trial: Trial, surroundings?: Conditions): Promise<Verdict> {
  const conditions = trial.isHarmless
    ? elsewhere()
    : [{ ...surroundings, hasSessionOptions: true }];
  const runEach = (all: Conditions[]): Promise<Outcome[]> =>
    Promise.all(all.map((each) => runOnce(trial, each)));
  // A date may turn in only one of the zones, and a small random number may come up again.
  const outcomes = await runEach(conditions.slice(0, 2));
  const [{ refusal, usedRandom, movedPort }] = outcomes;
  if (usedRandom && outcomes.every(({ failures }) => failures.size === 0)) {
    outcomes.push(...await runEach(conditions.slice(2)));
  }
  const at = outcomes.findIndex(({ failures }) => failures.size > 0);
  if (at < 0) return { findings: [] };
  const outcome = outcomes[at];
  const found = new Map<string, Finding>();
  for (const [place, failure] of outcome.failures) {
    if (!failure.followsRefusal) found.set(place, findingOf(failure, outcome));
  }
  const isPartial = found.size < outcome.failures.size;
  if (found.size > 0 && trial.isHarmless) {
    try {
      await diagnose(trial, found, conditions[at]);
      if (surroundings) await trySurroundings(trial, found, surroundings);
    } catch (error) {
      if (!(error instanceof DOMException && error.name === "TimeoutError")) throw error;
    }
  }
  // A test may have read what a later step then wrote, and no trial can put that back.
  const limit = refusal ?? (movedPort && `the steps need port ${movedPort}, which a trial refuses`);
  const findings = [...found.values()].filter(({ causes }) => !limit || causes?.length !== 0);
  const isIncomplete = isPartial || findings.length < found.size;
  return { findings, refusal: isIncomplete ? outcome.refusal ?? (limit || undefined) : undefined };
}
