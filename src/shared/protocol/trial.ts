import { type Infer, record, tagged, text } from "./shape.ts";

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

/** What the evaluator has seen during a trial. */
export const trialEvent = tagged({
  /** The code was denied a permission, whether or not it caught the error. */
  refused: record({ message: text }),
  /** The file's own statements drew a random number. */
  random: record({}),
});
export type TrialEvent = Infer<typeof trialEvent>;
