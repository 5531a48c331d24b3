import { countOf } from "../../shared/base/text.ts";
import { TEST_DIRECTIVES } from "../../shared/code/directive_names.ts";
import { effectOf } from "../compiler/syntax/effects.ts";
import { type Anchor, isStatement, type LeftOut, type Log, type Step } from "../run/log.ts";
import type { RunState } from "../run/run_state.ts";
import { Journal } from "./journal.ts";
import { layOut, unusedLooks } from "./layout.ts";
import { renderLog } from "./log_view.ts";
import { journalEntry } from "./recovery.ts";
import { Saver } from "./saver.ts";

/** What one save did. */
export interface SaveResult {
  /** The files that changed. */
  paths: string[];
  /** The statements that are new in them. */
  written: Step[];
  /** The looks that it is the first to leave out. */
  omitted: Step[];
}

/** Some statements in words: the tests among them, or else all. */
export function countWork(steps: Step[], noun = "step"): string {
  const tests = steps.filter(({ kind }) => kind === "test").length;
  return tests > 0 ? countOf(tests, "test") : countOf(steps.length, noun);
}

function change(step: Step, fields: Partial<Step>): void {
  Object.assign(step, fields);
}

/** Makes every change to the log, and keeps the unsaved steps on disk in case irt is killed. */
export class Recorder {
  /** The modules that were edited after they had loaded. A replay finds only their new code. */
  readonly editedModules = new Set<string>();
  readonly #log: Log;
  readonly #saver: Saver;
  #journal: Journal;
  /** The steps that the user has agreed to leave unsaved, and is not asked about again. */
  readonly #givenUp = new Set<Step>();
  /** The steps that `save_as` has written, and that the session's own file lacks. */
  readonly #onlyInCopy = new Set<Step>();
  #lastSavedPath: string | undefined;

  constructor(private readonly runState: RunState) {
    this.#log = runState.editableLog();
    this.#saver = new Saver(runState, (steps, where) => this.#markSaved(steps, where));
    this.#journal = this.#newJournal();
  }

  /** What can be asked about a save without making one. */
  get saver(): Pick<Saver, "wouldReplace" | "preview"> {
    return this.#saver;
  }

  /** The file that `save` writes to. */
  get path(): string | undefined {
    return this.#saver.path;
  }

  get lastSavedPath(): string | undefined {
    return this.#lastSavedPath;
  }

  /** The steps that leaving would lose, without those that the user has given up. */
  get unsaved(): Step[] {
    return this.#log.unsaved.filter((step) => !this.#givenUp.has(step));
  }

  /** Whether `--recover` would find every unsaved step. */
  get isRecoverable(): boolean {
    return this.#journal.isComplete;
  }

  record(anchor: Anchor, step: Step): void {
    change(step, { recordedAt: performance.now() });
    this.#log.record(anchor, step);
    if (step.kind === "blank") return;
    if (!this.#journal.isEmpty) {
      this.#journal.append(journalEntry(step, anchor, this.runState.main));
    } else if (isStatement(step) && !step.isLook) this.#syncJournal();
  }

  /** Inserts steps after one that is in the log, or else ahead of all. */
  insertAfter(anchor: Anchor, earlier: Step | undefined, steps: Step[]): void {
    if (this.#log.blocks.length > 0) this.#log.insertAfter(earlier, steps);
    else for (const step of steps) this.#log.record(anchor, step);
    this.#syncJournal();
  }

  /** Gives a test another saved value. */
  rewrite(step: Step, text: string): void {
    change(step, { text, isFailing: false, saved: step.saved && "outdated" });
    this.#syncJournal();
  }

  /** Notes how a test went when it ran again. */
  noteResult(step: Step, { isFailing }: { isFailing: boolean }): void {
    change(step, { isFailing });
  }

  /** Notes something that has run, and is not recorded. */
  leaveOut(entry: Omit<LeftOut, "position">): void {
    this.#log.leaveOut(entry);
  }

  /** Drops the last step that is not a blank line, and a test's description. Returns those. */
  undo(): Step[] {
    const { steps } = this.#log;
    const index = steps.findLastIndex(({ kind }) => kind !== "blank");
    if (index < 0) return [];
    const step = steps[index], above = steps.slice(0, index);
    const descriptions = step.kind === "test"
      ? above.slice(above.findLastIndex(({ kind }) => kind === "test") + 1)
        .filter(({ kind }) => kind === "description")
      : [];
    this.#log.remove([...descriptions, ...steps.slice(index)]);
    if (step.kind === "code" && effectOf(step.text) !== "none") {
      this.leaveOut({ text: step.text, reason: "it was undone", changesState: false });
    }
    this.#syncJournal();
    return [...descriptions, step];
  }

  /** Drops the unsaved tests. Other steps stay, since later ones may need what they did. */
  giveUpUnsaved(): void {
    for (const step of this.#log.unsaved) this.#givenUp.add(step);
    this.#log.remove(
      this.#log.steps.filter(({ kind, saved }) =>
        !saved && (kind === "test" || kind === "description")
      ),
    );
    this.#syncJournal();
  }

  /** If saved steps have vanished from the file, asks whether they are to count as unsaved again. */
  async checkSavedSteps(wantsThemBack: (steps: Step[]) => Promise<boolean>): Promise<void> {
    const lost = this.#saver.takeOverwritten();
    const current = new Set(lost && this.#log.statements);
    const statements = lost?.steps.filter((step) => current.has(step)) ?? [];
    if (statements.length === 0 || !await wantsThemBack(statements)) return;
    lost!.restore();
    for (const step of lost!.steps) change(step, { saved: undefined });
    this.#syncJournal();
  }

  /** Saves into the session's file, or with that file's text into another. */
  save(path?: string, { replace = false } = {}): SaveResult {
    const { statements } = this.#log;
    const wasOmitted = new Set(statements.filter(({ layout }) => layout === "omitted"));
    const unsaved = statements.filter((step) =>
      step.saved !== "current" || (path ?? this.path) !== this.#lastSavedPath
    );
    this.#layOut();
    try {
      const paths = this.#saver.save(path, { replace });
      this.#lastSavedPath = path ?? this.path;
      const recordings = this.runState.effects?.saveRecordings(this.#lastSavedPath!, { replace });
      if (recordings) paths.push(recordings);
      return {
        paths,
        written: unsaved.filter(({ saved }) => saved),
        omitted: unsaved.filter((step) => step.layout === "omitted" && !wasOmitted.has(step)),
      };
    } finally {
      this.#syncJournal();
    }
  }

  /** Deletes the journal, unless it holds steps that the user did not mean to leave behind. */
  finish({ leftOnPurpose }: { leftOnPurpose: boolean }): void {
    const { invocation } = this.runState;
    const { unsaved } = this.#log;
    const isWanted = leftOnPurpose
      ? unsaved.some(({ kind }) => kind === "test")
      : unsaved.length > 0;
    if (!isWanted) return this.#journal.discard();
    this.#syncJournal();
    const { isRecoverable } = this;
    this.#journal.release();
    const advice = isRecoverable
      ? "To get the steps back, run irt --recover."
      : "irt could not write them down for --recover either, so here they are:";
    invocation.print(`Not saved: ${countWork(unsaved)}. ${advice}`, "warning");
    if (isRecoverable) return;
    invocation.print(renderLog(this.#log.hunks().filter(({ path }) => !path), invocation.theme));
  }

  /** A file with no test is a script, and keeps its steps as they were typed. */
  #layOut(): void {
    const { steps } = this.#log;
    const hasTests = steps.some(({ kind }) => kind === "test") ||
      this.runState.main?.compiled.statements.some(({ callee, tests }) =>
        tests || TEST_DIRECTIVES.has(callee!)
      );
    if (!hasTests) {
      for (const step of steps) if (!step.saved) change(step, { layout: undefined });
      return;
    }
    this.#log.reorder((steps) => {
      const { ordered, layouts } = layOut(steps, unusedLooks(steps));
      for (const [step, layout] of layouts) change(step, { layout });
      return ordered;
    });
  }

  #markSaved(steps: Step[], where: "own" | "copy"): void {
    for (const step of steps) {
      if (where === "own") this.#onlyInCopy.delete(step);
      else if (!step.saved) this.#onlyInCopy.add(step);
      change(step, { saved: "current" });
    }
  }

  #newJournal(): Journal {
    const { invocation: { sessionOptions: options }, options: { startup } } = this.runState;
    return new Journal({ cwd: startup.folder, file: this.path, version: 2, options });
  }

  /** The journal holds what the session's own file lacks, as long as any of that is unsaved work. */
  #syncJournal(): void {
    const old = this.#journal;
    if (old.origin.file !== this.path) this.#journal = this.#newJournal();
    const isMissing = (step: Step): boolean =>
      step.kind !== "blank" && (!step.saved || this.#onlyInCopy.has(step));
    const hasWork = this.#log.unsaved.some(isMissing);
    const entries = (hasWork ? this.#log.blocks : []).flatMap(({ steps, anchor }) => {
      const lastSaved = steps.findLastIndex((step) => step.saved && !isMissing(step));
      return steps.filter((step, at) => isMissing(step) && (at > lastSaved || !step.isLook))
        .map((step) => journalEntry(step, anchor, this.runState.main));
    });
    this.#journal.write(entries);
    if (old !== this.#journal) old.discard();
  }
}
