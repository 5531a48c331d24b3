// Finds what will not replay by running the file elsewhere, and why by changing one thing at a time.
import type { Tree } from "../../shared/value/tree.ts";
import { differingParts } from "./differing_parts.ts";
import { type Conditions, type Failure, type Outcome, runOnce, type Trial } from "./trial_run.ts";

/** Why a value changes. `noise` is chance that no seed reaches, such as a process's id. */
export type Cause = "chance" | "noise" | "clock" | "zone" | "language";

/** Something in the file that will not replay. */
export interface Finding extends Failure {
  /** The parts of the value that differ. */
  parts: string[];
  /** Missing if there was no finding out. */
  causes?: Cause[];
  /** Whether some part differs in the same way under all conditions. */
  isSteady: boolean;
  /** The run in which it failed. */
  outcome: Outcome;
}

/** What the trial has shown. */
export interface Verdict {
  findings: Finding[];
  /** What kept some of the file from being checked. */
  refusal?: string;
}

/** Another year, month, day of the week, hour and minute. */
const SHIFT_MS = ((400 * 24 + 7) * 60 + 17) * 60_000;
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

/** Gives each finding its causes, by trying one at a time the conditions under which it failed. */
async function diagnose(
  trial: Trial,
  found: Map<string, Finding>,
  failed: Conditions,
): Promise<void> {
  const { shiftMs, zone, language, ...seed } = failed;
  const usual = { ...seed, frozenAt: Date.now() };
  const changes = {
    chance: { isMirrored: !seed.isMirrored },
    clock: { shiftMs },
    zone: { zone },
    language: { language },
  };
  const [control, ...outcomes] = await Promise.all(
    [{}, ...Object.values(changes)].map((change) => runOnce(trial, { ...usual, ...change })),
  );
  for (const outcome of [control, ...outcomes]) {
    for (const [place, failure] of outcome.failures) {
      // What fails in all of these and nowhere else does so because their clock stands still.
      const passes = [control, ...outcomes].some(({ failures }) => !failures.has(place));
      if (passes && !failure.followsRefusal && !found.has(place)) {
        found.set(place, findingOf(failure, outcome));
      }
    }
  }
  for (const [place, finding] of found) {
    const saved = finding.difference?.expected;
    const changesIn = ({ failures }: Outcome): string[] =>
      differingParts(
        valueIn(control.failures.get(place), saved),
        valueIn(failures.get(place), saved),
      );
    const changed = outcomes.map(changesIn);
    const causes = (Object.keys(changes) as Cause[]).filter((_, at) => changed[at].length > 0);
    const changing = [...changed.flat(), ...changesIn(finding.outcome)];
    // No one thing has changed it. All of them together may have, or a rare number.
    const isUnclear = causes.length === 0 && (changing.length > 0 || control.drewOnChance);
    finding.causes = causes.length === outcomes.length ? ["noise"] : isUnclear ? undefined : causes;
    finding.isSteady = finding.difference?.isThrows
      ? changing.length === 0
      : finding.parts.some((part) => !changing.some((other) => overlaps(part, other)));
  }
}

/** Tries the file, whose text is given. With effects allowed it runs just once. */
export async function findFaults(trial: Trial, text: string): Promise<Verdict> {
  const conditions = elsewhere();
  const outcomes = [await runOnce(trial, conditions[0])];
  const [{ refusal, drewOnChance, failures }] = outcomes;
  if (trial.isHarmless && failures.size === 0) {
    // A small number may have come up again, and a date may turn in only one direction.
    const more = conditions.slice(1, drewOnChance ? undefined : /Date|Temporal/.test(text) ? 2 : 1);
    outcomes.push(...await Promise.all(more.map((each) => runOnce(trial, each))));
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
    await diagnose(trial, found, conditions[at]).catch((error) => {
      if (!(error instanceof DOMException && error.name === "TimeoutError")) throw error;
    });
  }
  // A test may have read what a later step then wrote, and no trial can put that back.
  const findings = [...found.values()].filter(({ causes }) => !refusal || causes?.length !== 0);
  return {
    findings,
    refusal: isPartial || findings.length < found.size ? outcome.refusal : undefined,
  };
}
