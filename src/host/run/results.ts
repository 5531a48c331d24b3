import type { EventOf, Frame, Site } from "../../shared/protocol/events.ts";
import {
  type Counts,
  type FileEvent,
  noCounts,
  type Problem,
  type TestResult,
  wasSkipped,
} from "../terminal/report/file_events.ts";
import { type DiffLine, diffTrees } from "../compiler/saved_forms/diff.ts";
import { isTree } from "../../shared/value/is_tree.ts";
import { toDiffLines } from "../compiler/saved_forms/to_yaml.ts";
import type { Tree } from "../../shared/value/tree.ts";
import type { EditedFiles } from "./files/edited_file.ts";
import type { Source, Sources } from "./sources.ts";
import { type MissedTest, TestLedger } from "./test_ledger.ts";
import { checkInfo, type TestPlace } from "./test_names.ts";
import { brokenError, brokenValue } from "./broken_values.ts";
import { changedParts } from "./change_places.ts";

/** A test whose saved value differs. */
export interface Difference {
  source: Source;
  /** Where the directive's call begins. */
  offset: number;
  /** Missing for an empty `_eql()`. */
  expected?: Tree;
  /** Missing for a `_throws` when nothing was thrown. */
  actual?: Tree;
  isThrows: boolean;
  /** For a `_throws`, whose own trees are texts: the error's class, fields and cause. */
  details?: { expected?: Tree; actual: Tree };
  /** Why the actual value is a sign of broken code, and must not be saved. */
  objection?: string;
  /** The globals that the file has hidden. */
  shadowed: string[];
  test: TestResult;
  /** Whether it has a part in the exit status. */
  counts: boolean;
  /** The files of the run that it came from. */
  files: EditedFiles;
}

/** Each run of a test that stands in a file. */
export interface TestRuns {
  differences: Difference[];
  /** The offsets of the tests that passed or had an error. */
  others: Map<Source, number[]>;
}

/** The runs of tests in some stretch of a session. */
export interface CollectedRuns extends TestRuns {
  /** How many diffs came before the first error. Later ones may be its effects. */
  firstErrorAt?: number;
}

function noRuns(): TestRuns {
  return { differences: [], others: new Map() };
}

const COUNTED_AS = {
  ok: "ok",
  diff: "diffs",
  error: "errors",
  skipped: "skipped",
  notRun: "notRun",
} as const;

function checkedTree(data: unknown): Tree | undefined {
  if (data === undefined || isTree(data)) return data;
  throw new Error("it holds a malformed value");
}

function diffOf({ expected, actual, isThrows, details }: Difference): DiffLine[] {
  if (!isThrows && expected !== undefined && actual !== undefined) {
    return diffTrees(expected, actual);
  }
  const textOf = (tree: Tree): string => isThrows ? String(tree) : toDiffLines(tree).join("\n");
  const side = (kind: DiffLine["kind"], tree: Tree | undefined, absent: string): DiffLine[] =>
    (tree === undefined ? absent : textOf(tree)).split("\n").map((text) => ({ kind, text }));
  if (details?.expected) {
    const texts = expected === actual
      ? side("same", actual, "")
      : [...side("saved", expected, ""), ...side("actual", actual, "")];
    return [...texts, ...diffTrees(details.expected, details.actual)];
  }
  return [
    ...side("saved", expected, "(no value is saved yet)"),
    ...side("actual", actual, "(nothing was thrown)"),
  ];
}

/** Makes an error of a skipped test, as `--strict` does. */
function forbidSkip(test: TestResult): TestResult {
  if (test.status !== "skipped") return test;
  const headline = `The test was skipped, which --strict does not allow: ${test.reason}`;
  return { ...test, status: "error", reason: undefined, problem: { headline, frames: [] } };
}

/**
 * Only `reporting` counts. The others run code again, and report only what fails: a test that is
 * about to be recorded, or the whole log.
 */
export type ResultMode = "reporting" | "checking" | "replaying";

/** Counts a file's tests and errors, and passes them on to the reporter. */
export class Results {
  readonly counts: Counts = noCounts();
  /** The frames of the last error shown, which editor commands take by their index. */
  lastFrames: Frame[] = [];
  /** The diffs of the statement at which the file last paused, which `accept` updates. */
  currentDifferences: Difference[] = [];
  /** The runs of the tests that stand in files. */
  readonly runs: TestRuns = noRuns();
  /** The statement typed last that made a value or threw, which a typed check tests. */
  typedStatement: string | undefined;
  /** How often the code has printed. */
  outputCount = 0;
  readonly ledger: TestLedger;
  /** Whether a failure that counts has come since the file last paused for one. */
  #hasNewFailure = false;
  #mode: ResultMode = "reporting";
  #collected: CollectedRuns | undefined;
  #lastNumber = 0;
  #differencesSeen = 0;
  #firstError: string | undefined;

  constructor(
    private readonly sources: Sources,
    private readonly files: EditedFiles,
    private readonly hooks: { report(event: FileEvent): void; earlierRuns?(): TestRuns[] },
    private readonly isSelected: (name: string, place: TestPlace) => boolean,
  ) {
    this.ledger = new TestLedger(sources);
  }

  get mode(): ResultMode {
    return this.#mode;
  }

  get earlierRuns(): TestRuns[] {
    return this.hooks.earlierRuns?.() ?? [];
  }

  /** Every run that a new saved value has to suit. */
  get allRuns(): TestRuns[] {
    return [this.runs, ...this.earlierRuns];
  }

  /** Enters a mode and collects the runs of tests, typed ones too, until it is disposed of. */
  collect(mode: ResultMode = this.#mode): CollectedRuns & Disposable {
    const before = { mode: this.#mode, collected: this.#collected };
    this.#mode = mode;
    return Object.assign(this.#collected = noRuns(), {
      [Symbol.dispose]: (): void => {
        this.#mode = before.mode;
        this.#collected = before.collected;
      },
    });
  }

  /** Takes typed checks that have been updated out of the verdict. The suite does that for a file's. */
  countUpdated(differences: Difference[]): void {
    for (const each of differences.filter(({ counts, test }) => counts && test.isUpdated)) {
      each.counts = false;
      this.counts.diffs--;
      this.counts.updated++;
    }
  }

  /** Makes the diffs since the last pause the current ones. Returns whether anything has failed. */
  takeNewFailures(): boolean {
    const { differences } = this.runs;
    this.currentDifferences = differences.slice(this.#differencesSeen).filter(({ counts }) =>
      counts
    );
    this.#differencesSeen = differences.length;
    const hasFailed = this.#hasNewFailure;
    this.#hasNewFailure = false;
    return hasFailed;
  }

  emit(event: FileEvent): void {
    if (event.type === "output") this.outputCount++;
    const status = event.type === "test" ? event.test.status : event.type;
    const isShown = this.#mode === "reporting" || status === "error" ||
      (event.type === "test" ? status !== "ok" : this.#mode === "checking" && status !== "notice");
    const collected = this.#collected;
    if (collected && status === "error") collected.firstErrorAt ??= collected.differences.length;
    if (isShown) this.hooks.report(event);
  }

  /** Reports a test. One that does not count is shown, and has no part in the exit status. */
  addTest(event: EventOf<"test">, counts: boolean, mayBeSkipped: boolean): void {
    const { status, reason, site, description, error, threw, shadowed = [] } = event;
    const source = this.sources.get(site.unit);
    const place = { source, offset: site.offset };
    const turn = this.ledger.noteRun(source, site.offset);
    const { statement, mayRepeat } = this.#describe(place);
    const isSelected = this.isSelected(description || statement || "", place);
    const test: TestResult = {
      number: this.#lastNumber + 1,
      status,
      reason,
      description,
      statement,
      turn: mayRepeat && this.#mode === "reporting" ? turn : undefined,
      location: source.locate(site.offset),
      excludedFromVerdict: !counts || this.#mode !== "reporting",
    };
    const inFile = source.path && this.#mode !== "replaying" ? [this.runs] : [];
    const allRuns = this.#collected ? [...inFile, this.#collected] : inFile;
    if (status === "diff" && isSelected) {
      const [[expected, saved], [actual, found]] = [event.expected, event.actual].map(checkedTree)
        .map((tree) => threw && Array.isArray(tree) ? tree : [tree]);
      const difference: Difference = {
        source,
        offset: site.offset,
        expected,
        actual,
        isThrows: threw !== undefined,
        details: found === undefined ? undefined : { expected: saved, actual: found },
        shadowed,
        test,
        counts: !test.excludedFromVerdict,
        files: this.files,
      };
      test.diff = diffOf(difference);
      const [from, to] = difference.isThrows ? [saved, found] : [expected, actual];
      if (from !== undefined && to !== undefined) test.changes = changedParts(place, from, to);
      difference.objection = this.#objectionTo(difference, error?.site);
      for (const { differences } of allRuns) differences.push(difference);
    } else {
      for (const { others } of allRuns) others.getOrInsert(source, []).push(site.offset);
    }
    if (error) test.problem = this.sources.problem(error);
    if (isSelected) this.#add(mayBeSkipped || test.excludedFromVerdict ? test : forbidSkip(test));
    else if (status === "error") this.#noteError(test.problem?.headline ?? "");
  }

  #describe(place: TestPlace): { statement?: string; mayRepeat?: boolean } {
    const { tested, mayRepeat } = checkInfo(place), { text, path } = place.source;
    const typed = path ? undefined : this.typedStatement;
    return { statement: tested ? text.slice(tested.start, tested.end) : typed, mayRepeat };
  }

  #objectionTo({ expected, actual, isThrows, test }: Difference, site?: Site): string | undefined {
    if (this.#firstError !== undefined) return `it follows an uncaught error: ${this.#firstError}`;
    if (expected === undefined || actual === undefined) return undefined;
    if (!isThrows) return brokenValue(expected, actual);
    const source = site && this.sources.find(site.unit);
    const { start, end } = source?.statementAt(site!.offset) ?? {};
    const objection = brokenError(String(expected), String(actual), source?.text.slice(start, end));
    if (objection && !test.excludedFromVerdict) this.#noteError(String(actual));
    return objection;
  }

  #noteError(headline: string): void {
    this.#firstError ??= headline.split("\n", 1)[0];
  }

  /** Reports a test that did not run. Where that is not allowed, a skipped one is an error. */
  addMissed(missed: MissedTest, { mayBeSkipped }: { mayBeSkipped: boolean }): void {
    const { source, offset, ...result } = missed;
    const { statement } = this.#describe(missed);
    if (!this.isSelected(missed.description || statement || "", missed)) return;
    const location = source.locate(offset);
    const test = { ...result, statement, location, number: this.#lastNumber + 1 };
    this.#add(mayBeSkipped ? test : forbidSkip(test));
  }

  #add(test: TestResult): void {
    if (test.problem) this.lastFrames = test.problem.frames;
    if (this.#mode === "reporting") this.#lastNumber++;
    if (!test.excludedFromVerdict) {
      if (test.status === "error") this.#noteError(test.problem?.headline ?? "");
      if (test.status === "error" || test.status === "diff") this.#hasNewFailure = true;
      if (!wasSkipped(test)) this.counts.tests++;
      this.counts[COUNTED_AS[test.status]]++;
    }
    this.emit({ type: "test", test });
  }

  /** Reports an error that belongs to no test. */
  addError(problem: Problem, counts = true): void {
    if (counts && this.#mode === "reporting") {
      this.counts.errors++;
      this.#hasNewFailure = true;
      this.#noteError(problem.headline);
    }
    this.lastFrames = problem.frames;
    this.emit({
      type: "error",
      problem,
      excludedFromVerdict: !counts || this.#mode !== "reporting",
    });
  }
}
