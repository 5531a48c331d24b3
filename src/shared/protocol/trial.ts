import { flag, type Infer, integer, record, tagged, text } from "./shape.ts";

/** The conditions of one trial run that the evaluator sets. Its zone and language are variables. */
export interface TrialSetup {
  /** Without one, the clock and the random numbers are the real ones. */
  seed?: number;
  /** Whether every random bit is the opposite of the seed's. */
  isMirrored?: boolean;
  /** Where the clock starts, to move only as timers fire. Without this it runs. */
  frozenAt?: number;
  /** How far ahead of that the clock is. */
  shiftMs?: number;
  /** The loopback ports that its servers may have. It can reach no other. */
  ports?: number[];
  /** Whether the code may load a module. If not, Node's modules are left unloaded. */
  loadsModules?: boolean;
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
  /** A statement has started a timer. */
  timer: record({ id: integer, unit: integer, offset: integer, ms: integer, repeats: flag }),
  timerEnded: record({ id: integer }),
  /** A server has another port than the one that it asked for. */
  movedServer: record({ port: integer }),
  /** SQLite read its own clock, which `freeze_time` does not stop. */
  sqliteClock: record({}),
});
export type TrialEvent = Infer<typeof trialEvent>;
