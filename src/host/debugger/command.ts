import type { Debugger } from "./debugger.ts";

/** A command of the debugger. Help, completion and the docs derive from these. */
export interface DebugCommand {
  /** Its name, then its aliases. */
  names: readonly string[];
  /** Its arguments as help shows them. Without this, it takes none. */
  usage?: string;
  /** What it does, in one line. */
  summary: string;
  /** Whether its argument is an expression, and is coloured and completed as one. */
  takesCode?: boolean;
  /** Whether Enter on an empty line does it again. */
  repeats?: boolean;
  run(debug: Debugger, args: string): void | Promise<void>;
}
