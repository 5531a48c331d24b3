/**
 * Opens irt's console inside your own program. Importing this has no side effects.
 *
 * ```ts
 * import { irt } from "irt";
 *
 * const total = 8;
 * await irt((code) => eval(code));
 * ```
 *
 * @module
 */
import {
  type ConsoleOptions,
  openBinding,
  openBindingSync,
  openConsole,
} from "./library/sessions.ts";

export type { ConsoleOptions };

/** Evaluates code where it is written. It is always `(code) => eval(code)`. */
export type Evaluate = (code: string) => unknown;

/** Opens a binding session, which reads and assigns the caller's variables. */
export interface Irt {
  /** The rest of the program goes on running. Calls made at the same time take turns. */
  (evaluate: Evaluate): Promise<void>;
  /** Blocks the thread until the session ends, so nothing can be awaited in it. */
  sync(evaluate: Evaluate): void;
}

/** Opens a binding session: `await irt((code) => eval(code))`. */
export const irt: Irt = Object.assign((evaluate: Evaluate) => openBinding(evaluate), {
  sync: openBindingSync,
});

/** Opens a console of the project's own, and resolves when the user leaves or the input ends. */
export function startConsole(options: ConsoleOptions = {}): Promise<void> {
  return openConsole(options);
}
