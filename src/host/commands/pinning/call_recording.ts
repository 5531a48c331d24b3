// Collects the calls of a real run, and picks a few that replay and reach all of its branches.
import { orUndefined, UserError } from "../../../shared/base/errors.ts";
import { countOf, escapeControls } from "../../../shared/base/text.ts";
import { dirname, shownPath } from "../../../shared/base/paths.ts";
import type { Example, ProbeEvent } from "../../../shared/protocol/probes.ts";
import { isTree } from "../../../shared/value/is_tree.ts";
import { withBranchProbes } from "../../compiler/instrument/branches.ts";
import type { Invocation } from "../../run/invocation.ts";
import type { Instrumentation } from "../../run/run_options.ts";
import { findPaths } from "../trial/machine_paths.ts";
import { type Conditions, trialOptions } from "../trial/trial_run.ts";
import { ExampleWriter } from "./example_text.ts";
import { runQuietly } from "./quiet_run.ts";

/** Where the tests will stand. */
export interface TestPlace {
  invocation: Invocation;
  path: string;
  /** The names that are in use there. */
  taken: Set<string>;
  signal: AbortSignal;
}

const REPLAY_SECONDS = 30;
const DAY_MS = 86_400_000;
/** Each replay, and what a failure in it means. */
const REPLAYS: [Conditions, string][] = [
  [{ seed: 1 }, "a replay gives another result, through hidden state, the clock or chance"],
  [
    { seed: 1, isMirrored: true, shiftMs: 430.3 * DAY_MS, zone: "Pacific/Chatham" },
    "its result depends on the date, the time zone or chance",
  ],
];

const nameOf = ({ calls }: Example): string =>
  [...calls[0].path, ...calls.length > 1 ? calls.at(-1)!.path : []].join(".");
const isBranch = (branch: string): boolean => /^\d+$/.test(branch);
const holdsTrees = ({ calls }: Example): boolean =>
  calls.every(({ args, result, instance, error }) =>
    [result, instance, error?.details, ...args.flatMap(({ before, after }) => [before, after])]
      .every((tree) => tree === undefined || isTree(tree))
  );

/** The smallest example of each branch, without those whose branches the others reach too. */
function cover(examples: Example[]): Example[] {
  const bySize = examples.toSorted((a, b) => a.size - b.size);
  const counts = new Map<string, number>();
  const count = ({ branches }: Example, by: number): boolean => {
    for (const branch of branches) counts.set(branch, (counts.get(branch) ?? 0) + by);
    return by > 0;
  };
  const chosen = bySize.filter((each) =>
    each.branches.some((b) => !counts.has(b)) && count(each, 1)
  );
  const needed = new Set(
    chosen.reverse().filter((each) =>
      each.branches.some((b) => counts.get(b) === 1) || count(each, -1)
    ),
  );
  return [...Map.groupBy(examples.filter((each) => needed.has(each)), nameOf).values()].flat();
}

/** The calls of one module that a run has made. */
export class CallRecording implements Instrumentation {
  #examples: Example[] = [];
  #reached = new Set<string>();
  /** The names of the functions, by the reason for which a call of theirs was left out. */
  #leftOut = new Map<string, Set<string>>();

  constructor(readonly module: string) {}

  rewrite(path: string, source: string): string | undefined {
    return path === this.module ? orUndefined(() => withBranchProbes(path, source)) : undefined;
  }

  onEvent(event: ProbeEvent): void {
    if (event.type !== "example" && event.type !== "leftOut") return;
    for (const branch of event.branches) this.#reached.add(branch);
    if (event.type === "leftOut") this.#leaveOut(event.name, event.reason);
    else if (holdsTrees(event)) this.#examples.push(event);
  }

  /**
   * Picks the tests, replays them, and forgets the calls. `blocks` holds the import and then the
   * text of each test, or nothing if no call could be kept. `notes` are for the user.
   */
  async takeTests(place: TestPlace): Promise<{ blocks: string[]; notes: string[] }> {
    try {
      if (this.#reached.size === 0) {
        throw new UserError(`No other module called an export of ${shownPath(this.module)}`);
      }
      let pool = this.#examples;
      // What passes among some tests may fail among others, so each new choice is replayed.
      for (;;) {
        const chosen = cover(pool), failed = await this.#replay(chosen, place);
        place.signal.throwIfAborted();
        if (failed.size === 0) {
          return { blocks: this.#blocks(chosen, place), notes: this.#notes(chosen) };
        }
        pool = pool.filter((each) => !failed.has(each));
      }
    } finally {
      [this.#examples, this.#reached, this.#leftOut] = [[], new Set(), new Map()];
    }
  }

  #leaveOut(name: string, reason: string): void {
    this.#leftOut.getOrInsert(reason, new Set()).add(name.replace(/^default\./, ""));
  }

  #blocks(examples: Example[], { path, taken }: TestPlace): string[] {
    const writer = new ExampleWriter(this.module, dirname(path), taken, examples);
    const texts = examples.map((each) => orUndefined(() => writer.textOf(each)) ?? "");
    return examples.length > 0 ? [writer.importStatement, ...texts] : [];
  }

  /** Returns the examples that cannot be kept, and notes why. */
  async #replay(examples: Example[], place: TestPlace): Promise<Set<Example>> {
    const { invocation, path, signal } = place;
    const blocks = this.#blocks(examples, place), failed = new Set<Example>();
    const fail = (example: Example, reason: string): void => {
      if (!failed.has(example)) this.#leaveOut(nameOf(example), reason);
      failed.add(example);
    };
    const folders = [dirname(this.module), Deno.cwd()];
    for (const [at, example] of examples.entries()) {
      if (!blocks[at + 1]) fail(example, "it cannot be written as a test");
      if (findPaths(blocks[at + 1], folders).length > 0) {
        fail(example, "it holds a path of this machine");
      }
    }
    const ownerOfLine = blocks.flatMap((text, at) => text.split("\n").map(() => examples[at - 1]));
    for (const [conditions, reason] of REPLAYS) {
      if (failed.size > 0 || examples.length === 0) break;
      const results = await runQuietly(invocation, { path, text: blocks.join("\n") }, {
        adjustOptions: (own) => trialOptions(own, conditions, { timeoutSeconds: REPLAY_SECONDS }),
        cancelled: signal,
      });
      const placed = results.filter(({ location }) => location);
      const telling = placed.some((each) => each.failure) ? placed : results;
      for (const { location, failure, refusal } of telling) {
        const example = ownerOfLine[(location?.line ?? 0) - 1];
        if (failure && !example) {
          throw new UserError(
            `${shownPath(this.module)} cannot be tested in a trial. ${refusal ?? failure}`,
          );
        }
        const [, access] = /Requires (\w+) access/.exec(refusal ?? "") ?? [];
        if (example && refusal) {
          fail(example, `it has a side effect (${access ?? "denied"} access)`);
        } else if (failure) fail(example, reason);
      }
    }
    return failed;
  }

  #notes(kept: Example[]): string[] {
    const reached = [...this.#reached].filter(isBranch).length;
    const covered = new Set(kept.flatMap(({ branches }) => branches).filter(isBranch)).size;
    const share = covered === reached ? "every branch" : `${covered} of the ${reached} branches`;
    const calls = `${countOf(kept.length, "call")} of ${shownPath(this.module)}`;
    const caution = "The tests hold real data from this run. Read them before you commit.";
    return [
      `Kept ${calls}, reaching ${share} that the run took.`,
      ...[...this.#leftOut].map(([reason, names]) =>
        escapeControls(`Left out calls of ${[...names].join(", ")}: ${reason}.`)
      ),
      ...kept.length > 0 ? [caution] : [],
    ];
  }
}
