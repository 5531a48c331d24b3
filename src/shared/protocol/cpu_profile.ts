import { flag, type Infer, integer, listOf, number, optional, record, text } from "./shape.ts";

/** Where a sample was taken. Lines and columns count from 0. */
const profileFrame = record({
  functionName: text,
  scriptId: text,
  /** Between the evaluator and the host, a file of the user's is given by its path. */
  url: text,
  lineNumber: integer,
  columnNumber: integer,
  /** Whether it is irt's, Deno's or V8's own. */
  isInternal: optional(flag),
});
export type ProfileFrame = Infer<typeof profileFrame>;

/** What a `.cpuprofile` file holds. Times are in microseconds. */
export const cpuProfile = record({
  /** The tree of calls, with its root first. */
  nodes: listOf(
    record({ id: integer, children: optional(listOf(integer)), callFrame: profileFrame }),
  ),
  startTime: number,
  endTime: number,
  /** The node that was running at each sample. */
  samples: listOf(integer),
  /** The time from the sample before. */
  timeDeltas: listOf(number),
});
export type CpuProfile = Infer<typeof cpuProfile>;
