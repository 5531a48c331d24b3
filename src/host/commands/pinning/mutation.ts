// Runs tests against each mutant of some modules.
import { orUndefined, UserError } from "../../../shared/base/errors.ts";
import type { ProbeEvent, ProbeSetup } from "../../../shared/protocol/probes.ts";
import { type Mutant, withMutants } from "../../compiler/instrument/mutants.ts";
import type { Invocation } from "../../run/invocation.ts";
import type { RunOptions } from "../../run/run_options.ts";
import { shownPath } from "../../../shared/base/paths.ts";
import { lineText } from "../../terminal/report/problem_view.ts";
import { freePorts, trialOptions } from "../trial/trial_run.ts";
import { type QuietResult, runQuietly, type TestFile } from "./quiet_run.ts";

/** What to mutate, and what to run against it. */
export interface MutationJob {
  invocation: Invocation;
  files: TestFile[];
  isTarget(path: string): boolean;
  jobs: number;
  signal: AbortSignal;
}

/** What became of a mutant. It is `refused` if its tests failed after it was denied a permission. */
export type Verdict = "caught" | "survived" | "unreached" | "refused";

/** How one file runs with no mutant on. */
interface Baseline {
  file: TestFile;
  reached: Set<number>;
  loops: number;
  seconds: number;
  refusals: Set<string | undefined>;
}

/** A mutant is endless once its loops or its time are this far beyond those of the real code. */
const LOOPS = { factor: 100, least: 1_000_000 }, SECONDS = { factor: 5, extra: 3 };

/** One round of mutation testing. The mutants exist only in memory. */
export class Mutation {
  readonly mutants: Mutant[] = [];
  readonly verdicts = new Map<Mutant, Verdict>();
  readonly warnings = new Set<string>();
  readonly #sources = new Map<string, string>();
  readonly #baselines: Baseline[] = [];
  /** Keeps these evaluators, which hold mutants, apart from all others. */
  readonly #group = crypto.randomUUID();
  /** Each worker's ports, for the servers that tests start. */
  readonly #ports = new Map<number, number[]>();
  #sharesEvaluators = true;

  constructor(private readonly job: MutationJob) {}

  /** Finds a module's mutants, once. Returns the source that holds them. */
  add(path: string, source: string): string | undefined {
    if (this.#sources.has(path)) return this.#sources.get(path);
    const found = orUndefined(() => withMutants(path, source, this.mutants.length));
    // The loader reports a syntax error better.
    if (!found) return void this.warnings.add(`${shownPath(path)} could not be parsed.`);
    for (const mutant of found.mutants) this.mutants.push(mutant);
    this.#sources.set(path, found.source);
    return found.source;
  }

  /** Runs the files with no mutant on. Throws unless they pass. */
  async runUnchanged(): Promise<void> {
    try {
      await this.#findBaselines();
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      // A package may keep state from one run to the next, as Mongoose keeps its models.
      this.#sharesEvaluators = false;
      await this.job.invocation.evaluators.drain();
      await this.#findBaselines();
      this.warnings.add("The tests fail in a shared process, so each run has a new one.");
    }
  }

  async #findBaselines(): Promise<void> {
    this.#baselines.length = 0;
    await this.#inParallel(this.job.files, async (file, worker) => {
      const reached = new Set<number>(), startedAt = performance.now();
      let loops = 0;
      const results = await this.#run(file, worker, {}, undefined, (event) => {
        if (event.type === "reached") reached.add(event.mutant);
        if (event.type === "loops") loops = event.count;
      });
      if (this.job.signal.aborted) return;
      this.#requirePassed(file, results);
      const seconds = (performance.now() - startedAt) / 1000;
      const refusals = new Set([undefined, ...results.map(({ refusal }) => refusal)]);
      this.#baselines.push({ file, reached, loops, seconds, refusals });
      // A file that passes only once would seem to catch every mutant.
      const again = await this.#run(file, worker, {}, undefined, () => {});
      if (!this.job.signal.aborted) this.#requirePassed(file, again, " each time");
    });
    this.#baselines.sort((a, b) => a.seconds - b.seconds);
  }

  /** Gives each mutant its verdict, unless the signal aborts first. */
  async runMutants(): Promise<void> {
    await this.#inParallel(this.mutants, async (mutant, worker) => {
      const verdict = await this.#judge(mutant, worker);
      if (!this.job.signal.aborted) this.verdicts.set(mutant, verdict);
    });
    await this.job.invocation.evaluators.drain();
  }

  #requirePassed({ path, text }: TestFile, results: QuietResult[], when = ""): void {
    const failed = results.findIndex(({ failure }) => failure);
    const { refusal } = results.find((each, at) => each.refusal && (failed < 0 || at <= failed)) ??
      {};
    const name = text === undefined ? shownPath(path) : "The session";
    const denied = `was denied a permission, since mutants could do damage.\n  ${refusal}`;
    if (failed < 0) return void (refusal && this.warnings.add(`${name} passes, but ${denied}`));
    const { location, failure } = results[failed];
    const place = location && text === undefined ? lineText(location) : name;
    throw new UserError(
      refusal
        ? `${name} ${denied}\nTo let the tests and the mutants do that, give irt that --allow flag.`
        : `The tests must pass${when} before they are run on mutants.\n  ${place}: ${failure}`,
    );
  }

  async #judge({ id }: Mutant, worker: number): Promise<Verdict> {
    let verdict: Verdict = "unreached";
    for (const { file, reached, loops, seconds, refusals } of this.#baselines) {
      if (!reached.has(id)) continue;
      const probes = { mutant: id, maxLoops: Math.max(LOOPS.least, LOOPS.factor * loops) };
      const limit = SECONDS.factor * seconds + SECONDS.extra;
      let isEndless = false;
      const results = await this.#run(file, worker, probes, limit, ({ type }) => {
        isEndless ||= type === "endless";
      });
      const failed = results.findIndex(({ failure }) => failure);
      const wasRefused = results.slice(0, failed + 1).some(({ refusal }) => !refusals.has(refusal));
      if (isEndless || (failed >= 0 && !wasRefused)) return "caught";
      if (verdict !== "refused") verdict = wasRefused ? "refused" : "survived";
    }
    return verdict;
  }

  #run(
    file: TestFile,
    worker: number,
    probes: ProbeSetup,
    timeoutSeconds: number | undefined,
    onEvent: (event: ProbeEvent) => void,
  ): Promise<QuietResult[]> {
    const { invocation, isTarget, signal } = this.job;
    const rewrite = (path: string, source: string): string | undefined =>
      isTarget(path) ? this.add(path, source) : undefined;
    const adjustOptions = (own: RunOptions): RunOptions => {
      const { permissions } = own.evaluator;
      const ports = this.#ports.getOrInsertComputed(worker, () => freePorts(permissions));
      const denials = permissions.filter((flag) => flag.startsWith("--deny-"));
      // Flags that the user has given add to the trial's permissions.
      const added = [...invocation.sessionOptions.permissions, ...denials];
      const { evaluator, startup, ...options } = trialOptions(own, {}, { ports });
      return {
        ...options,
        bail: true,
        isolatesModules: true,
        timeoutSeconds: timeoutSeconds ?? own.timeoutSeconds,
        instrumentation: { rewrite, onEvent },
        startup: { ...startup, probes },
        evaluator: {
          ...evaluator,
          permissions: [...evaluator.permissions, ...added],
          group: this.#group + (own.evaluator.group ?? ""),
        },
      };
    };
    return runQuietly(invocation, file, {
      adjustOptions,
      cancelled: signal,
      sharesEvaluator: this.#sharesEvaluators,
    });
  }

  async #inParallel<T>(items: T[], run: (item: T, worker: number) => Promise<void>): Promise<void> {
    const queue = items.toReversed();
    const workers = Array.from({ length: this.job.jobs }, async (_, worker) => {
      try {
        while (queue.length > 0 && !this.job.signal.aborted) await run(queue.pop()!, worker);
      } finally {
        queue.length = 0;
      }
    });
    await Promise.allSettled(workers);
    await Promise.all(workers);
  }
}
