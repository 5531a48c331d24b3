import { countOf } from "../base/count_of.ts";
import { UserError } from "../base/user_error.ts";
import type { Counts, FileEvent, Problem } from "../report/file_events.ts";
import { TextFile } from "../system/text_file.ts";
import { Deadline } from "./deadline.ts";
import type { Environment } from "./environment.ts";
import { EvaluatorGone, RequestFailure } from "./evaluator_client.ts";
import { SyntaxProblem } from "./sources.ts";
import { type Pause, type Sequel, Workspace } from "./workspace.ts";

/** The sessions of one run. They are loaded only when the first opens. */
export interface Sessions {
  /** Opens a session where the code has paused. */
  atPause(pause: Pause): Promise<void>;
  /** Opens a session at the end of the file, or in place of one that does not parse. */
  atEnd(): Promise<void>;
  /** Whether the evaluator went while a session was open. */
  readonly wasCutOff: boolean;
  /** Starts a new evaluator and reopens the session. Gives the statement to go on from, if any. */
  revive(gone: EvaluatorGone): Promise<number | undefined>;
  /** Settles what becomes of the steps that are not saved. */
  finish(): void;
}

/** What to run, and how. */
export interface FileJob {
  /** An absolute path; none for a scratch session. */
  path: string | undefined;
  sessionAtEnd: boolean;
  report(event: FileEvent): void;
  loadSessions(workspace: Workspace): Promise<Sessions>;
}

/** How a file's run ended. */
export interface FileOutcome {
  counts: Counts;
  sequel?: Sequel;
}

// How long code that was told to stop gets to run its exit hooks.
const GRACE_MS = 1500;

/** Runs a file from its first statement to its last exit hook, with any sessions on the way. */
export class FileRun {
  readonly #environment: Environment;
  readonly #job: FileJob;
  readonly #workspace: Workspace;
  #sessions: Sessions | undefined;
  #deadline: Deadline | undefined;
  #killTimer: ReturnType<typeof setTimeout> | undefined;
  #isStopping = false;

  constructor(environment: Environment, job: FileJob) {
    this.#environment = environment;
    this.#job = job;
    this.#workspace = new Workspace(environment, job.path, job.report);
    this.#workspace.onPause = (pause): Promise<boolean> => this.#onPause(pause);
  }

  async run(): Promise<FileOutcome> {
    const workspace = this.#workspace;
    const { interrupted, timeoutSeconds } = this.#environment;
    const { results } = workspace;
    // The evaluator starts up while the file is compiled.
    const starting = this.#environment.acquireEvaluator(workspace.folder);
    results.emit({ type: "start" });
    const isReadable = await this.#load();
    workspace.attach(await starting);
    const stop = (): void => this.#stop();
    interrupted.addEventListener("abort", stop);
    this.#deadline = new Deadline(workspace.path ? timeoutSeconds : 0, () => this.#timeOut());
    try {
      if (!interrupted.aborted) await this.#execute(isReadable);
    } catch (error) {
      this.#reportFailure(error);
    } finally {
      interrupted.removeEventListener("abort", stop);
      this.#deadline[Symbol.dispose]();
      clearTimeout(this.#killTimer);
      this.#sessions?.finish();
      await this.#environment.releaseEvaluator(workspace.client);
    }
    results.emit({ type: "end", counts: results.counts });
    return { counts: results.counts, sequel: workspace.sequel };
  }

  /** Reads and compiles the file. Says whether that worked. */
  async #load(): Promise<boolean> {
    const workspace = this.#workspace;
    const { path, results } = workspace;
    if (!path) return true;
    try {
      const file = TextFile.read(path);
      if (file.warning) results.emit({ type: "notice", text: file.warning });
      workspace.files.add(file);
      workspace.main = await workspace.sources.add(file.text, { path });
      return true;
    } catch (error) {
      if (error instanceof SyntaxProblem) results.addError(error.problem);
      else if (error instanceof UserError) {
        results.addError({ headline: error.message, frames: [] });
      } else throw error;
      return false;
    }
  }

  async #execute(isReadable: boolean): Promise<void> {
    const workspace = this.#workspace;
    const { sessions, bail, settings } = this.#environment;
    const opensOnFailure = sessions && !bail && settings.irtOnDiffs;
    if (!isReadable && !opensOnFailure && !this.#job.sessionAtEnd) return;
    await workspace.open();
    let from: number | undefined = 0;
    let gone: EvaluatorGone | undefined;
    for (;;) {
      try {
        if (gone) from = await this.#inSession((open) => open.revive(gone!));
        if (from === undefined || workspace.sequel) break;
        const { main } = workspace;
        const ending = main &&
          await workspace.request("run", {
            unit: main.unit,
            pauseOnFailure: bail || opensOnFailure,
            from,
          });
        const opens = sessions && (this.#job.sessionAtEnd || !isReadable);
        if (opens && ending !== "stopped" && !this.#isStopping) {
          await this.#inSession((open) => open.atEnd());
        }
        break;
      } catch (error) {
        if (!(error instanceof EvaluatorGone) || !this.#sessions?.wasCutOff || this.#isStopping) {
          throw error;
        }
        gone = error;
      }
    }
    await workspace.request("close", {});
  }

  async #inSession<T>(use: (sessions: Sessions) => Promise<T>): Promise<T> {
    using _stillClock = this.#deadline!.hold();
    return await use(this.#sessions ??= await this.#job.loadSessions(this.#workspace));
  }

  async #onPause(pause: Pause): Promise<boolean> {
    const { bail, sessions } = this.#environment;
    const isFailure = pause.reason === "diff" || pause.reason === "error";
    if (this.#isStopping || this.#workspace.sequel || (isFailure && bail)) return true;
    if (sessions) await this.#inSession((open) => open.atPause(pause));
    return this.#workspace.sequel !== undefined;
  }

  /** Asks the code to stop, so that its exit hooks run, and kills it if it will not. */
  #stop(): void {
    const { client } = this.#workspace;
    this.#isStopping = client.wantsInterrupt = true;
    this.#killTimer ??= setTimeout(() => client.kill(), GRACE_MS);
  }

  #timeOut(): void {
    const limit = countOf(this.#environment.timeoutSeconds, "second");
    this.#workspace.results.addError(
      this.#atPosition(`The file timed out after ${limit}; --timeout sets the limit`),
    );
    this.#stop();
  }

  #reportFailure(error: unknown): void {
    const { results, sources } = this.#workspace;
    if (error instanceof RequestFailure) results.addError(sources.problem(error.report));
    else if (!(error instanceof EvaluatorGone)) throw error;
    else if (!this.#isStopping) {
      results.addError(
        this.#atPosition(`The evaluator ${error.message} before the end of the file`),
      );
    }
  }

  #atPosition(headline: string): Problem {
    const { position, sources } = this.#workspace;
    return { headline, frames: position ? [sources.locate(position)] : [] };
  }
}
