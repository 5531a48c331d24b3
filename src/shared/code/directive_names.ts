/** The directives that check something. */
export const TEST_DIRECTIVES: ReadonlySet<string> = new Set(["_eql", "_yaml_eql", "_throws"]);

/** The directives that the file waits for, though the user writes no `await`. */
export const AWAITED_DIRECTIVES: ReadonlySet<string> = new Set(["irt", "insert_file", "eval_file"]);

/** Every directive. None of them changes `_`. */
export const DIRECTIVES: ReadonlySet<string> = new Set([
  ...TEST_DIRECTIVES,
  ...AWAITED_DIRECTIVES,
  "desc",
  "irt_at_exit",
  "freeze_time",
  "seed_random",
]);
