/** What the evaluator needs to know about one top-level statement. */
export interface StatementInfo {
  start: number;
  end: number;
  /** A `value` sets `_`, unless its callee says otherwise. A `function` is hoisted. */
  kind: "value" | "function" | "other";
  isAsync?: boolean;
  /** Whether it leaves behind code that can reach any name, through `eval` or a session. */
  isDynamic?: boolean;
  /** What the statement calls, if it is one call of a plain or dotted name. */
  callee?: string;
  /** The names that go back to what they were if the statement throws. */
  declares?: string[];
  /** The names declared with `var`. */
  vars?: string[];
  /** The names that an assignment in the statement may declare. */
  assigns?: string[];
}

/** A file or a prompt entry as JavaScript. */
export interface CompiledCode {
  /** A function that takes the runtime and returns one function for each statement. */
  code: string;
  statements: StatementInfo[];
}
