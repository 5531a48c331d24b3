import type { Position } from "../shared/base/lines.ts";
import { DEBUG_AGENT } from "../shared/code/generated_names.ts";
import type { ModuleCounts } from "../shared/code/run_counts.ts";
import type { Unit } from "../shared/protocol/requests.ts";
import type { Scope } from "./scope/scope.ts";

/** A compiled statement. One that has a value returns it in an array. */
export type StatementFunction = () => [unknown] | undefined | Promise<[unknown] | undefined>;

/** A place in the JavaScript that V8 runs. */
export type ScriptPlace = Position & { script: string };

/** Hooks for the debugger, the tracer, coverage and `--watch`. Each is unset unless in use. */
export const observers: {
  /** Counts what the project's modules run. */
  counter?: { reset(): void; add(modules: ModuleCounts[]): void; read(): ModuleCounts[] };
  /** Returns the code to run in place of a unit's. */
  rewrite?(code: string, script: string): string;
  loaded?(runtime: { unit: Unit; scope: Scope }): void;
  /** Called with each file that is about to be read, or was looked for and not found. */
  needs?(path: string): void;
  /** Calls a top-level statement. */
  call?(run: StatementFunction): ReturnType<StatementFunction>;
  /** Finds a function without the inspector, which ends the process if it is used during a stop. */
  locate?(target: unknown): ScriptPlace | undefined;
  /** Called after each top-level statement. */
  ended?(failure?: { thrown: unknown }): void;
  /** For each script that `rewrite` has changed, a map back to its original code. */
  rewritten?: ReadonlyMap<string, {
    originalOffset(offset: number): number;
    originalPosition(position: Position): Position;
  }>;
} = {};

/**
 * Stops in the debugger in place of a session, and says whether there is one. It is found as a
 * global, since a program has its own copy of the library.
 */
export function stopInDebugger(): boolean {
  const agent = Reflect.get(globalThis, DEBUG_AGENT);
  agent?.stop();
  return agent !== undefined;
}
