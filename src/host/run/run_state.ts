import { dirname, join } from "../../shared/base/paths.ts";
import { dialectOf } from "../../shared/modules/dialect.ts";
import { UsageError, UserError } from "../../shared/base/errors.ts";
import { Tsconfigs } from "../../shared/modules/tsconfig.ts";
import type { EventOf, Question, Site } from "../../shared/protocol/events.ts";
import type {
  EvaluatorSettings,
  Extensions,
  Reply,
  Requests,
} from "../../shared/protocol/requests.ts";
import type { TrialEvent } from "../../shared/protocol/trial.ts";
import type { FileEvent } from "../terminal/report/file_events.ts";
import { EditedFiles } from "./files/edited_file.ts";
import type { RunEffects } from "./effects/run_effects.ts";
import type { Invocation } from "./invocation.ts";
import type {
  EvaluatorClient,
  EvaluatorListener,
  UnaskedEvent,
} from "./evaluator/evaluator_client.ts";
import { answerQuestion } from "./questions.ts";
import { Results, type TestRuns } from "./results.ts";
import type { RunOptions } from "./run_options.ts";
import type { ScriptFile } from "./files/script_file.ts";
import { type Source, Sources } from "./sources.ts";
import { checksAtLine, type TestPlace } from "./test_names.ts";
import { Log, type ReadonlyLog } from "./log.ts";

/** The code has stopped and waits for the host. */
export type Pause = EventOf<"pause">;

/** What follows a file whose run was cut short from a session. */
export type LeaveRequest =
  | { kind: "abort" }
  | { kind: "run"; path: string | undefined; reloadConfig: boolean; sessionAtEnd: boolean };

/** What is being run. A program that uses the library has no path. */
export type RunMode =
  | { kind: "scratch" }
  | { kind: "file"; path: string }
  | { kind: "program"; path?: string };

/** Who has the prompt. A person is only trying things, whereas a pipe is run for its verdict. */
export type PromptUser = "person" | "pipe" | undefined;

/** How a run reaches the code that started it. */
export interface RunHooks {
  report(event: FileEvent): void;
  /** Handles a pause, and returns whether the file is to stop. */
  onPause?(pause: Pause): Promise<boolean>;
  /** Called with each file that the evaluator reads or looks for. */
  onFileNeeded?(path: string): void;
  onTrialEvent?(event: TrialEvent, sources: Sources): void;
  /** How the tests of earlier files went. They may share an inserted file with this one. */
  earlierRuns?(): TestRuns[];
}

/** One run of a file or a program: its evaluator, its sources, its results and its log. */
export class RunState implements EvaluatorListener {
  readonly sources: Sources;
  readonly files = new EditedFiles(() => this.invocation.isRestricted);
  readonly results: Results;
  readonly #log = new Log();
  readonly #pauses: Pause[] = [];
  /** One for each request that waits. The debugger makes its own while the program's is open. */
  readonly #wakers = new Set<() => void>();
  #options: RunOptions;
  #client: EvaluatorClient | undefined;
  #extensions: Extensions | undefined;
  #main: Source | undefined;
  #effects: RunEffects | undefined;
  #mainIndex = 0;
  #position: Site | undefined;
  #promptUser: PromptUser;
  #leaveRequest: LeaveRequest | undefined;
  #skipsStops = false;
  #selectedOffsets: Set<number> | undefined;
  #attention: AbortController | undefined;

  constructor(
    readonly invocation: Invocation,
    readonly mode: RunMode,
    options: RunOptions,
    private readonly hooks: RunHooks,
  ) {
    this.#options = options;
    this.sources = new Sources(options.isDebugged, () => {
      const tsconfigs = new Tsconfigs(this.#options.startup.project.tsconfig);
      return dialectOf(tsconfigs.governing(this.path ?? join(this.folder, "session.irt")));
    });
    this.results = new Results(this.sources, this.files, hooks, this.#isSelected.bind(this));
  }

  get options(): RunOptions {
    return this.#options;
  }

  get client(): EvaluatorClient {
    return this.#client!;
  }

  get log(): ReadonlyLog {
    return this.#log;
  }

  /** The path of the running `.irt` file. */
  get path(): string | undefined {
    return this.mode.kind === "file" ? this.mode.path : undefined;
  }

  /** The folder that paths at the prompt are relative to. */
  get folder(): string {
    return this.path ? dirname(this.path) : Deno.cwd();
  }

  /** The running file, once it has compiled. */
  get main(): Source | undefined {
    return this.#main;
  }

  /** The index of the statement that the running file itself has reached. */
  get mainIndex(): number {
    return this.#mainIndex;
  }

  /** The statement that a file last began. */
  get position(): Site | undefined {
    return this.#position;
  }

  /** What the config files and plugins have added. */
  get extensions(): Extensions | undefined {
    return this.#extensions;
  }

  /** Set once the run has used `run_program` or `record_http`. */
  get effects(): RunEffects | undefined {
    return this.#effects;
  }

  get promptUser(): PromptUser {
    return this.#promptUser;
  }

  get leaveRequest(): LeaveRequest | undefined {
    return this.#leaveRequest;
  }

  /** The log with its methods for changing steps. Only the recorder calls this. */
  editableLog(): Log {
    return this.#log;
  }

  /** Compiles the file that is to run. Throws a `SyntaxProblem` if it does not parse. */
  async load(file: ScriptFile): Promise<void> {
    this.files.add(file);
    // `save_as` copies the recordings, even before the file has made a request.
    if (this.#options.allowsSessions && file.text.includes("record_http")) {
      await this.loadEffects();
    }
    this.#main = await this.sources.add(file.text, { path: this.path! }, { mayCache: true });
  }

  /** Hands the prompt to someone, or takes it away, until the result is disposed of. */
  withPromptUser(user: PromptUser): Disposable {
    const before = this.#promptUser;
    this.#promptUser = user;
    return { [Symbol.dispose]: () => this.#promptUser = before };
  }

  /** Ends the run once its sessions have closed. */
  leave(request: LeaveRequest): void {
    this.#leaveRequest = request;
  }

  /** Makes `irt()` and `irt(binding)` do nothing from now on. */
  skipStops(): Promise<void> {
    this.#skipsStops = true;
    return this.sendSettings();
  }

  /** Tells the evaluator of settings that have changed. */
  sendSettings(): Promise<void> {
    return this.request("configure", { settings: this.evaluatorSettings });
  }

  /** Takes an evaluator, in place of any that has gone. */
  attach(client: EvaluatorClient): void {
    this.#pauses.length = 0;
    this.#effects?.reset();
    this.#client = client;
    client.listener = this;
  }

  /** Gives the evaluator a fresh scope, with the exports of the helper files in it. */
  async open(): Promise<void> {
    const { startup } = this.#options;
    const hidesTerminal = this.mode.kind !== "program";
    const settings = this.evaluatorSettings;
    await this.applyExtensions(await this.request("open", { settings, startup, hidesTerminal }));
  }

  /** Runs the exit hooks and ends the evaluator, which frees its ports and locks. */
  async stopEvaluator(): Promise<void> {
    if (!this.client.gone) await this.request("close", {});
    this.client.listener = undefined;
    await this.client.quit();
  }

  /** Replaces the evaluator, so that every module loads again. The log stays. */
  async restartEvaluator(): Promise<void> {
    await this.stopEvaluator();
    // The config may have been read again, and a scratch session may have moved.
    this.#options = this.invocation.optionsFor(this.path, this.#main?.text);
    this.attach(await this.invocation.evaluators.acquire(this.#options.evaluator));
    await this.open();
  }

  /** Takes up what the config files and plugins have added. Throws if nothing may run. */
  async applyExtensions(extensions: Extensions | undefined): Promise<void> {
    const { trial, sandbox } = this.#options.startup;
    this.#extensions = extensions;
    if (!trial) this.invocation.applyExtensions(extensions);
    if (sandbox && !trial?.isHarmless && extensions?.sandbox !== "open") {
      throw extensions?.sandbox
        ? new UserError("The sandbox could not be opened, so nothing was run")
        : new UsageError("--sandbox needs a sandbox() setting in the project's .irtrc.ts");
    }
    if (extensions?.settings) await this.sendSettings();
  }

  get evaluatorSettings(): EvaluatorSettings {
    const { allowsSessions, traces, countsCoverage, isolatesModules } = this.#options;
    const { appLog, settings: { backTraceLimit, nonSettingCommands } } = this.invocation;
    return {
      allowsSessions,
      skipsStops: this.#skipsStops,
      reportsFiles: this.hooks.onFileNeeded !== undefined,
      traces,
      countsCoverage,
      isolatesModules,
      marksAppLog: appLog !== "plain",
      backTraceLimit,
      nonSettingCommands,
    };
  }

  /** Makes a request, and handles every pause that comes before its reply. */
  async request<T extends keyof Requests>(name: T, params: Requests[T]): Promise<Reply<T>> {
    await this.handlePauses();
    const reply = this.client.request(name, params);
    let isSettled = false;
    const settle = (): void => {
      isSettled = true;
      wake?.();
    };
    let wake: (() => void) | undefined;
    reply.then(settle, settle);
    while (!isSettled) {
      if (this.#pauses.length === 0) {
        await new Promise<void>((resolve) => this.#wakers.add(wake = resolve));
        this.#wakers.delete(wake!);
      }
      await this.handlePauses();
    }
    return reply;
  }

  /** A signal that aborts when there is a pause to handle, or the evaluator has gone. */
  needsAttention(): AbortSignal {
    const controller = this.#attention = new AbortController();
    if (this.#pauses.length > 0 || this.client.gone) controller.abort();
    return controller.signal;
  }

  async handlePauses(): Promise<void> {
    for (let pause; (pause = this.#pauses.shift());) {
      const { client } = this;
      // A replay passes every stop.
      const isSkipped = this.results.mode === "replaying";
      client.resume(pause, !isSkipped && (await this.hooks.onPause?.(pause) ?? false));
    }
  }

  onEvent(event: UnaskedEvent): void {
    const { results, sources } = this;
    switch (event.type) {
      case "at":
        this.#reach(event);
        this.#position = event;
        return;
      case "output":
        return this.#print(event);
      case "needs":
        return this.hooks.onFileNeeded?.(event.path);
      case "probe":
        return this.#options.instrumentation?.onEvent(event.seen);
      case "trial":
        return this.hooks.onTrialEvent?.(event.seen, sources);
      case "notice":
        return results.emit({
          type: "notice",
          text: event.text,
          location: event.site && sources.locate(event.site),
        });
      case "test":
        results.addTest(event, this.#promptUser !== "person", !this.#options.isStrict);
        return this.#promptUser ? undefined : this.#reach(event.site);
      case "cutOff":
        return results.mode === "reporting" ? results.ledger.noteCut(event) : undefined;
      case "unusedDescOrSkip":
        if (!this.#options.isStrict || this.#options.selection) return;
        if (!sources.get(event.site.unit).path) return;
        return results.addError({
          headline: `This ${event.directive} has no test, which --strict does not allow`,
          frames: [sources.locate(event.site)],
        });
      case "error":
        return results.addError(
          { ...sources.problem(event.error), isLate: event.late },
          !this.#promptUser,
        );
      case "pause":
        if (!this.#options.allowsSessions && event.reason !== "diff" && event.reason !== "error") {
          throw new Error("it asks for a session where none can open");
        }
        if (event.statement && !this.#promptUser) this.#reach(event.statement);
        this.#pauses.push(event);
        return this.#wake();
    }
  }

  #isSelected(name: string, { source, offset }: TestPlace): boolean {
    const { selection } = this.#options;
    if (!selection || this.#promptUser || !source.path) return true;
    const { text = "", lines } = selection, main = this.#main!;
    if (!name.toLowerCase().includes(text.toLowerCase())) return false;
    if (!lines) return true;
    this.#selectedOffsets ??= new Set(lines.flatMap((line) => checksAtLine(main, line)));
    // A test in a function or an inserted file also goes with the statement that runs it.
    return source === main && this.#selectedOffsets.has(offset) ||
      this.#selectedOffsets.has(main.compiled.statements[this.#mainIndex].start);
  }

  #print(output: EventOf<"output">): void {
    const { appLog, theme } = this.invocation;
    if (output.fromApp && appLog === "off") return;
    const needsMarker = output.fromApp && this.#promptUser && !theme.enabled;
    this.results.emit(
      needsMarker ? { ...output, text: output.text.replace(/^(?=.*\n)/gm, "[app] ") } : output,
    );
  }

  #reach({ unit, offset }: Site): void {
    const source = this.sources.get(unit);
    // A file that is inserted from the prompt is in the log as the step that inserts it.
    if (!source.path || this.#promptUser || this.results.mode !== "reporting") return;
    this.#log.reach(source, offset);
    if (source === this.#main) this.#mainIndex = Math.max(this.#mainIndex, source.indexAt(offset));
  }

  onQuestion(question: Question): unknown {
    this.invocation.printer.flush();
    switch (question.type) {
      case "startProgram":
      case "pollProgram":
      case "useRecordings":
      case "findRecording":
      case "addRecording":
        return this.loadEffects().then((effects) => effects.answer(question));
    }
    return answerQuestion(question, this.sources, this.#options.instrumentation);
  }

  async loadEffects(): Promise<RunEffects> {
    const { RunEffects } = await import("./effects/run_effects.ts");
    return this.#effects ??= new RunEffects(this);
  }

  onInvalidMessage(reason: string): void {
    const headline = `A message from the evaluator was ignored: ${reason}`;
    this.results.addError({ headline, frames: [] });
  }

  onGone(): void {
    this.#effects?.reset();
    this.#wake();
  }

  #wake(): void {
    this.#attention?.abort();
    for (const wake of this.#wakers) wake();
  }
}
