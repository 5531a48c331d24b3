import type { InnerTest, StatementInfo } from "../../shared/code/compiled_code.ts";
import { TEST_DIRECTIVES, withoutGlobalThis } from "../../shared/code/directive_names.ts";
import type { EventOf } from "../../shared/protocol/events.ts";
import type { Problem, TestResult } from "../terminal/report/file_events.ts";
import type { Source, Sources } from "./sources.ts";
import type { TestPlace } from "./test_names.ts";

/** A test that did not run, or not each time that it should have. */
export type MissedTest = Omit<TestResult, "number" | "location"> & TestPlace;

/** How a file's run came to its end. */
export interface Ending {
  /** Whether its last statement ran. */
  isFinished: boolean;
  /** The names of directives that the user has declared as their own. */
  hidden: string[];
}

interface Cut {
  /** Missing if the code was still waiting. */
  cause?: Problem;
  /** Set for a test in a function that the code had yet to come to. It may have run all the same. */
  isIndirect: boolean;
}

/** What became of the tests of one text. A file that is inserted twice has one page. */
interface Page {
  source: Source;
  /** How often each test has run. */
  reached: Map<number, number>;
  cuts: Map<number, Cut>;
}

const SKIPPED = "its branch was not taken, or its function was never called";
const NOT_RUN = "the file ended before it";

/** The tests of a file that are whole statements, each with the description above it. */
function* outerTests(statements: StatementInfo[]): Generator<InnerTest> {
  let description: unknown;
  for (const { start, callee = "", args, tests } of statements) {
    if (callee === "desc") description = args && JSON.parse(args)[0];
    if (tests || !TEST_DIRECTIVES.has(withoutGlobalThis(callee))) continue;
    const text = typeof description === "string" ? description : undefined;
    yield { offset: start, owner: -1, callee, description: text };
    description = undefined;
  }
}

/** Keeps track of the tests that ran, so that at the end of a file the rest can be accounted for. */
export class TestLedger {
  readonly #pages = new Map<string | Source, Page>();

  constructor(private readonly sources: Sources) {}

  /** Returns how often the test has now run. */
  noteRun(source: Source, offset: number): number {
    const { reached } = this.#pageOf(source), count = (reached.get(offset) ?? 0) + 1;
    reached.set(offset, count);
    return count;
  }

  noteCut({ site, owner, spans, error }: EventOf<"cutOff">): void {
    const source = this.sources.get(site.unit);
    const { cuts } = this.#pageOf(source);
    const { tests = [] } = source.statementAt(site.offset);
    const cause = error && this.sources.problem(error);
    for (let at = 0; at < spans.length; at += 2) {
      for (const test of tests.slice(spans[at], spans[at + 1])) {
        if (test.offset === undefined || cuts.get(test.offset)?.isIndirect === false) continue;
        cuts.set(test.offset, { cause, isIndirect: test.owner !== owner });
      }
    }
  }

  /** The tests that were cut off, skipped or never come to, in the order of each file. */
  missed(ending: Ending): MissedTest[] {
    for (const source of this.sources.files) this.#pageOf(source);
    return [...this.#pages.values()].flatMap((page) => missedIn(page, ending));
  }

  #pageOf(source: Source): Page {
    const blank = (): Page => ({ source, reached: new Map(), cuts: new Map() });
    return this.#pages.getOrInsertComputed(source.path ?? source, blank);
  }
}

function missedIn({ source, reached, cuts }: Page, { isFinished, hidden }: Ending): MissedTest[] {
  const { statements } = source.compiled;
  const tests = statements.flatMap(({ tests }) => tests ?? [])
    .concat(isFinished ? [] : [...outerTests(statements)]);
  return tests.sort((a, b) => (a.offset ?? 0) - (b.offset ?? 0)).flatMap((test): MissedTest[] => {
    const { offset, callee, description } = test;
    if (offset === undefined || hidden.includes(callee)) return [];
    const cut = cuts.get(offset);
    const isCut = cut && (isFinished || cut.cause) && !(cut.isIndirect && reached.has(offset));
    if (!isCut && (reached.has(offset) || !source.path)) return [];
    const place = { description, source, offset };
    if (isCut) return [{ ...place, status: "error", problem: cutProblem(cut.cause) }];
    return isFinished
      ? [{ ...place, status: "skipped", reason: SKIPPED }]
      : [{ ...place, status: "notRun", reason: NOT_RUN }];
  });
}

function cutProblem(cause: Problem | undefined): Problem {
  if (cause) return { ...cause, headline: `The test was cut off by ${cause.headline}` };
  return {
    headline: "The test was cut off: the file ended while its function still waited. " +
      "Await the call.",
    frames: [],
  };
}
