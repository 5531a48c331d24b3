// `--mutate` and `--record` put probes into a module's source as it loads. These are what they report.
import type { Tree } from "../value/tree.ts";
import { flag, type Infer, integer, listOf, optional, record, tagged, text } from "./shape.ts";

/** The global that the probes call. */
export const PROBES = "$irt$probes";

/** What the probes do in one run. */
export interface ProbeSetup {
  /** The mutant to turn on. Without one, each mutant that the code reaches is reported. */
  mutant?: number;
  /** After how many turns of its loops the code counts as endless. */
  maxLoops?: number;
}

/** `CallRecording` checks what is inside, so that other runs need not load the code for that. */
const tree = (value: unknown): value is Tree => value !== undefined;

const watchedCall = record({
  /** An export's name and any member of it; for a call on an instance, the method's name. */
  path: listOf(text),
  isNew: flag,
  isAwaited: flag,
  /** Each argument, and what it became if the call changed it. */
  args: listOf(record({ before: tree, after: optional(tree) })),
  result: optional(tree),
  /** What a method that returned nothing left of its instance. */
  instance: optional(tree),
  error: optional(record({ thrown: text, details: optional(tree) })),
});
export type WatchedCall = Infer<typeof watchedCall>;

const example = record({
  /** One call; or the call that made an instance, and then the calls on it. */
  calls: listOf(watchedCall),
  /** The branches that they took, and the kind of their outcome. */
  branches: listOf(text),
  size: integer,
});

/** Calls from a real run that could become a test. */
export type Example = Infer<typeof example>;

export const probeEvent = tagged({
  reached: record({ mutant: integer }),
  /** Sent whenever the number of loop turns has doubled. */
  loops: record({ count: integer }),
  endless: record({}),
  example,
  /** A call cannot be written down. */
  leftOut: record({ name: text, reason: text, branches: listOf(text) }),
});
export type ProbeEvent = Infer<typeof probeEvent>;
