/** The directives that check something. */
export const TEST_DIRECTIVES: ReadonlySet<string> = new Set(["_eql", "_yaml_eql", "_throws"]);

/** The directives that the file waits for, though the user writes no `await`. */
export const AWAITED_DIRECTIVES: ReadonlySet<string> = new Set(["irt", "insert_file", "eval_file"]);

/** The directives that describe or skip the next test. */
export const TEST_MODIFIERS: ReadonlySet<string> = new Set(["desc", "skip"]);

/** The name that a statement calls, which may be written as `globalThis.name`. */
export function withoutGlobalThis(callee = ""): string {
  return callee.replace(/^globalThis\./, "");
}

/** Whether a name is taken for a directive before the code runs. `skip` is often the user's own. */
export function isSurelyDirective(name: string): boolean {
  return DIRECTIVES.has(name) && name !== "skip";
}

/** Every directive. None of them changes `_`. */
export const DIRECTIVES: ReadonlySet<string> = new Set([
  ...TEST_DIRECTIVES,
  ...AWAITED_DIRECTIVES,
  "desc",
  "skip",
  "irt_at_exit",
  "freeze_time",
  "seed_random",
  "fake_timers",
  "advance_time",
  "record_http",
]);

/** The global through which a helper module reaches the `_` of the file that has called it. */
export const CHECK_CALLER = "$irt$caller";

/** Stands for the text of a thrown object that is no error, which is saved as `_throws(Object, …)`. */
export const THROWN_DATA = "Thrown: an object";
