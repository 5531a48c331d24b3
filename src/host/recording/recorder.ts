import { countOf } from "../../shared/base/count_of.ts";
import { Journal } from "./journal.ts";
import { movePaths } from "../compiler/syntax/move_paths.ts";
import type { Anchor, Step } from "../run/log.ts";
import type { RunState } from "../run/run_state.ts";

/** Puts steps in the log, and keeps those that are not saved on disk in case irt is killed. */
export class Recorder {
  /** Set when the user has agreed to lose the unsaved steps, or a pipe still holds them. */
  mayDiscard = false;
  /** Set once the log has taken the steps of a journal, of which it is then the only copy. */
  holdsRecovered = false;
  readonly #runState: RunState;
  readonly #journal: Journal;
  readonly #folder: string;

  constructor(runState: RunState) {
    this.#runState = runState;
    this.#folder = runState.folder;
    this.#journal = new Journal({ cwd: Deno.cwd(), file: runState.path });
  }

  get unsavedTests(): Step[] {
    return this.#runState.log.unsaved.filter(({ kind }) => kind === "test");
  }

  record(anchor: Anchor, step: Step): void {
    this.#runState.log.record(anchor, step);
    if (step.kind !== "blank") this.#journal.append(this.#journalText(step));
  }

  /** Call this after steps were dropped, moved or saved. */
  sync(): void {
    const steps = this.#runState.log.steps.filter(({ isSaved, kind }) =>
      !isSaved && kind !== "blank"
    );
    if (steps.length === 0) this.#journal.discard();
    else this.#journal.write(steps.map((step) => this.#journalText(step)));
  }

  #journalText({ text, folder }: Step): string {
    return movePaths(text, { from: folder, to: this.#folder });
  }

  /** Deletes the journal, unless it holds steps that the user did not mean to leave behind. */
  finish(): void {
    const { log, invocation: { printer, theme } } = this.#runState;
    const { unsavedTests, mayDiscard } = this;
    const note = (text: string): void => printer.line(theme.paint("warning", text));
    if (log.unsaved.length > 0 && (!mayDiscard || unsavedTests.length > 0)) {
      this.#journal.release();
      const what = unsavedTests.length > 0
        ? countOf(unsavedTests.length, "test")
        : countOf(log.unsaved.length, "step");
      note(`Not saved: ${what}. To get the steps back, run irt --recover.`);
    } else this.#journal.discard();
  }
}
