// What the evaluator sends. The user's code can forge any of it, so each message has a shape that
// the host checks, and none of them gets the code more than its permissions allow.
import { moduleCounts } from "../code/run_counts.ts";
import { httpQuestions } from "./http.ts";
import { moduleSource } from "./modules.ts";
import { probeEvent } from "./probes.ts";
import { programQuestions } from "./programs.ts";
import {
  anything,
  flag,
  type Infer,
  integer,
  listOf,
  oneOf,
  optional,
  record,
  tagged,
  text,
} from "./shape.ts";
import { trialEvent } from "./trial.ts";

/** A place in compiled code's source: a unit, and an offset in its text. */
export const site = record({ unit: integer, offset: integer });
export type Site = Infer<typeof site>;

/** A place in a file. Both numbers start at 1. */
export const location = record({ file: text, line: integer, column: integer });
export type Location = Infer<typeof location>;

const frame = record({ name: optional(text), file: text, line: integer, column: integer });
export type Frame = Infer<typeof frame>;

/** Something thrown. The headline reads `Name: message`. */
export const errorReport = record({
  headline: text,
  frames: listOf(frame),
  /** Its cause and its own fields. */
  detail: optional(text),
  /** The statement that threw it. */
  site: optional(site),
});
export type ErrorReport = Infer<typeof errorReport>;

const placeInUnit = record({ unit: integer, line: integer, column: integer });

const events = {
  ready: record({}),
  /** A statement is about to run; if nothing more comes, this is where the file hung or died. */
  at: site,
  output: record({ stream: oneOf("stdout", "stderr"), text, fromApp: optional(flag) }),
  /** A change at this path could alter the result. */
  needs: record({ path: text }),
  notice: record({ text, site: optional(site) }),
  /** What a script of `run_program` has run, sent as it exits. */
  counts: record({ modules: listOf(moduleCounts) }),
  probe: record({ seen: probeEvent }),
  trial: record({ seen: trialEvent }),
  test: record({
    status: oneOf("ok", "diff", "error", "skipped"),
    /** What `skip` was given. */
    reason: optional(text),
    site,
    description: optional(text),
    /** Trees, for a diff. An empty `_eql()` has no `expected`. */
    expected: anything,
    actual: anything,
    /** Set for `_throws`, whose trees are the two headlines; false if nothing was thrown. */
    threw: optional(flag),
    /** The globals that the file has hidden, which a rewritten value must not use. */
    shadowed: optional(listOf(text)),
    error: optional(errorReport),
  }),
  /** An error, or else the end of the file, has kept some of a statement's tests from running. */
  cutOff: record({ site, owner: integer, spans: listOf(integer), error: optional(errorReport) }),
  /** A `desc` or a `skip` was followed by another, or by the end of the file. */
  unusedDescOrSkip: record({ directive: oneOf("desc", "skip"), site }),
  /** An error that no test accounts for. A late one came from a timer or a promise. */
  error: record({ error: errorReport, late: optional(flag) }),
  /** The code has stopped, and waits for `resume`. */
  pause: record({
    id: integer,
    reason: oneOf("irt", "diff", "error", "binding"),
    /** Whether synchronous code has stopped, so that only the answer pipe is being read. */
    sync: flag,
    scope: integer,
    /** The top-level statement that the file has reached. */
    statement: optional(site),
    /** The call that has stopped the code, and its callers. */
    frames: optional(listOf(frame)),
  }),
  reply: record({ id: integer, value: anything, failure: optional(errorReport) }),
  /** The evaluator is blocked until the host answers. */
  ask: record({
    id: integer,
    question: tagged({
      interrupted: record({}),
      printed: record({}),
      positions: record({ places: listOf(placeInUnit) }),
      compileFile: record({ path: text, source: text }),
      compileModule: moduleSource,
      planProbes: record({ code: text }),
      parseYaml: record({ source: text }),
      ...programQuestions,
      ...httpQuestions,
    }),
  }),
};

/** Any message from the evaluator. */
export const event = tagged(events);
export type Event = Infer<typeof event>;

/** One kind of message. */
export type EventOf<T extends Event["type"]> = Extract<Event, { type: T }>;

/** What the evaluator may ask of the host. */
export type Question = EventOf<"ask">["question"];
