import { countOf } from "../../shared/base/count_of.ts";
import { effectOf } from "../compiler/syntax/effects.ts";
import { movePaths } from "../compiler/syntax/move_paths.ts";
import type { Anchor, Block, LeftOut, Log, Step } from "../run/log.ts";
import type { RunState } from "../run/run_state.ts";
import { Journal } from "./journal.ts";
import { Saver } from "./saver.ts";

/** Makes every change to the log, and keeps the unsaved steps on disk in case irt is killed. */
export class Recorder {
  /** The modules that were edited after they had loaded. A replay finds only their new code. */
  readonly editedModules = new Set<string>();
  readonly #runState: RunState;
  readonly #log: Log;
  readonly #journal: Journal;
  readonly #saver: Saver;
  readonly #folder: string;
  /** The steps that the user has agreed to leave unsaved, and is not asked about again. */
  readonly #givenUp = new Set<Step>();
  #lastSavedPath: string | undefined;

  constructor(runState: RunState) {
    this.#runState = runState;
    this.#log = runState.editableLog();
    this.#folder = runState.folder;
    this.#journal = new Journal({ cwd: Deno.cwd(), file: runState.path });
    this.#saver = new Saver(runState, (blocks) => this.#markSaved(blocks));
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

  get unsavedTests(): Step[] {
    return this.#log.unsaved.filter(({ kind }) => kind === "test");
  }

  record(anchor: Anchor, step: Step): void {
    this.#log.record(anchor, step);
    if (step.kind !== "blank") this.#journal.append(this.#journalText(step));
  }

  /** Inserts steps after one that is in the log, or else ahead of all. */
  insertAfter(anchor: Anchor, earlier: Step | undefined, steps: Step[]): void {
    if (this.#log.blocks.length > 0) this.#log.insertAfter(earlier, steps);
    else for (const step of steps) this.#log.record(anchor, step);
    this.#syncJournal();
  }

  rewrite(step: Step, text: string): void {
    Object.assign(step, { text, isSaved: false });
    this.#syncJournal();
  }

  /** Notes something that has run, and is not recorded. */
  leaveOut(entry: Omit<LeftOut, "position">): void {
    this.#log.leaveOut(entry);
  }

  /** Drops the last step that is not a blank line, with the blank lines after it. */
  undo(): Step | undefined {
    const { steps } = this.#log;
    const index = steps.findLastIndex(({ kind }) => kind !== "blank");
    if (index < 0) return undefined;
    const step = steps[index];
    this.#log.remove(steps.slice(index));
    if (step.kind === "code" && effectOf(step.text) !== "none") {
      this.leaveOut({ text: step.text, reason: "it was undone", changesState: false });
    }
    this.#syncJournal();
    return step;
  }

  /** Drops the unsaved tests. Other steps stay, since later ones may need what they did. */
  giveUpUnsaved(): void {
    for (const step of this.#log.unsaved) this.#givenUp.add(step);
    this.#log.remove(this.unsavedTests);
    this.#syncJournal();
  }

  /** Whether saving to a path would replace a file that this session did not write. */
  wouldReplace(path: string): boolean {
    return this.#saver.wouldReplace(path);
  }

  /** Saves into the session's file, or with that file's text into another. Returns what changed. */
  save(path?: string, { replace = false } = {}): string[] {
    try {
      const changed = this.#saver.save(path, { replace });
      this.#lastSavedPath = path ?? this.path;
      return changed;
    } finally {
      this.#syncJournal();
    }
  }

  /** Deletes the journal, unless it holds steps that the user did not mean to leave behind. */
  finish({ leftOnPurpose }: { leftOnPurpose: boolean }): void {
    const { printer, theme } = this.#runState.invocation;
    const [steps, tests] = [this.#log.unsaved.length, this.unsavedTests.length];
    if (steps === 0 || (leftOnPurpose && tests === 0)) return this.#journal.discard();
    this.#journal.release();
    const what = tests > 0 ? countOf(tests, "test") : countOf(steps, "step");
    printer.line(
      theme.paint("warning", `Not saved: ${what}. To get the steps back, run irt --recover.`),
    );
  }

  #markSaved(blocks: Block[]): void {
    for (const step of blocks.flatMap(({ steps }) => steps)) Object.assign(step, { isSaved: true });
  }

  #syncJournal(): void {
    const steps = this.#log.steps.filter(({ isSaved, kind }) => !isSaved && kind !== "blank");
    this.#journal.write(steps.map((step) => this.#journalText(step)));
  }

  #journalText({ text, folder }: Step): string {
    return movePaths(text, { from: folder, to: this.#folder });
  }
}
