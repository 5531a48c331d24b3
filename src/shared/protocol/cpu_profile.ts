import { flag, integer, listOf, number, optional, record, type Shape, text } from "./shape.ts";

/** Where a sample was taken. Lines and columns count from 0. */
export interface ProfileFrame {
  functionName: string;
  scriptId: string;
  /** Between the evaluator and the host, a file of the user's is given by its path. */
  url: string;
  lineNumber: number;
  columnNumber: number;
  /** Whether it is irt's, Deno's or V8's own. */
  isInternal?: boolean;
}

/** What a `.cpuprofile` file holds. Times are in microseconds. */
export interface CpuProfile {
  /** The tree of calls, with its root first. */
  nodes: { id: number; callFrame: ProfileFrame; children?: number[] }[];
  startTime: number;
  endTime: number;
  /** The node that was running at each sample. */
  samples: number[];
  /** The time from the sample before. */
  timeDeltas: number[];
}

/** The shape of a profile that the evaluator sends. */
export const cpuProfile: Shape<CpuProfile> = record({
  nodes: listOf(record({
    id: integer,
    children: optional(listOf(integer)),
    callFrame: record({
      functionName: text,
      scriptId: text,
      url: text,
      lineNumber: integer,
      columnNumber: integer,
      isInternal: optional(flag),
    }),
  })),
  startTime: number,
  endTime: number,
  samples: listOf(integer),
  timeDeltas: listOf(number),
});
