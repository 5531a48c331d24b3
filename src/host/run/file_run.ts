import { countOf } from "../../shared/base/text.ts";
import { after } from "../../shared/deno/timers.ts";
import { LineError, UserError } from "../../shared/base/errors.ts";
import type { ModuleCounts } from "../../shared/code/run_counts.ts";
import type { Reply } from "../../shared/protocol/requests.ts";
import { act } from "./evaluator/act.ts";
import type { Counts, Problem } from "../terminal/report/file_events.ts";
import { Subprocesses } from "../os/subprocesses.ts";
import { readScript, type ScriptFile } from "./files/script_file.ts";
import { Deadline } from "./deadline.ts";
import type { Invocation } from "./invocation.ts";
import { EvaluatorGone, RequestFailure } from "./evaluator/evaluator_client.ts";
import type { RunOptions } from "./run_options.ts";
import type { TestRuns } from "./results.ts";
import { type Source, SyntaxProblem } from "./sources.ts";
import type { Ending } from "./test_ledger.ts";
import {
  type LeaveRequest,
  type Pause,
  type RunHooks,
  type RunMode,
  RunState,
} from "./run_state.ts";

/** The sessions of one run. They are loaded only when the first opens. */
export interface Sessions {
  /** Opens a session where the code has paused. */
  atPause(pause: Pause): Promise<void>;
  /** Opens a session at the end of the file, or in place of one that does not parse. */
  atEnd(): Promise<void>;
  readonly hasOpenSession: boolean;
  /** Where the file is to pause for a recovered session, and go on after it. */
  readonly nextVisit?: { stopAt: number; resumeAt: number };
  /** Starts a new evaluator and reopens the session. Returns the statement to go on from, if any. */
  revive(gone: EvaluatorGone): Promise<number | undefined>;
  /** Keeps the unsaved steps for `--recover`, or deletes their journal. */
  finish(): void;
}

/** What to run, and how. */
export interface FileJob extends Omit<RunHooks, "onPause"> {
  /** An absolute path; none for a scratch session. */
  path: string | undefined;
  /** The code to run, in place of what is at that path. */
  text?: string;
  /** Whether the file gets only the options that it carries, as it would in another run. */
  standsAlone?: boolean;
  /** Changes the options that the file would have by itself, as a trial does. */
  adjustOptions?(options: RunOptions): RunOptions;
  sessionAtEnd?: boolean;
  /** Whether a lost session is to open again, at its own place. */
  isRecovering?: boolean;
  /** Aborted when this file's result is no longer wanted. A text as the reason fails the file. */
  cancelled?: AbortSignal;
  /** Whether diffs will be updated afterwards, so that they stop nothing. */
  isUpdating?: boolean;
  /** Whether another file may have its evaluator next. */
  sharesEvaluator?: boolean;
  /** Asks the user about the diffs so far. */
  review?(runState: RunState, openSession?: () => Promise<void>): Promise<void>;
  /** A run whose options allow no session needs none. */
  loadSessions?(runState: RunState): Promise<Sessions>;
}

/** How a file's run ended. */
export interface FileOutcome {
  counts: Counts;
  leaveRequest?: LeaveRequest;
  runs?: TestRuns;
  coverage?: ModuleCounts[];
}

// How long code that was told to stop gets to run its exit hooks.
const GRACE_MS = 1500;

/** Runs a file from its first statement to its last exit hook, with any sessions on the way. */
export class FileRun {
  readonly #runState: RunState;
  readonly #file: ScriptFile | undefined;
  /** What is wrong with the file, or with its options line. */
  readonly #fault: UserError | undefined;
  #sessions: Sessions | undefined;
  #deadline: Deadline | undefined;
  #killTimer: Disposable | undefined;
  #subprocesses: Subprocesses | undefined;
  /** Where the code is, while that is outside the file's statements. */
  #outside: string | undefined;
  readonly #stopped = new AbortController();
  #isReusable = false;
  #coverage: ModuleCounts[] | undefined;
  readonly #ending: Ending = { isFinished: false, hidden: [] };

  constructor(private readonly invocation: Invocation, private readonly job: FileJob) {
    const { path, adjustOptions = (options): RunOptions => options } = job;
    let options: RunOptions;
    try {
      this.#file = path ? readScript(path, job.text) : undefined;
      options = invocation.optionsFor(path, this.#file?.text, job);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      this.#fault = error;
      options = invocation.optionsFor(path);
    }
    const mode: RunMode = path ? { kind: "file", path } : { kind: "scratch" };
    const hooks: RunHooks = { ...job, onPause: (pause) => this.#onPause(pause) };
    this.#runState = new RunState(invocation, mode, adjustOptions(options), hooks);
  }

  async run(): Promise<FileOutcome> {
    const runState = this.#runState;
    const runEnded = this.invocation.interrupted;
    const { timeoutSeconds, evaluator } = runState.options;
    const interrupted = AbortSignal.any([runEnded, this.job.cancelled ?? runEnded]);
    const startedAt = performance.now();
    const { results } = runState;
    // The evaluator starts up while the file is compiled.
    const starting = this.invocation.evaluators.acquire(evaluator);
    results.emit({ type: "start" });
    const isReadable = await this.#load();
    // The evaluator is still starting, and will soon ask for a module.
    if (/\bimport\b/.test(runState.main?.text ?? "")) import("../compiler/modules/module_store.ts");
    runState.attach(await starting);
    const stop = (): void => this.#interrupt(interrupted.reason);
    interrupted.addEventListener("abort", stop);
    this.#deadline = new Deadline(runState.path ? timeoutSeconds : 0, () => this.#timeOut());
    try {
      if (!interrupted.aborted) await this.#execute(isReadable);
    } catch (error) {
      this.#reportFailure(error);
    } finally {
      interrupted.removeEventListener("abort", stop);
      this.#deadline[Symbol.dispose]();
      this.#killTimer?.[Symbol.dispose]();
      this.#sessions?.finish();
      if (this.#isStopping) this.#subprocesses ??= new Subprocesses();
      if (this.#isReusable && !this.#isStopping) this.invocation.evaluators.keep(runState.client);
      else await runState.client.quit();
      this.#subprocesses?.endOrphans();
    }
    this.#accountForTests();
    runState.effects?.finish(this.#ending.isFinished);
    runState.main?.compiled.finishCaching?.();
    await this.job.review?.(runState);
    const { counts, runs } = results;
    results.emit({ type: "end", counts, durationMs: performance.now() - startedAt });
    return { counts, runs, coverage: this.#coverage, leaveRequest: runState.leaveRequest };
  }

  /** Compiles the file. Returns whether it can run. */
  async #load(): Promise<boolean> {
    const runState = this.#runState, file = this.#file;
    const { results } = runState;
    try {
      if (this.#fault) throw this.#fault;
      if (!file) return true;
      if (file.warning) results.emit({ type: "notice", text: file.warning });
      await runState.load(file);
      return true;
    } catch (error) {
      if (error instanceof SyntaxProblem) results.addError(error.problem);
      else if (error instanceof LineError) {
        const { message, line, column } = error;
        results.addError({ headline: message, frames: [{ file: runState.path!, line, column }] });
      } else if (error instanceof UserError) this.#fail(error.message);
      else throw error;
      return false;
    }
  }

  async #execute(isReadable: boolean): Promise<void> {
    const runState = this.#runState;
    const { sharesEvaluator, sessionAtEnd, isRecovering } = this.job;
    if (!isReadable && !this.#opensOnFailure && !sessionAtEnd && !isRecovering) return;
    this.#outside = "while its helpers were loading";
    await runState.open();
    this.#outside = "while its types were checked";
    const mayRun = await this.#checkTypes();
    this.#outside = undefined;
    if (isRecovering) await this.#inSession(async () => {});
    let from: number | undefined = mayRun ? 0 : undefined;
    let gone: EvaluatorGone | undefined;
    for (;;) {
      try {
        if (gone) from = await this.#inSession((open) => open.revive(gone!));
        if (from === undefined || runState.leaveRequest || this.#isStopping) break;
        const { main } = runState;
        const ending = main && await this.#runMain(main, from);
        this.#ending.isFinished = !main || ending === "finished";
        const opens = runState.options.allowsSessions &&
          (sessionAtEnd || !isReadable || this.#sessions?.nextVisit);
        if (opens && ending !== "stopped" && !this.#isStopping) {
          await this.#inSession((open) => open.atEnd());
        }
        break;
      } catch (error) {
        const canRevive = this.#sessions?.hasOpenSession && !this.#isStopping;
        if (!(error instanceof EvaluatorGone) || !canRevive) throw error;
        gone = error;
      }
    }
    this.#outside = "in its exit hooks";
    const { exitCode, hidden, sharedPackages } = await runState.request("close", {});
    this.#ending.hidden = hidden;
    if (exitCode !== 0 && runState.main && this.#ending.isFinished && !runState.leaveRequest) {
      this.#fail(`The exit code was set to ${exitCode}`);
    }
    const { diffs, errors } = runState.results.counts;
    if (diffs + errors > 0 && sharedPackages.length > 0) {
      const text = `Under --isolate modules a package keeps its state, and an earlier file used ` +
        `${sharedPackages.join(", ")}. To rule that out, run with --isolate process.`;
      runState.results.emit({ type: "notice", text });
    }
    if (diffs + errors === 0) this.#checkRecordingsUsed();
    if (runState.options.countsCoverage) this.#coverage = await act(runState, "coverage");
    // What a file leaves running would be blamed on the next one.
    this.#isReusable = Boolean(sharesEvaluator) &&
      (this.#ending.isFinished || runState.options.bail) && !this.#sessions &&
      await act(runState, "isReusable", { options: { cwd: Deno.cwd() } }).catch(() => false);
  }

  /** Code that has stopped sending a request may well give the same results as before. */
  #checkRecordingsUsed(): void {
    const { options, main, effects } = this.#runState;
    const isWhole = main && this.#ending.isFinished && !options.selection && !this.#sessions;
    if (isWhole && !options.http) effects?.reportUnused();
  }

  #accountForTests(): void {
    const { results, main, leaveRequest } = this.#runState;
    if (leaveRequest?.kind === "run") return;
    const { isStrict, selection } = this.#runState.options;
    for (const missed of results.ledger.missed(this.#ending)) {
      // What a person types has no part in the verdict.
      const excludedFromVerdict = !missed.source.path && Deno.stdin.isTerminal();
      results.addMissed({ ...missed, excludedFromVerdict }, { mayBeSkipped: !isStrict });
    }
    const { tests, errors, skipped } = results.counts;
    if (!main || !this.#ending.isFinished || tests + errors > 0) return;
    if (selection?.lines && !selection.text && skipped === 0) {
      return this.#fail(`There is no test at line ${selection.lines.join(" or ")}`);
    }
    if (!isStrict || selection) return;
    this.#fail("The file has no test, which --strict does not allow");
  }

  /** Reports the file's type errors, if that is asked for. Says whether it is to run. */
  async #checkTypes(): Promise<boolean> {
    const { main, results, options: { bail, startup, checksTypes } } = this.#runState;
    if (!main || !(checksTypes || this.invocation.settings.typeCheck) || startup.trial) return true;
    const { checkFile } = await import("./type_context.ts");
    const problems = await checkFile(this.#runState, main, this.#stopped.signal);
    for (const problem of problems) results.addError(problem);
    return !bail || problems.length === 0;
  }

  async #runMain(main: Source, from: number): Promise<Reply<"run">> {
    const pauseOnFailure = this.#runState.options.bail || this.#opensOnFailure ||
      this.job.review !== undefined;
    try {
      for (;;) {
        const visit = this.#sessions?.nextVisit;
        const to = visit && visit.stopAt < Infinity ? visit.stopAt : undefined;
        const request = { unit: main.packedUnit, pauseOnFailure, from, to };
        const ending = await this.#runState.request("run", request);
        if (to === undefined || ending === "stopped") return ending;
        await this.#runState.request("visit", {});
        from = visit!.resumeAt;
      }
    } catch (error) {
      if (error instanceof RequestFailure) await main.locateSyntaxError(error.report);
      throw error;
    }
  }

  get #isStopping(): boolean {
    return this.#stopped.signal.aborted;
  }

  get #opensOnFailure(): boolean {
    const { allowsSessions, bail } = this.#runState.options;
    return allowsSessions && !bail && this.invocation.settings.irtOnDiffs;
  }

  async #inSession<T>(use: (sessions: Sessions) => Promise<T>): Promise<T> {
    using _heldDeadline = this.#deadline!.hold();
    return await use(this.#sessions ??= await this.job.loadSessions!(this.#runState));
  }

  async #onPause(pause: Pause): Promise<boolean> {
    const runState = this.#runState;
    const { bail, allowsSessions } = runState.options;
    const { review, isUpdating } = this.job;
    const openSession = (): Promise<void> => this.#inSession((open) => open.atPause(pause));
    if (this.#isStopping || runState.leaveRequest) return true;
    const isFailure = pause.reason === "diff" || pause.reason === "error";
    // The test that failed may be one that was not selected.
    if (isFailure && !runState.results.takeNewFailures()) return false;
    if (pause.reason === "diff" && (isUpdating || review)) {
      using _heldDeadline = this.#deadline!.hold();
      await review?.(runState, openSession);
    } else if (isFailure) {
      if (bail) return true;
      if (this.#opensOnFailure) await openSession();
    } else if (allowsSessions) await openSession();
    return runState.leaveRequest !== undefined;
  }

  /** Asks the code to stop, so that its exit hooks run, and kills it if it will not. */
  #stop(): void {
    const { client, options } = this.#runState;
    client.wantsInterrupt = true;
    this.#stopped.abort();
    // A harmless trial has nothing to clean up.
    if (options.startup.trial?.isHarmless) return client.kill();
    this.#killTimer ??= after(GRACE_MS, () => {
      this.#subprocesses = new Subprocesses();
      client.kill();
    });
  }

  #interrupt(reason: unknown): void {
    const { results, promptUser } = this.#runState;
    if (this.#isStopping) return;
    if (typeof reason === "string") results.addError(this.#atPosition(reason));
    else if (!promptUser) {
      // Whoever interrupts a run that hangs wants to know where.
      const [location] = this.#atPosition("").frames;
      if (location) results.emit({ type: "notice", text: "Interrupted here", location });
    }
    this.#stop();
  }

  #timeOut(): void {
    const limit = countOf(this.#runState.options.timeoutSeconds, "second");
    const where = this.#outside ? ` ${this.#outside}` : "";
    const headline = `The file timed out after ${limit}${where}; --timeout sets the limit`;
    this.#runState.results.addError(this.#atPosition(headline));
    this.#stop();
  }

  /** Reports an error of the whole file, which has no place in it. */
  #fail(headline: string): void {
    this.#runState.results.addError({ headline, frames: [] });
  }

  #reportFailure(error: unknown): void {
    const { results, sources } = this.#runState;
    if (error instanceof RequestFailure) results.addError(sources.problem(error.report));
    else if (!(error instanceof EvaluatorGone)) throw error;
    else if (!this.#isStopping) {
      const where = this.#outside ?? "before the end of the file";
      results.addError(this.#atPosition(`The evaluator ${error.message} ${where}`));
    }
  }

  #atPosition(headline: string): Problem {
    const { position, sources, main, mainIndex } = this.#runState;
    if (!position || this.#outside) return { headline, frames: [] };
    const frames = [sources.locate(position)];
    // In an inserted file, the line that inserts it comes next.
    const own = main?.id === position.unit ? undefined : main?.compiled.statements[mainIndex];
    return { headline, frames: own ? [...frames, main!.locate(own.start)] : frames };
  }
}
