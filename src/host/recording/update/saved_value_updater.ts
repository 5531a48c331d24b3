import { orUndefined, UserError } from "../../../shared/base/errors.ts";
import { type TestCall, testCallsIn } from "../../compiler/syntax/saved_value.ts";
import { readStatement } from "../../compiler/syntax/split.ts";
import { realTarget } from "../../os/atomic_write.ts";
import { EditConflict, type EditedFile } from "../../run/files/edited_file.ts";
import type { Patch } from "../../run/files/moved_patches.ts";
import type { Difference, TestRuns } from "../../run/results.ts";
import { CallRewriter, RAN_SEVERAL_TIMES, type Remedy } from "./rewrite_call.ts";
import type { Source } from "../../run/sources.ts";

/** One text of one file, and every run of a test in it. */
interface Version {
  /** The offsets of the tests that had a run with no diff. */
  others: Set<number>;
  differences: Map<number, Difference[]>;
  /** The calls of the statements that have been parsed. */
  calls: Map<number, TestCall>;
  /** Set once a change to it has been planned. */
  edited?: EditedFile;
}

/** A change that is ready to be written. */
interface Plan {
  runs: Difference[];
  patch: Patch;
}

/** Rewrites saved values. `accept`, `loosen`, `--update` and `--review` all go through this. */
export class SavedValueUpdater {
  /** By real path, and then by text. */
  readonly #byRealPath = new Map<string, Map<string, Version>>();
  readonly #bySource = new Map<Source, Version>();

  /** Takes every run that may have reached the tests, since a new value must suit them all. */
  constructor(all: Iterable<TestRuns>) {
    for (const { others, differences } of all) {
      for (const [source, offsets] of others) {
        if (!source.path) continue;
        const version = this.#versionOf(source);
        for (const offset of offsets) version.others.add(offset);
      }
      for (const difference of differences.filter(({ source }) => source.path)) {
        const known = this.#versionOf(difference.source).differences;
        known.getOrInsert(difference.offset, []).push(difference);
      }
    }
  }

  /** Why a test could not be updated, if there is a reason. Nothing is written. */
  objection(difference: Difference, remedy: Remedy): string | undefined {
    return refusalOf(() => this.#plan(difference, remedy));
  }

  /**
   * Updates tests, with one write for each file. Each test is marked as updated, or is given the
   * reason why it was left. Returns the paths that were written.
   */
  update(choices: Iterable<[Difference, Remedy]>): string[] {
    const plans = new Map<Version, Map<number, Plan>>();
    const seen = new Set<Difference>();
    for (const [difference, remedy] of choices) {
      if (seen.has(difference)) continue;
      const version = this.#versionOf(difference.source);
      const runs = version.differences.get(difference.offset)!;
      const refusal = refusalOf(() => {
        const plan = this.#plan(difference, remedy);
        plans.getOrInsert(version, new Map()).set(difference.offset, plan);
      });
      for (const run of runs) {
        seen.add(run);
        run.test.leftBecause = refusal;
      }
    }
    const written: string[] = [];
    for (const [version, byOffset] of plans) {
      const edited = version.edited!;
      const patches = [...byOffset].map(([at, { patch }]) => [`test at ${at}`, patch] as const);
      const refusal = refusalOf(() => edited.apply(new Map(patches)));
      if (!refusal) written.push(edited.file.path);
      for (const { test } of [...byOffset.values()].flatMap(({ runs }) => runs)) {
        test.leftBecause = refusal;
        test.isUpdated ||= !refusal;
      }
    }
    return written;
  }

  #plan({ source, offset, files }: Difference, remedy: Remedy): Plan {
    const version = this.#versionOf(source);
    if (!version.calls.has(offset)) {
      const statement = readStatement(source.text, source.statementAt(offset).start);
      for (const [at, call] of testCallsIn(statement)) version.calls.set(at, call);
    }
    const call = version.calls.get(offset);
    if (!call) throw new UserError("the test is made elsewhere, so no value is saved on this line");
    if (version.others.has(offset)) throw new UserError(RAN_SEVERAL_TIMES);
    const { style } = version.edited ??= files.of(source);
    const runs = version.differences.get(offset)!;
    const code = new CallRewriter(call, runs, style).rewrite(remedy);
    // Steps that are saved before this statement go in at its first offset, and must stay first.
    const kept = Number(code[0] === source.text[offset]);
    return { runs, patch: { start: offset + kept, end: call.node.end, text: code.slice(kept) } };
  }

  #versionOf(source: Source): Version {
    return this.#bySource.getOrInsertComputed(source, ({ path, text }) => {
      const real = orUndefined(() => realTarget(path!)) ?? path!;
      const fresh = { others: new Set<number>(), differences: new Map(), calls: new Map() };
      return this.#byRealPath.getOrInsert(real, new Map()).getOrInsert(text, fresh);
    });
  }
}

function refusalOf(step: () => unknown): string | undefined {
  try {
    step();
    return undefined;
  } catch (error) {
    if (error instanceof EditConflict) return `${error.message}. Run it again (rr, at a prompt)`;
    if (error instanceof UserError) return error.message;
    throw error;
  }
}
