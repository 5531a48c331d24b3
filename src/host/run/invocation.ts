import type { Settings } from "../../shared/settings/settings.ts";
import type { Extensions } from "../../shared/protocol/requests.ts";
import type { Printer } from "../terminal/report/printer.ts";
import type { Theme } from "../terminal/report/theme.ts";
import type { Instrumentation, RunOptions } from "./run_options.ts";
import type { Role } from "../../shared/settings/colors.ts";
import type { EvaluatorPool } from "./evaluator/evaluator_pool.ts";

/** What every file of one invocation of irt shares. */
export interface Invocation {
  readonly settings: Settings;
  /** Follows the settings as they change. */
  readonly theme: Theme;
  readonly printer: Printer;
  readonly rcPath: string;
  /** Where the snippet's history is kept, if anywhere. */
  readonly snippetPath: string | undefined;
  /** The console's name, for `%N` in a prompt. */
  readonly name: string;
  /** Whether the user's code runs with less than every permission, and so is not trusted. */
  readonly isRestricted: boolean;
  /** Whether results are inspected, or printed as strings. */
  readonly inspects: boolean;
  /** How the project's own console output is shown: like any other, in its own colour, or not. */
  appLog: "plain" | "marked" | "off";
  /** What commands have asked later evaluators to add to the code that they load. */
  readonly instruments: Set<"counters" | "probes">;
  /** The part of the command line that `--recover` needs to open the same session again. */
  readonly sessionOptions: { permissions: string[] };
  /** Set once calls are being recorded. */
  instrumentation: Instrumentation | undefined;
  /** Aborted when the whole run is to end. */
  readonly interrupted: AbortSignal;
  /** Reads the config files again. */
  reloadConfig(): Promise<void>;
  /**
   * The options for a file with this text, or for a session with no file. A file that stands alone
   * gets from the command line nothing that it could carry itself.
   */
  optionsFor(path?: string, text?: string, how?: { standsAlone?: boolean }): RunOptions;
  /** The options that a file must carry when saved at a path, unless its own line will do. */
  optionsToSave(path: string, running?: { folder: string; text: string }): string | undefined;
  /** Applies the project's settings, and warns of what failed to load. */
  applyExtensions(extensions: Extensions | undefined): void;
  readonly evaluators: EvaluatorPool;
  /** Prints whole lines in a role's colour. The text must already be safe for a terminal. */
  print(text: string, role?: Role): void;
}
