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
  /** For a directive that is called with plain data: the data as JSON. It has no compiled function. */
  args?: string;
  /** The names that go back to what they were if the statement throws. */
  declares?: string[];
  /** The names that an import, a class or an enum binds, which `undo` takes back. */
  binds?: string[];
  /** The names declared with `var`. */
  vars?: string[];
  /** The names that an assignment in the statement may declare. */
  assigns?: string[];
  callsEval?: boolean;
  /** Set if it waits for an event, as `once(server, "listening")` does: the names that it uses. */
  awaitsEvent?: string[];
  /** Set if it asks a server for its address, which one with a host name has only after a callback. */
  readsAddress?: boolean;
  isImport?: boolean;
  /** The tests inside it, in the order of the source. */
  tests?: InnerTest[];
}

/** A test that is not a whole top-level statement, and so may run many times or never. */
export interface InnerTest {
  /** Missing if it turned out to call a local function of the same name. */
  offset?: number;
  /** Tells the function that holds it from the statement's other functions. */
  owner: number;
  callee: string;
  description?: string;
}

/** A file or a prompt entry as JavaScript. */
export interface CompiledCode {
  /** A function that takes the runtime and returns each statement's function. */
  code: string;
  statements: StatementInfo[];
}

/** The probes that trace one function. */
export interface Probe {
  name: string;
  start: number;
  end: number;
  /** The names that its parameters bind. */
  params: string[];
  /** Whether its body is an expression, which can report a result but not a throw. */
  isConcise: boolean;
  isAsync: boolean;
  isGenerator: boolean;
  /** Where its entry is reported. */
  entry: number;
  /** The code to insert for its results, throws and catches. */
  exits: { offset: number; text: string }[];
}

/** Where a trace is cut off. */
export const TRACE_LIMITS = {
  /** The calls shown for one expression or statement. */
  calls: 500,
  /** The characters shown of one value. */
  valueWidth: 80,
  /** The levels of indentation. */
  depth: 30,
} as const;
