import type { ProbeEvent } from "../../shared/protocol/probes.ts";
import type { EvaluatorSettings, Startup } from "../../shared/protocol/requests.ts";
import type { Exchange } from "./effects/http_file.ts";
import type { EvaluatorOptions } from "./evaluator/evaluator_command.ts";

/** What `-t` and `FILE:LINE` ask for. */
export interface Selection {
  text?: string;
  lines?: number[];
}

/** Puts probes into modules as they load, and receives their events. */
export interface Instrumentation {
  /** The path of the module whose calls are recorded, if any are. */
  readonly module?: string;
  /** The source to compile in place of a module's, if any. */
  rewrite(path: string, source: string): string | undefined;
  onEvent(event: ProbeEvent): void;
}

/** How one file is run. It is worked out before the evaluator starts, and never changes. */
export interface RunOptions {
  readonly allowsSessions: boolean;
  /** Whether the run stops at the first failure. */
  readonly bail: boolean;
  /** Whether a skipped test, a `desc` with no test and a file with no test are failures. */
  readonly isStrict?: boolean;
  /** Whether files share a process, which is restored after each. */
  readonly isolatesModules?: boolean;
  /** Whether the file's own options ask for `--check`. */
  readonly checksTypes?: boolean;
  /** The tests that count, if not all do. */
  readonly selection?: Selection;
  readonly isDebugged: boolean;
  /** Whether every call of the user's code is printed, or only those that `trace` asks for. */
  readonly traces?: EvaluatorSettings["traces"];
  readonly countsCoverage?: boolean;
  /** The limit for a file outside its sessions; 0 for none. */
  readonly timeoutSeconds: number;
  readonly instrumentation?: Instrumentation;
  /** Whether HTTP is recorded afresh, or else the recordings to use in place of the file's. */
  readonly http?: "record" | Exchange[];
  /** How the evaluator's process is started. */
  readonly evaluator: Readonly<EvaluatorOptions>;
  /** What the evaluator loads before the file. */
  readonly startup: Readonly<Startup>;
}
