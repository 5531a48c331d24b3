import { dirname, join } from "../../shared/base/paths.ts";
import { dialectOf } from "../../shared/modules/dialect.ts";
import type { EventOf, Question, Site } from "../../shared/protocol/events.ts";
import type {
  EvaluatorSettings,
  Extensions,
  Reply,
  Requests,
} from "../../shared/protocol/requests.ts";
import type { FileEvent } from "../terminal/report/file_events.ts";
import { EditedFiles } from "./edited_file.ts";
import type { Invocation } from "./invocation.ts";
import type { EvaluatorClient, EvaluatorListener, News } from "./evaluator/evaluator_client.ts";
import { answerQuestion } from "./questions.ts";
import { Results } from "./results.ts";
import { type Source, Sources } from "./sources.ts";
import { Log } from "./log.ts";

/** The code has stopped and waits for the host. */
export type Pause = EventOf<"pause">;

/** What follows a file whose run was cut short from a session. */
export type LeaveRequest =
  | { kind: "abort" }
  | { kind: "run"; path: string | undefined; reloadConfig: boolean; sessionAtEnd: boolean };

/** One run of one file: its evaluator, its sources, its results and its log. */
export class RunState implements EvaluatorListener {
  readonly sources: Sources;
  readonly log = new Log();
  readonly files = new EditedFiles(() => this.invocation.isRestricted);
  readonly results: Results;
  /** Hears of each file that the evaluator reads or looks for. */
  onFileNeeded: ((path: string) => void) | undefined;
  /** What the status line shows in place of a file, when a program is running. */
  title: string | undefined;
  /** The running file; a scratch session has none. */
  main: Source | undefined;
  /** The statement that a file last began. */
  position: Site | undefined;
  /** The index of the statement that the running file itself has reached. */
  mainIndex = 0;
  leaveRequest: LeaveRequest | undefined;
  /** Whether `irt()` and `irt(binding)` are passed over from now on. */
  skipsStops = false;
  /** Whether the evaluator, or the next one, counts what the project's modules run. */
  countsCoverage = false;
  extensions: Extensions | undefined;
  /** Who is at the prompt, while a session is open. */
  whoIsAtPrompt: "person" | "pipe" | undefined;
  /** Handles a pause, and says whether the file is to stop. */
  onPause: (pause: Pause) => Promise<boolean> = () => Promise.resolve(false);
  #client: EvaluatorClient | undefined;
  readonly #pauses: Pause[] = [];
  #disturbance: AbortController | undefined;
  /** Of each request that waits. The debugger makes its own while the program's is open. */
  readonly #wakers = new Set<() => void>();

  constructor(
    readonly invocation: Invocation,
    readonly path: string | undefined,
    report: (event: FileEvent) => void,
  ) {
    this.sources = new Sources(
      invocation.isDebugged,
      () => dialectOf(invocation.tsconfigs.governing(path ?? join(this.folder, "session.irt"))),
    );
    this.results = new Results(this.sources, this.files, report);
  }

  get client(): EvaluatorClient {
    return this.#client!;
  }

  /** The folder that paths at the prompt are relative to. */
  get folder(): string {
    return this.path ? dirname(this.path) : Deno.cwd();
  }

  get evaluatorSettings(): EvaluatorSettings {
    const { sessions, traces, appLog, settings: { backTraceLimit, nonSettingCommands } } =
      this.invocation;
    return {
      sessions,
      skipsStops: this.skipsStops,
      reportsFiles: this.onFileNeeded !== undefined,
      traces,
      countsCoverage: this.countsCoverage,
      isolatesModules: this.invocation.isolatesModules,
      marksAppLog: appLog !== "plain",
      backTraceLimit,
      nonSettingCommands,
    };
  }

  /** Takes an evaluator, in place of any that has gone. */
  attach(client: EvaluatorClient): void {
    this.#pauses.length = 0;
    this.#client = client;
    client.listener = this;
  }

  /** Gives the evaluator a fresh scope, with the exports of the helper files in it. */
  async open(): Promise<void> {
    const startup = this.invocation.startup(this.folder);
    const isProgram = this.title !== undefined || (this.invocation.isDebugged && !this.path);
    const params = { settings: this.evaluatorSettings, startup, hidesTerminal: !isProgram };
    await this.adopt(await this.request("open", params));
  }

  /** Takes up what the config files and plugins have added. */
  async adopt(extensions: Extensions | undefined): Promise<void> {
    this.invocation.adopt(this.extensions = extensions);
    if (extensions?.settings) await this.request("configure", { settings: this.evaluatorSettings });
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
  disturbance(): AbortSignal {
    const controller = this.#disturbance = new AbortController();
    if (this.#pauses.length > 0 || this.client.gone) controller.abort();
    return controller.signal;
  }

  async handlePauses(): Promise<void> {
    for (let pause; (pause = this.#pauses.shift());) {
      const { client } = this;
      client.resume(pause, await this.onPause(pause));
    }
  }

  onNews(news: News): void {
    const { results, sources } = this;
    switch (news.type) {
      case "at":
        this.#reach(news);
        this.position = news;
        return;
      case "output":
        return this.#print(news);
      case "needs":
        return this.onFileNeeded?.(news.path);
      case "notice":
        return results.emit({
          type: "notice",
          text: news.text,
          location: news.site && sources.locate(news.site),
        });
      case "test":
        // A piped script is run for its verdict. A person at the prompt is only trying things.
        results.addTest(news, this.whoIsAtPrompt !== "person", !this.invocation.isStrict);
        return this.whoIsAtPrompt ? undefined : this.#reach(news.site);
      case "cutOff":
        return results.filter ? undefined : results.ledger.noteCut(news);
      case "idlePreface":
        if (!this.invocation.isStrict || !sources.get(news.site.unit).path) return;
        return results.addError({
          headline: `This ${news.directive} has no test, which --strict does not allow`,
          frames: [sources.locate(news.site)],
        });
      case "error":
        return results.addError(sources.problem(news.error), !this.whoIsAtPrompt);
      case "pause":
        if (!this.invocation.sessions && news.reason !== "diff" && news.reason !== "error") {
          throw new Error("it asks for a session where none can open");
        }
        if (news.statement && !this.whoIsAtPrompt) this.#reach(news.statement);
        this.#pauses.push(news);
        return this.#wake();
    }
  }

  #print(output: EventOf<"output">): void {
    const { appLog, theme } = this.invocation;
    if (output.fromApp && appLog === "off") return;
    const needsMarker = output.fromApp && this.whoIsAtPrompt && !theme.enabled;
    this.results.emit(
      needsMarker ? { ...output, text: output.text.replace(/^(?=.*\n)/gm, "[app] ") } : output,
    );
  }

  #reach({ unit, offset }: Site): void {
    const source = this.sources.get(unit);
    // A file that is inserted from the prompt is in the log as the step that inserts it.
    if (!source.path || this.whoIsAtPrompt || this.results.filter) return;
    this.log.reach(source, offset);
    if (source === this.main) this.mainIndex = Math.max(this.mainIndex, source.indexAt(offset));
  }

  onQuestion(question: Question): unknown {
    this.invocation.printer.flush();
    return answerQuestion(question, this.sources);
  }

  onNonsense(reason: string): void {
    this.results.addError({
      headline: `A message from the evaluator was ignored: ${reason}`,
      frames: [],
    });
  }

  onGone(): void {
    this.#wake();
  }

  #wake(): void {
    this.#disturbance?.abort();
    for (const wake of this.#wakers) wake();
  }
}
