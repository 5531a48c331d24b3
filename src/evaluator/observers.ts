import type { Position } from "../base/lines.ts";
import type { Runtime, StatementFunction } from "./runtime.ts";

/** Where the debugger and the tracer join in. Each is unset while they are off. */
export const observers: {
  /** Gives the code to run in place of a unit's. */
  rewrite?(code: string, script: string): string;
  loaded?(runtime: Runtime): void;
  /** Calls a top-level statement. */
  call?(run: StatementFunction): ReturnType<StatementFunction>;
  /** Hears that a top-level statement is over. */
  ended?(failure?: { thrown: unknown }): void;
  /** For each frame of a stack that is being formatted, its true position if rewriting moved it. */
  relocate?(error: Error, frameCount: number): (Position | undefined)[];
} = {};
