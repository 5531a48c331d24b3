import { escapeControls } from "../base/escape_controls.ts";
import { lineText } from "../report/problem_view.ts";
import type { Input } from "../session/input.ts";
import { Mender } from "../session/mender.ts";
import type { Difference, TestRuns } from "../session/results.ts";
import type { Remedy } from "../session/rewrite_call.ts";
import type { Workspace } from "../session/workspace.ts";
import type { Host } from "./host.ts";
import { inputOf } from "./interactive.ts";

const CHOICES = ["accept", "loosen", "skip", "open a session", "quit"] as const;
type Choice = (typeof CHOICES)[number];

/** Whether a test is a whole statement of the running file, and so runs only once. */
function runsOnce({ source, offset }: Difference, { main }: Workspace): boolean {
  return source === main && source.statementAt(offset).start === offset;
}

/** Asks about each diff while its file is paused there, so that a session sees its variables. */
export class Review {
  /** The choices for tests that may yet run again. They are carried out at the end of the run. */
  readonly deferred = new Map<Difference, Remedy>();
  readonly #host: Host;
  readonly #asked = new Set<string>();
  readonly #reached = new WeakMap<TestRuns, number>();
  #hasAnswers = true;

  constructor(host: Host) {
    this.#host = host;
  }

  /** Goes through the diffs that are new. No session is offered once the file has ended. */
  async ask(workspace: Workspace, openSession?: () => Promise<void>): Promise<void> {
    const { runs } = workspace.results;
    const fresh = runs.differences.slice(this.#reached.get(runs));
    this.#reached.set(runs, runs.differences.length);
    for (const difference of fresh) {
      if (workspace.sequel || !this.#hasAnswers || this.#host.interrupted.aborted) return;
      const key = `${difference.source.id}:${difference.offset}`;
      if (!this.#asked.has(key)) await this.#settle(difference, workspace, openSession);
      this.#asked.add(key);
    }
  }

  async #settle(
    difference: Difference,
    workspace: Workspace,
    openSession?: () => Promise<void>,
  ): Promise<void> {
    const { test } = difference;
    const offered = CHOICES.filter((choice) => openSession || choice !== "open a session");
    while (!test.isUpdated && !workspace.sequel) {
      const choice = await this.#choose(lineText(test.location), offered);
      if (choice === "skip") return;
      if (choice === "quit") workspace.sequel = { kind: "abort" };
      else if (choice === "open a session") {
        workspace.results.lastDifference = difference;
        await openSession!();
      } else if (this.#mend(difference, choice, workspace)) return;
      // The next answer in a pipe is meant for the next diff.
      else if (!Deno.stdin.isTerminal()) return;
    }
  }

  #mend(difference: Difference, remedy: Remedy, workspace: Workspace): boolean {
    const { printer, theme } = this.#host;
    const { test } = difference;
    const mender = new Mender([workspace.results.runs]);
    if (runsOnce(difference, workspace)) mender.mend([[difference, remedy]]);
    else if (!(test.leftBecause = mender.objection(difference, remedy))) {
      this.deferred.set(difference, remedy);
    }
    if (test.leftBecause) {
      printer.line(theme.paint("warning", `  Not updated: ${escapeControls(test.leftBecause)}`));
      return false;
    }
    printer.line(theme.paint("ok", test.isUpdated ? "  Updated." : "  To be updated at the end."));
    return true;
  }

  async #choose(place: string, offered: Choice[]): Promise<Choice> {
    const input = await inputOf(this.#host);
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
    const entry = await input.read({
      prompt: () => question,
      findCommand: () => undefined,
      complete: () => Promise.resolve(undefined),
      signal: this.#host.interrupted,
    });
    this.#hasAnswers = entry.kind === "entry";
    return entry.kind === "entry" ? entry.text.trim().toLowerCase() : "skip";
  }
}
