/** Where a trace is cut off. */
export const TRACE_LIMITS = {
  /** The calls shown for one expression or statement. */
  calls: 500,
  /** The characters shown of one value. */
  valueWidth: 80,
  /** The levels of indentation. */
  depth: 30,
} as const;
