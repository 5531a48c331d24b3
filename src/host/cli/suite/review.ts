import { escapeControls } from "../../../shared/base/text.ts";
import { lineText } from "../../terminal/report/problem_view.ts";
import type { Input } from "../../console/input/input.ts";
import { SavedValueUpdater } from "../../recording/update/saved_value_updater.ts";
import type { Difference, TestRuns } from "../../run/results.ts";
import type { Remedy } from "../../recording/update/rewrite_call.ts";
import type { RunState } from "../../run/run_state.ts";
import type { Host } from "../host.ts";
import { inputOf } from "./interactive.ts";

const REMEDIES = ["accept", "loosen"] as const;
const CHOICES = [...REMEDIES, "skip", "open a session", "quit"] as const;
type Choice = (typeof CHOICES)[number];

/** Whether a test is a whole statement of the running file, and so runs only once. */
function runsOnce({ source, offset }: Difference, { main }: RunState): boolean {
  return source === main && source.statementAt(offset).start === offset;
}

/** Asks about each diff while its file is paused there, so that a session sees its variables. */
export class Review {
  /** The choices for tests that may yet run again. They are carried out at the end of the run. */
  readonly deferred = new Map<Difference, Remedy>();
  readonly #asked = new Set<string>();
  /** What was chosen for each diff of an inserted file, which other files may meet again. */
  readonly #answers = new Map<string, Remedy | undefined>();
  readonly #reached = new WeakMap<TestRuns, number>();
  #hasAnswers = true;

  constructor(private readonly host: Host) {}

  /** Goes through the diffs that are new. No session is offered once the file has ended. */
  async ask(runState: RunState, openSession?: () => Promise<void>): Promise<void> {
    const { runs } = runState.results;
    const fresh = runs.differences.slice(this.#reached.get(runs));
    this.#reached.set(runs, runs.differences.length);
    for (const difference of fresh) {
      if (runState.leaveRequest || !this.#hasAnswers || this.host.interrupted.aborted) return;
      const key = `${difference.source.id}:${difference.offset}`;
      if (this.#asked.has(key)) continue;
      this.#asked.add(key);
      if (difference.source === runState.main) {
        await this.#settle(difference, runState, openSession);
        continue;
      }
      const { source, offset, expected, actual } = difference;
      const same = JSON.stringify([source.path, offset, expected, actual]);
      const remedy = this.#answers.get(same);
      if (remedy) this.#update(difference, remedy, runState);
      else if (this.#answers.has(same)) this.#say("muted", "Skipped, as before.");
      else {
        await this.#settle(difference, runState, openSession);
        // One that a session was left from is not settled.
        if (!runState.leaveRequest) this.#answers.set(same, this.deferred.get(difference));
      }
    }
  }

  async #settle(
    difference: Difference,
    runState: RunState,
    openSession?: () => Promise<void>,
  ): Promise<void> {
    const { test } = difference;
    const offered = new Set(CHOICES);
    if (!openSession) offered.delete("open a session");
    // The answers in a pipe were written without seeing the question, so all must stay valid.
    if (Deno.stdin.isTerminal()) {
      const updater = new SavedValueUpdater(runState.results.allRuns);
      const objections = REMEDIES.map((remedy) => updater.objection(difference, remedy));
      REMEDIES.forEach((remedy, at) => objections[at] && offered.delete(remedy));
      if (objections.every(Boolean)) this.#say("warning", `Cannot be updated: ${objections[0]}`);
    }
    while (!test.isUpdated && !runState.leaveRequest) {
      const choice = await this.#choose(lineText(test.location), [...offered]);
      if (choice === "skip") return;
      if (choice === "quit") runState.leave({ kind: "abort" });
      else if (choice === "open a session") {
        runState.results.currentDifferences = [difference];
        await openSession!();
      } else if (this.#update(difference, choice, runState)) return;
      // The next answer in a pipe is meant for the next diff.
      else if (!Deno.stdin.isTerminal()) return;
    }
  }

  #update(difference: Difference, remedy: Remedy, runState: RunState): boolean {
    const { test } = difference;
    const updater = new SavedValueUpdater(runState.results.allRuns);
    if (runsOnce(difference, runState)) updater.update([[difference, remedy]]);
    else if (!(test.leftBecause = updater.objection(difference, remedy))) {
      this.deferred.set(difference, remedy);
    }
    if (test.leftBecause) this.#say("warning", `Not updated: ${test.leftBecause}`);
    else this.#say("ok", test.isUpdated ? "Updated." : "To be updated at the end.");
    return !test.leftBecause;
  }

  #say(role: "ok" | "warning" | "muted", text: string): void {
    this.host.print(`  ${escapeControls(text)}`, role);
  }

  async #choose(place: string, offered: Choice[]): Promise<Choice> {
    const input = await inputOf(this.host);
    const labels = offered.map((choice) => `[${choice[0]}]${choice.slice(1)}`);
    const question = `${place}: ${labels.slice(0, -1).join(", ")} or ${labels.at(-1)}? `;
    for (;;) {
      const answer = input.isTerminal
        ? await input.choose(question, offered.map((choice) => choice[0]).join("")) ?? "q"
        : await this.#readPiped(input, question);
      const choice = offered.find((each) => answer.trim() && each.startsWith(answer));
      if (choice) return choice;
    }
  }

  /** At the end of the pipe, this diff and the rest are skipped. */
  async #readPiped(input: Input, question: string): Promise<string> {
    const signal = this.host.interrupted;
    const entry = await input.read({
      prompt: () => question,
      findCommand: () => undefined,
      signal,
    });
    this.#hasAnswers = entry.kind === "entry";
    return entry.kind === "entry" ? entry.text.trim().toLowerCase() : "skip";
  }
}
