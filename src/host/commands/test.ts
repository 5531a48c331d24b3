import { UserError } from "../../shared/base/errors.ts";
import type { Site } from "../../shared/protocol/events.ts";
import { isNode, type Tree } from "../../shared/value/tree.ts";
import { lineText } from "../terminal/report/problem_view.ts";
import type { Command } from "../console/command.ts";
import { evaluate } from "../console/evaluate.ts";
import type { Remedy } from "../recording/update/rewrite_call.ts";
import type { Session } from "../console/session.ts";
import { errorTest, showTest, sourceOptions, statement } from "../console/test_text.ts";
import type { Step } from "../run/log.ts";
import { quote } from "../compiler/saved_forms/quote.ts";
import { toAssertion } from "../compiler/saved_forms/to_assertion.ts";
import { required, textArgument } from "./arguments.ts";
import { choose, internalsAdvice, takeOnly } from "./chosen_fields.ts";

function descCall(session: Session, description: string, shadowed: string[]): string {
  const { asciiOnly } = sourceOptions(session, shadowed);
  return statement(`desc(${quote(description, asciiOnly)})`, shadowed);
}

/** Says where `_` comes from, if that is not the last entry. */
function staleNotes({ latest, runState }: Session, madeAt: Site | undefined): string[] {
  if (!latest || !madeAt) return [];
  if (latest !== "other" && latest.unit === madeAt.unit && latest.offset === madeAt.offset) {
    return [];
  }
  const source = runState.sources.find(madeAt.unit);
  if (!source) return [];
  const place = source.locate(madeAt.offset);
  const line = source.path ? lineText(place) : `line ${place.line}`;
  return [`This tests the value of ${line}, since what came after it did not set _.`];
}

function printNotes({ lastPrinted }: Session, tree: Tree): string[] {
  if (!lastPrinted || !isNode(tree) || tree.kind !== "undefined") return [];
  return [
    "This checks only that nothing is returned. To test what is printed, use capture(() => …).",
  ];
}

/** Runs a test before recording it, since a value may change from one reading to the next. */
async function addTest(
  session: Session,
  run: string,
  { description, shadowed, notes }: { description?: string; shadowed: string[]; notes: string[] },
  /** The step that threw, which is recorded along with its check. */
  thrower?: Step,
): Promise<void> {
  const { runState: { results, folder }, recorder } = session;
  using _quiet = results.collect("checking");
  if (!await evaluate(session, run, { record: false })) {
    throw new UserError(
      "The test is not recorded, since the value changes from one reading to the next",
    );
  }
  const place = { line: session.entryLine, folder };
  const steps: Step[] = description === undefined
    ? []
    : [{ kind: "description", text: descCall(session, description, shadowed), ...place }];
  const text = thrower ? `${thrower.text}\n${run}` : run;
  steps.push({ kind: "test", text, ...place, runId: thrower?.runId, isCheckOnly: !thrower });
  for (const step of steps) recorder.record(session.requireAnchor(), step);
  if (session.recentDiffs?.isTyped) session.recentDiffs = undefined;
  showTest(session, steps.map((step) => step.text).join("\n"), notes);
}

/** Updates the tests of the log that differed when they last ran. */
async function updateLog(session: Session, remedy: Remedy): Promise<void> {
  const { runs: { others }, steps } = session.recentDiffs!;
  const { patchesFor, patchStep } = await import("../recording/update/step_updates.ts");
  const { asciiOnly = false } = sourceOptions(session, []);
  for (const [step, differences] of Map.groupBy(steps.keys(), (each) => steps.get(each)!.step)) {
    const patches = patchesFor(differences, remedy, asciiOnly, others);
    const text = patchStep(steps.get(differences[0])!.text, differences[0], patches);
    session.runState.results.countUpdated(differences);
    if (text === step.text) continue;
    session.recorder.rewrite(step, text);
    showTest(session, text);
  }
}

/** Rewrites the saved values that differed in the last replay, or else opened the session. */
async function update(session: Session, remedy: Remedy): Promise<void> {
  const { recentDiffs: replayed, runState: { results } } = session;
  if (!replayed && !session.options.difference) {
    throw new UserError(`There is nothing to ${remedy}: this session was not opened by a diff`);
  }
  const currentDifferences =
    replayed?.runs.differences.filter((each) => each.source.path || replayed.steps.has(each)) ??
      results.currentDifferences;
  const { SavedValueUpdater } = await import("../recording/update/saved_value_updater.ts");
  new SavedValueUpdater(replayed ? [replayed.runs, ...results.earlierRuns] : results.allRuns)
    .update(currentDifferences.filter(({ source }) => source.path).map((each) => [each, remedy]));
  if (replayed) await updateLog(session, remedy);
  const updated = new Set<string>();
  const left = new Set<string>();
  for (const { test: { leftBecause, ...test }, files } of currentDifferences) {
    const location = files.placeNow(test.location);
    if (leftBecause) left.add(`Not updated: ${lineText(location)}: ${leftBecause}`);
    else updated.add(lineText(location));
  }
  if (updated.size > 0) {
    const what = `the saved value${updated.size > 1 ? "s" : ""} at ${[...updated].join(", ")}`;
    const next = session.options.difference && !replayed?.isTyped ? " Type x to go on." : "";
    session.print(`Updated ${what}.${next}`, "ok");
  }
  if (left.size > 0) throw new UserError([...left].join("\n"));
  if (replayed?.isTyped) session.recentDiffs = undefined;
}

export const TEST_COMMANDS: Command[] = [{
  names: ["add_test", "tt", "at"],
  usage: "[--only FIELDS] [description]",
  summary: "Record a test that _ keeps its present value",
  details: "With --only status,body.total it checks just those fields, in each item of a list too.",
  keepsLastValue: true,
  async run(session, call): Promise<void> {
    session.requireAnchor();
    if (session.lastValueStep === "not run") {
      throw new UserError("The recovered steps have not run, so type replay first");
    }
    if (session.lastValueStep === "unrecorded") {
      throw new UserError(
        "A test of _ would not replay, since the step that made it is not in the log. " +
          "The log leaves out ignoredCommands, and an edited value that has no literal.",
      );
    }
    const { paths, rest } = takeOnly(call);
    const description = await textArgument(session, rest);
    const whole = await session.act("snapshot");
    const { tree, shadowed, notes, madeAt, afterError } = paths ? choose(whole, paths) : whole;
    const test = statement(toAssertion(tree, sourceOptions(session, shadowed)), shadowed);
    const advice = internalsAdvice(tree, test);
    const hints = [...staleNotes(session, madeAt), ...printNotes(session, tree)];
    await addTest(session, test, { description, shadowed, notes: hints.concat(advice ?? notes) });
    if (session.failed) session.failed.isLatest = false;
    if (afterError) {
      session.print(
        "This tests the last value. To test the step that threw, undo, repeat it and use te.",
        "warning",
      );
    }
  },
}, {
  names: ["add_desc", "dd", "ad"],
  usage: "description",
  summary: "Record a description for the next test",
  keepsLastValue: true,
  async run(session, call): Promise<void> {
    const description = required(await textArgument(session, call), call);
    await evaluate(session, descCall(session, description, await session.declared(["desc"])));
  },
}, {
  names: ["add_error_test", "te"],
  usage: "[description]",
  summary: "Record the step that just threw, with a test that it throws",
  async run(session, call): Promise<void> {
    session.requireAnchor();
    const description = await textArgument(session, call);
    const error = await session.act("failure");
    // If nothing typed has thrown, it was the file's own statement, which is already there.
    const step = session.failed?.isLatest ? session.failed.step : undefined;
    await addTest(session, errorTest(session, error), { ...error, description }, step);
    session.failed = undefined;
  },
}, {
  names: ["accept"],
  summary: "Rewrite the failing test's saved value as the actual one",
  details: "Placeholders that still match are kept.",
  run: (session) => update(session, "accept"),
}, {
  names: ["loosen"],
  summary: "Put placeholders in the failing test's saved value, where it differs",
  details: "After save, it mends the tests that the trial has named.",
  async run(session): Promise<void> {
    if (!await session.consoleState.memory.applyRemedy?.("loosen")) {
      await update(session, "loosen");
    }
  },
}];
