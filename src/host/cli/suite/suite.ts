import { escapeControls } from "../../../shared/base/text.ts";
import { dirname, resolve } from "../../../shared/base/paths.ts";
import { poll } from "../../../shared/deno/timers.ts";
import { RunCounts } from "../../../shared/code/run_counts.ts";
import {
  addCounts,
  type Counts,
  noCounts,
  type Reporter,
} from "../../terminal/report/file_events.ts";
import { Printer } from "../../terminal/report/printer.ts";
import { Progress } from "../../terminal/report/progress.ts";
import { type FileJob, type FileOutcome, FileRun } from "../../run/file_run.ts";
import type { Difference, TestRuns } from "../../run/results.ts";
import type { Remedy } from "../../recording/update/rewrite_call.ts";
import type { RecoveredJournal } from "../../recording/journal.ts";
import type { Host } from "../host.ts";
import { OrderedOutput } from "./ordered_output.ts";
import { createReporter } from "./reporters.ts";
import type { Review } from "./review.ts";
import { hasMachineReport } from "../options.ts";
import { EXIT } from "../exit_statuses.ts";

/** What to run. A scratch session is one file with no path. */
export interface Suite {
  files: (string | undefined)[];
  recovered?: RecoveredJournal;
  /** How other files' tests went before, which an update must not break. */
  earlierRuns?: TestRuns[];
  /** Called with each path that a file reads or looks for. */
  onFileNeeded?(file: string, path: string): void;
  /** Says whether a file that began at some time has been overtaken by an edit. */
  isStale?(file: string, since: number): boolean;
}

/** How a run of a suite went. */
export interface SuiteOutcome {
  /** The exit status that its tests call for. */
  status: number;
  /** In the order of the files. It ends early if the run did. */
  outcomes: FileOutcome[];
  /** The files whose saved values were rewritten at the end. */
  written: string[];
}

const STALE_POLL_MS = 1000;
const STALE = "The file was stopped, since it or something that it loads has changed";

/** One run of some files, several at once where that is allowed. */
class SuiteRun {
  readonly #output: OrderedOutput;
  readonly #jobs: number;
  readonly #outcomes: FileOutcome[] = [];
  readonly #running = new Map<number, AbortController>();
  readonly #coverage = new RunCounts();
  #progress: Progress | undefined;
  #next = 0;

  constructor(
    private readonly host: Host,
    private readonly suite: Suite,
    private readonly reporter: Reporter,
    private readonly review: Review | undefined,
  ) {
    this.#output = new OrderedOutput(reporter);
    this.#jobs = host.planFor(suite.files.length);
  }

  async run(): Promise<SuiteOutcome> {
    const host = this.host;
    // A session may move to another folder.
    const tracefile = resolve("coverage", "lcov.info");
    // Only when all output passes through the host can it keep a status line out of the way.
    const isLive = host.collectsOutput && !host.readsInput;
    if (!hasMachineReport(host.options) || !Deno.stdout.isTerminal()) {
      this.#progress = Progress.start(host, { total: this.suite.files.length, isLive });
    }
    if (this.suite.files.length === 0) host.warn("This shard holds no file");
    // This lets the exit hooks run. The summary then meets the closed pipe, and ends irt.
    if (!host.readsInput) Printer.onClosedPipe = (): void => host.interrupt();
    try {
      await Promise.all(Array.from({ length: this.#jobs }, () => this.#work()));
    } finally {
      this.#progress?.stop();
      await host.evaluators.drain();
      Printer.onClosedPipe = undefined;
    }
    const outcomes = this.#outcomes.slice(0, this.#output.last + 1);
    const written = await this.#update(outcomes);
    const totals = noCounts();
    for (const { counts, runs } of outcomes) {
      addCounts(totals, counts);
      const updated = runs?.differences.filter(({ test, counts }) => counts && test.isUpdated);
      totals.updated += updated?.length ?? 0;
      totals.diffs -= updated?.length ?? 0;
    }
    this.#requireSelectedTest(totals);
    this.reporter.finish(totals, { interrupted: host.interrupted.aborted });
    if (host.options.flags.coverage && !host.interrupted.aborted) {
      const { reportCoverage } = await import("./coverage_report.ts");
      if (!await reportCoverage(host, this.#coverage.modules, tracefile)) totals.errors++;
    }
    const status = totals.diffs + totals.errors > 0 ? EXIT.failed : EXIT.passed;
    return { status, outcomes, written };
  }

  /** A misspelt `-t` must not read as a pass. A part of a suite may well have no such test. */
  #requireSelectedTest(totals: Counts): void {
    const { options: { flags }, interrupted } = this.host;
    const isPart = flags.shard || this.suite.earlierRuns?.length || interrupted.aborted;
    if (!flags.test || isPart || Object.values(totals).some((count) => count > 0)) return;
    this.host.warn(`No test has ${JSON.stringify(escapeControls(flags.test))} in its name`);
    totals.errors++;
  }

  async #work(): Promise<void> {
    const host = this.host;
    const { files } = this.suite;
    for (;;) {
      await this.#output.room();
      const index = this.#next;
      if (index >= files.length || index > this.#output.last || host.interrupted.aborted) return;
      this.#next++;
      const cancellation = new AbortController();
      this.#running.set(index, cancellation);
      this.#progress?.begin(files[index]);
      const running = this.#runWithReruns(index, cancellation);
      this.#prepare(files[index + this.#jobs]);
      const outcome = this.#outcomes[index] = await running;
      this.#running.delete(index);
      this.#coverage.add(outcome.coverage?.splice(0) ?? []);
      const hasFailed = this.#hasFailed(outcome);
      if (outcome.leaveRequest || (host.options.flags.bail && hasFailed)) this.#stopAfter(index);
      this.#output.end(index);
      this.#progress?.end(files[index], hasFailed);
      if (!host.mayUpdate && !host.options.flags.watch) outcome.runs = undefined;
    }
  }

  /** Where a core is idle, the next file's evaluator starts on it. */
  #prepare(file: string | undefined): void {
    const { readsInput, sharesEvaluators, evaluators } = this.host;
    if (!file || readsInput || sharesEvaluators) return;
    if (2 * this.#jobs <= navigator.hardwareConcurrency && this.#jobs <= 4) {
      evaluators.prepare(this.host.evaluatorOptions(dirname(file)));
    }
  }

  #hasFailed({ counts, runs }: FileOutcome): boolean {
    const isOpen = (difference: Difference): boolean =>
      difference.counts && !difference.test.isUpdated && !this.review?.deferred.has(difference);
    return counts.errors > 0 || (!this.host.isUpdating && runs!.differences.some(isOpen));
  }

  /** The files after this one count as never run, so the result is that of a run in order. */
  #stopAfter(index: number): void {
    this.#output.last = Math.min(this.#output.last, index);
    for (const [other, cancellation] of this.#running) if (other > index) cancellation.abort();
  }

  /** Runs a file, and whatever `rerun` and `run` put in its place. Only the last run counts. */
  async #runWithReruns(index: number, cancellation: AbortController): Promise<FileOutcome> {
    const host = this.host;
    const review = this.review;
    let { files: { [index]: path }, recovered } = this.suite;
    let sessionAtEnd = !path;
    const { isStale } = this.suite, since = Date.now();
    // An edit that mends an endless loop must not have to wait for the time limit.
    using _staleness = isStale &&
      poll(() => isStale(path!, since) && cancellation.abort(STALE), STALE_POLL_MS);
    for (;;) {
      const job: FileJob = {
        path,
        cancelled: cancellation.signal,
        sessionAtEnd: sessionAtEnd || Boolean(host.options.flags["interactive-eof"]),
        isRecovering: recovered !== undefined,
        isUpdating: host.isUpdating,
        onFileNeeded: this.suite.onFileNeeded?.bind(undefined, this.suite.files[index]!),
        sharesEvaluator: host.sharesEvaluators,
        earlierRuns: () => this.#outcomes.flatMap(({ runs }) => runs ?? []),
        review: review?.ask.bind(review),
        report: (event) => this.#output.add(index, path, event),
        loadSessions: async (runState) =>
          (await import("./interactive.ts")).createSessions(host, runState, recovered),
      };
      const outcome = await new FileRun(host, job).run();
      const { leaveRequest } = outcome;
      if (leaveRequest?.kind !== "run" || host.interrupted.aborted) return outcome;
      // The point of running again is to load the modules afresh.
      await host.evaluators.drain();
      if (leaveRequest.reloadConfig) await host.reloadConfig();
      path = leaveRequest.path;
      sessionAtEnd = leaveRequest.sessionAtEnd || sessionAtEnd;
      recovered = undefined;
    }
  }

  /** Rewrites saved values once every file has run, since several may share one test. */
  async #update(outcomes: FileOutcome[]): Promise<string[]> {
    const { isUpdating, interrupted } = this.host;
    const all = outcomes.flatMap(({ runs }) => runs ?? []);
    const choices = all.flatMap(({ differences }) => differences).flatMap(
      (difference): [Difference, Remedy][] => {
        const remedy = isUpdating ? "accept" : this.review?.deferred.get(difference);
        return remedy && !difference.test.isUpdated ? [[difference, remedy]] : [];
      },
    );
    if (choices.length === 0 || (isUpdating && interrupted.aborted)) return [];
    const { SavedValueUpdater } = await import("../../recording/update/saved_value_updater.ts");
    return new SavedValueUpdater([...all, ...this.suite.earlierRuns ?? []]).update(choices);
  }
}

/** Runs the files, updates the saved values that were asked for, and reports. */
export async function runSuite(host: Host, suite: Suite): Promise<SuiteOutcome> {
  const review = host.options.flags.review && new (await import("./review.ts")).Review(host);
  return await new SuiteRun(host, suite, await createReporter(host), review).run();
}
