import type { Tsconfigs } from "../../shared/modules/tsconfig.ts";
import type { Settings } from "../../shared/settings/settings.ts";
import type { EvaluatorSettings, Extensions, Startup } from "../../shared/protocol/requests.ts";
import type { Printer } from "../terminal/report/printer.ts";
import type { Theme } from "../terminal/report/theme.ts";
import type { EvaluatorClient } from "./evaluator/evaluator_client.ts";
import type { EvaluatorOptions } from "./evaluator/evaluator_command.ts";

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
  /** Whether a session can open. */
  readonly sessions: boolean;
  readonly bail: boolean;
  /** Whether a skipped test, a `desc` with no test and a file with no test are failures. */
  readonly isStrict: boolean;
  /** Whether the user's code runs with less than every permission, and so is not trusted. */
  readonly isRestricted: boolean;
  /** Whether results are inspected, or printed as strings. */
  readonly inspects: boolean;
  /** Whether files share a process, which is put back as it was after each. */
  readonly isolatesModules: boolean;
  readonly isDebugged: boolean;
  /** Whether every call of the user's code is printed, or only those that `trace` asks for. */
  traces: EvaluatorSettings["traces"];
  /** The limit for a file outside its sessions; 0 for none. */
  readonly timeoutSeconds: number;
  /** How the project's own console output is shown: like any other, in its own colour, or not. */
  appLog: "plain" | "marked" | "off";
  /** Aborted when the whole run is to end. */
  readonly interrupted: AbortSignal;
  /** Finds the `tsconfig.json` of a file, as it is on disk now. */
  readonly tsconfigs: Tsconfigs;
  /** Reads the config files again. */
  reloadConfig(): Promise<void>;
  /** What to load before a file in this folder. */
  startup(folder: string): Startup;
  /** Takes the project's settings, and warns of what failed to load. Throws if nothing may run. */
  adopt(extensions: Extensions | undefined): void;
  /** How an evaluator for a file in this folder is started. */
  evaluatorOptions(folder: string): EvaluatorOptions;
  /** An evaluator for a file in this folder. */
  acquireEvaluator(folder: string): Promise<EvaluatorClient>;
  /** Takes back an evaluator that a file has finished with. */
  releaseEvaluator(client: EvaluatorClient, isReusable?: boolean): Promise<void>;
}
