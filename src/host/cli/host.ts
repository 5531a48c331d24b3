import { dirname, fromFileUrl, join, shownPath, stateDir } from "../../shared/base/paths.ts";
import { UsageError } from "../../shared/base/errors.ts";
import { readImportMap } from "../../shared/modules/deno_config.ts";
import { foldersWithoutConfig } from "../../shared/modules/tsconfig.ts";
import { loadConfig, type LoadedConfig } from "../config/load_config.ts";
import { applySettings, type Settings } from "../../shared/settings/settings.ts";
import type { Extensions, Startup } from "../../shared/protocol/requests.ts";
import { statOf } from "../../shared/base/files.ts";
import { Printer } from "../terminal/report/printer.ts";
import { createTheme, type Theme, wantsColor } from "../terminal/report/theme.ts";
import type { Invocation } from "../run/invocation.ts";
import type { RunOptions } from "../run/run_options.ts";
import { EvaluatorClient } from "../run/evaluator/evaluator_client.ts";
import type { EvaluatorOptions } from "../run/evaluator/evaluator_command.ts";
import { startEvaluator } from "../run/evaluator/evaluator_process.ts";
import { findProjectRoot } from "../os/project_root.ts";
import { EvaluatorPool } from "../run/evaluator/evaluator_pool.ts";
import { flagSettings, hasMachineReport, type Options } from "./options.ts";
import {
  type FileOptions,
  flagsWhere,
  merged,
  optionsText,
  readOptionsLine,
  resolvedFrom,
} from "./file_options.ts";
import { environmentFolder, findProjectFile, loadFailureText, preloadsFor } from "./preloads.ts";
import { findOptionsLine } from "../run/files/options_line.ts";
import { takeLineNumbers } from "./suite/find_files.ts";
import { isAtTerminal } from "../os/standard_input.ts";
import type { Role } from "../../shared/settings/colors.ts";
import type { OptionSpec } from "./option_table.ts";

const DEFAULT_TIMEOUT_SECONDS = 300;
const NO_OPTIONS: FileOptions = { flags: {}, args: [] };

/** Whether `--recover` needs an option to open the same session again. */
function shapesSession(name: string, { inFile, decides }: OptionSpec): boolean {
  return Boolean(inFile || decides) || /prompt|^no-(rc|pager)$|^tracer$/.test(name);
}

/** One invocation of irt: its options, its config, and the evaluators that it starts. */
export class Host implements Invocation {
  name = "irt";
  appLog: Invocation["appLog"] = "plain";
  readonly instruments: Invocation["instruments"] = new Set();
  instrumentation: Invocation["instrumentation"];
  readonly printer: Printer;
  readonly evaluators = new EvaluatorPool(async (options) =>
    new EvaluatorClient(await this.launch(options))
  );
  /** Whether what evaluators and their subprocesses print must pass through the host. */
  collectsOutput = false;
  /** Starts an evaluator's process. The debugger puts its own way here. */
  launch: typeof startEvaluator = startEvaluator;
  readonly #interruption = new AbortController();
  readonly #wantsColor = wantsColor();
  /** Helper files are found from here, wherever `cd` goes later. */
  readonly #cwd = Deno.cwd();
  readonly #withoutConfig = new Map<string, string[]>();
  readonly #warned = new Set<string>();
  readonly #selectedLines: Map<string, number[] | undefined>;
  #config!: LoadedConfig;
  #projectFile: string | undefined;
  #projectSettings: string | undefined;

  private constructor(readonly options: Options) {
    this.printer = new Printer(hasMachineReport(options) ? "stderr" : "stdout");
    this.#selectedLines = takeLineNumbers(options.paths);
    const whole = (["export", "mutate"] as const).find((name) => options.flags[name]);
    if (whole && this.#selectedLines.values().some(Boolean)) {
      throw new UsageError(`--${whole} takes whole files, so leave out the line number`);
    }
    // `cd` must not change what the paths in the options mean.
    const { tsconfig } = Object.assign(options.flags, resolvedFrom(this.#cwd, options).flags);
    if (tsconfig && !statOf(tsconfig)?.isFile) {
      throw new UsageError(`There is no file ${shownPath(tsconfig)} for --tsconfig`);
    }
  }

  static async create(options: Options): Promise<Host> {
    const host = new Host(options);
    await host.reloadConfig();
    return host;
  }

  get settings(): Settings {
    return this.#config.settings;
  }

  get rcPath(): string {
    return this.#config.rcPath;
  }

  get historyPath(): string | undefined {
    return this.#config.historyPath;
  }

  get snippetPath(): string | undefined {
    const folder = this.historyPath && stateDir();
    return folder ? join(folder, "snippets.ts") : undefined;
  }

  get theme(): Theme {
    return createTheme(this.settings.color ?? this.#wantsColor, this.settings.colors);
  }

  /** Whether `irt()` and failures can open a session. */
  get allowsSessions(): boolean {
    const { flags, paths } = this.options;
    if (flags["interactive-eof"] || flags.recover || paths.length === 0) return true;
    const isUnattended = flags.batch || flags.update || flags.watch || (flags.jobs ?? 1) > 1 ||
      hasMachineReport(this.options);
    return !isUnattended && isAtTerminal() && !Deno.env.get("CI");
  }

  /** Whether irt itself may read stdin, for a session or a review. */
  get readsInput(): boolean {
    return this.allowsSessions || Boolean(this.options.flags.review);
  }

  get isUpdating(): boolean {
    return this.options.flags.update ?? false;
  }

  /** Whether a saved value may be rewritten during this run. */
  get mayUpdate(): boolean {
    return this.isUpdating || this.readsInput;
  }

  /** Watching needs each file to load its own modules, to learn which those are. */
  get sharesEvaluators(): boolean {
    const { flags } = this.options;
    return (Boolean(flags["no-isolate"]) || flags.isolate === "modules") && !flags.watch;
  }

  get isRestricted(): boolean {
    return [...this.settings.permissions, ...this.options.permissions].some((flag) =>
      flag !== "--allow-all"
    );
  }

  get inspects(): boolean {
    return !this.options.flags.noinspect;
  }

  get sessionOptions(): Omit<Options, "paths"> {
    const { flags, args, permissions } = this.options;
    return { flags: flagsWhere(flags, shapesSession), args, permissions };
  }

  get interrupted(): AbortSignal {
    return this.#interruption.signal;
  }

  /** Decides how many files run at once, and so how their evaluators are to start. */
  planFor(fileCount: number): number {
    const { jobs: most = navigator.hardwareConcurrency, report } = this.options.flags;
    const jobs = fileCount < 2 || this.readsInput ? 1 : Math.min(most, fileCount);
    this.collectsOutput = jobs > 1 || hasMachineReport(this.options) || report !== undefined;
    return jobs;
  }

  interrupt(): void {
    this.#interruption.abort();
  }

  print(text: string, role?: Role): void {
    this.printer.line(role ? this.theme.paint(role, text) : text);
  }

  warn(text: string): void {
    this.printer.line(`irt: ${text}`, "stderr");
  }

  async reloadConfig(): Promise<void> {
    const { flags } = this.options;
    this.#config = await loadConfig({ noRc: flags["no-rc"] });
    for (const warning of this.#config.warnings) this.warn(warning);
    const skipsProject = flags["no-rc"] || flags["no-project"];
    this.#projectFile = skipsProject ? undefined : findProjectFile(this.#cwd, this.rcPath);
    this.#projectSettings = undefined;
    if (this.appLog === "plain" && (this.#projectFile || flags.run)) this.appLog = "marked";
    this.#applyFlags();
  }

  #applyFlags(): void {
    const given = flagSettings(this.options.flags);
    const [mistake] = applySettings(this.settings, given, { source: "The command line" });
    if (mistake) throw new UsageError(mistake);
  }

  optionsToSave(path: string, running?: { folder: string; text: string }): string | undefined {
    const { flags, args } = this.options;
    const needed = {
      flags: flagsWhere(flags, (_, { inFile }) => inFile === "saved"),
      // A program's arguments are its own.
      args: flags.run || flags.debug ? [] : args,
    };
    const line = running && findOptionsLine(running.text);
    const own = line ? readOptionsLine(line, running.folder) : NO_OPTIONS;
    const text = optionsText(merged(needed, own), dirname(path));
    return text === optionsText(own, running?.folder ?? this.#cwd) ? undefined : text;
  }

  optionsFor(path?: string, text = "", { standsAlone = false } = {}): RunOptions {
    const folder = path ? dirname(path) : Deno.cwd();
    const line = findOptionsLine(text);
    const own = line ? readOptionsLine(line, folder) : NO_OPTIONS;
    const given = standsAlone
      ? { flags: flagsWhere(this.options.flags, (_, { inFile }) => !inFile), args: [] }
      : this.options;
    const { flags, args } = merged(own, given);
    const lines = this.#selectedLines.get(path!);
    const startup = this.#startup(folder, flags);
    if (own.flags.env && !given.flags.env) {
      startup.environmentFolder = environmentFolder(folder, own.flags.env, this.#cwd);
    }
    if (this.instrumentation) startup.probes = {};
    const evaluator = { ...this.evaluatorOptions(folder), args };
    // What a file's options have loaded must not reach a file that has others.
    if (line && this.sharesEvaluators) evaluator.group = optionsText(own, this.#cwd);
    return {
      checksTypes: own.flags.check,
      selection: flags.test || lines ? { text: flags.test, lines } : undefined,
      allowsSessions: this.allowsSessions,
      bail: flags.bail ?? false,
      isStrict: flags.strict,
      isolatesModules: flags.isolate === "modules",
      isDebugged: flags.debug !== undefined,
      traces: flags.tracer ?? (this.instruments.has("probes") && "on request"),
      countsCoverage: flags.coverage ?? this.instruments.has("counters"),
      instrumentation: this.instrumentation,
      http: flags["record-http"] && "record",
      timeoutSeconds: flags.timeout ?? DEFAULT_TIMEOUT_SECONDS,
      evaluator,
      startup,
    };
  }

  #startup(folder: string, flags = this.options.flags): Startup {
    const preloads = preloadsFor(folder, flags, {
      cwd: this.#cwd,
      config: this.#config,
      projectFile: flags["no-project"] ? undefined : this.#projectFile,
      commandLineModules: this.options.flags.require ?? [],
    });
    const { denoConfig } = findProjectRoot(folder);
    const project = {
      tsconfig: flags.tsconfig,
      importMap: denoConfig ? readImportMap(denoConfig) : undefined,
      hasDenoConfig: denoConfig !== undefined,
      // While a person may be editing, or a shared evaluator has looked already, this would not help.
      foldersWithoutConfig: this.readsInput || flags.watch || flags.run || this.sharesEvaluators
        ? undefined
        : this.#withoutConfig.getOrInsertComputed(folder, foldersWithoutConfig),
    };
    const { env: environment, sandbox } = flags, domFolder = flags.dom ? folder : undefined;
    return { project, preloads, folder: this.#cwd, environment, sandbox, domFolder };
  }

  /** The project's file and the helper that a session with no file loads. */
  get folderFiles(): string[] {
    return this.#startup(this.#cwd).preloads
      .filter(({ role }) => role === "project" || role === "helper")
      .map(({ specifier }) => fromFileUrl(specifier));
  }

  /** Goes on as if `-n` and `--no-helpers` had been given. */
  skipFolderFiles(): void {
    Object.assign(this.options.flags, { "no-project": true, "no-helpers": true });
    this.#projectFile = undefined;
    this.appLog = "plain";
  }

  applyExtensions(extensions: Extensions | undefined): void {
    const { settings, warnings = [] } = extensions ?? {};
    for (const warning of warnings) this.#warnOnce(loadFailureText(warning));
    // Each file's evaluator reports them, and that must not undo what `conf` has set since.
    if (this.#projectFile && JSON.stringify(settings) !== this.#projectSettings) {
      this.#projectSettings = JSON.stringify(settings);
      const origin = { source: shownPath(this.#projectFile), project: true };
      for (const warning of applySettings(this.settings, settings, origin)) this.#warnOnce(warning);
      this.#applyFlags();
    }
  }

  #warnOnce(text: string): void {
    if (!this.#warned.has(text)) this.warn(text);
    // Whoever edits a file and reloads it wants to hear that it is still broken.
    if (this.options.paths.length > 0) this.#warned.add(text);
  }

  /** How the evaluator for a file in this folder is started. */
  evaluatorOptions(folder: string): EvaluatorOptions {
    // Piped input belongs to the sessions, so the user's code must not be able to drain it.
    const { args, flags } = this.options;
    const isTaken = this.readsInput && (!flags.run || flags["interactive-eof"]);
    const stdin = isTaken && !Deno.stdin.isTerminal() ? "null" : "inherit";
    return {
      project: findProjectRoot(folder),
      args,
      stdin,
      output: this.collectsOutput ? "piped" : "inherit",
      permissions: [...this.settings.permissions, ...this.options.permissions],
      preloadPaths: this.#config.hasCode ? [this.rcPath] : [],
    };
  }
}
