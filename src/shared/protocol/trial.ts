/** The conditions of one trial run that the evaluator sets. Its zone and language are variables. */
export interface TrialSetup {
  seed: number;
  /** Whether every random bit is the opposite of the seed's. */
  isMirrored?: boolean;
  /** Where the clock stands; without this it runs. */
  frozenAt?: number;
  /** How far ahead of that the clock is. */
  shiftMs?: number;
  /** Whether the run must leave nothing behind. */
  isHarmless: boolean;
  cwd?: string;
}

/** The notices by which the evaluator tells what it has seen. A refusal's message follows its own. */
export const TRIAL_NOTICES = {
  refused: "Refused in the trial: ",
  chance: "Drew a random number in the trial",
} as const;
