// The trial run of a file that has been saved: what the user sees of it, and is asked.
import { escapeControls } from "../../../shared/base/escape_controls.ts";
import { dirname } from "../../../shared/base/paths.ts";
import { messageOf, UserError } from "../../../shared/base/user_error.ts";
import type { ConsoleState, Session } from "../../console/session.ts";
import { showTest } from "../../console/test_text.ts";
import { EvaluatorGone } from "../../run/evaluator/evaluator_client.ts";
import { onInterrupt } from "../../os/interrupts.ts";
import { findProjectRoot } from "../../os/project_root.ts";
import type { Step } from "../../run/log.ts";
import { followFreeze, freezeLog, rewriteSteps } from "./cures.ts";
import { findFaults, type Finding, type Verdict } from "./findings.ts";
import { findPaths, type PathUse, withoutPaths } from "./machine_paths.ts";
import { SavedSteps } from "./saved_steps.ts";
import { runOnce, type Trial } from "./trial_run.ts";
import {
  type Background,
  type Cure,
  curesFor,
  findingLines,
  leftOutLines,
  pathLines,
} from "./wording.ts";

/** A file that has just been written, and the way to write it again. */
export interface SavedFile {
  path: string;
  rewrite(): void;
}

const LIMIT_SECONDS = 10;
/** After this long, the user is told what the wait is for. */
const PATIENCE_MS = 2000;

/** The trial of each console whose findings can still be mended. */
const open = new WeakMap<ConsoleState, Verification>();

class Verification {
  readonly #session: Session;
  readonly #file: SavedFile;
  readonly #isHarmless: boolean;
  readonly #saved: SavedSteps;
  #verdict: Verdict = { findings: [] };
  #paths: PathUse[] = [];

  constructor(session: Session, file: SavedFile, isHarmless: boolean) {
    this.#session = session;
    this.#file = file;
    this.#isHarmless = isHarmless;
    this.#saved = new SavedSteps(file.path, session.runState.log);
  }

  /** What irt can do about the findings, as long as the file is as it was tried. */
  get cures(): Cure[] {
    const cures = this.#verdict.findings.flatMap((each) => curesFor(each, this.#background(each)));
    if (this.#paths.some(({ call, offset }) => call && this.#saved.stepAt(offset))) {
      cures.push("loosen");
    }
    return [...new Set(cures)];
  }

  get isCurrent(): boolean {
    const { log } = this.#session.runState;
    return !this.#session.isClosed && log.unsaved.length === 0 &&
      new SavedSteps(this.#file.path, log).text === this.#saved.text;
  }

  async run(): Promise<void> {
    const session = this.#session;
    const { text } = this.#saved;
    open.delete(session.consoleState);
    const verdict = await this.#bounded((trial) => findFaults(trial, text));
    if (verdict) this.#verdict = verdict;
    const failing = this.#verdict.findings.map(({ difference }) => difference?.offset);
    this.#paths = findPaths(text, this.#folders).filter(({ offset }) => !failing.includes(offset));
    this.#report(verdict !== undefined);
    const { cures } = this;
    if (cures.length === 0) return;
    open.set(session.consoleState, this);
    const { input } = session.consoleState;
    if (!input.isTerminal) return;
    const offers = cures.map((cure) => `${cure[0]} to ${cure}`).join(", ");
    const keys = cures.map((cure) => cure[0]).join("");
    const key = await input.choose(`Press ${offers}, or Enter to leave it: `, keys);
    const chosen = cures.find((cure) => cure[0] === key);
    if (chosen) await this.apply(chosen);
  }

  /** Mends what a cure is good for, saves, and tries the file again. */
  async apply(cure: Cure): Promise<void> {
    const session = this.#session;
    const findings = this.#verdict.findings.filter((each) =>
      curesFor(each, this.#background(each)).includes(cure)
    );
    open.delete(session.consoleState);
    if (cure === "freeze") await this.#freeze(findings);
    else this.#keep(this.#loosen(findings));
    await new Verification(session, this.#file, true).run();
  }

  #loosen(findings: Finding[]): Step[] {
    const saved = this.#saved;
    const differences = findings.flatMap(({ outcome, difference }) =>
      outcome.differences.filter(({ offset }) => offset === difference!.offset)
    );
    return [
      ...rewriteSteps(saved, differences, "loosen"),
      ...this.#paths.flatMap((use) =>
        (use.call && saved.replace(use.offset, use.call.node.end, withoutPaths(saved.text, use))) ??
          []
      ),
    ];
  }

  async #freeze(findings: Finding[]): Promise<void> {
    const session = this.#session;
    const steps = findings.map(({ difference }) => this.#saved.stepAt(difference!.offset));
    const added = await freezeLog(session);
    this.#keep(added);
    const outcome = await this.#bounded((trial) => runOnce(trial, { seed: 1 }));
    const saved = new SavedSteps(this.#file.path, session.runState.log);
    const differences = [...outcome?.failures.values() ?? []].flatMap((
      { difference, followsRefusal },
    ) =>
      difference && !followsRefusal && steps.includes(saved.stepAt(difference.offset))
        ? outcome!.differences.filter(({ offset }) => offset === difference.offset)
        : []
    );
    this.#keep(rewriteSteps(saved, differences, "accept"));
    await followFreeze(session, added, outcome !== undefined && outcome.refusal === undefined);
  }

  #keep(steps: Step[]): void {
    for (const { text } of steps) showTest(this.#session, text, []);
    this.#file.rewrite();
  }

  get #folders(): string[] {
    const folder = dirname(this.#file.path);
    const { denoConfig, packageFolder } = findProjectRoot(folder);
    const root = denoConfig ? dirname(denoConfig) : packageFolder ?? folder;
    return [folder, root, Deno.cwd(), this.#session.invocation.startup(folder).folder];
  }

  /** Runs trials until the time is up or Ctrl-C is pressed. Says why, if they give nothing. */
  async #bounded<T>(run: (trial: Trial) => Promise<T>): Promise<T | undefined> {
    const session = this.#session, isHarmless = this.#isHarmless;
    const { invocation, consoleState: { input } } = session;
    const { path } = this.#file;
    const seconds = isHarmless ? LIMIT_SECONDS : invocation.timeoutSeconds;
    const stop = new AbortController();
    const timeOut = (): void => stop.abort(new DOMException("", "TimeoutError"));
    const timers = [
      seconds > 0 && setTimeout(timeOut, Math.min(seconds * 1000, 2 ** 31 - 1)),
      input.isTerminal &&
      setTimeout(
        () => session.print("Replaying it as a trial. Ctrl-C skips that.", "muted"),
        PATIENCE_MS,
      ),
    ];
    using _ctrlC = input.isTerminal
      ? onInterrupt(() => {
        invocation.printer.assumeLineStart(false);
        stop.abort();
      })
      : undefined;
    const signal = AbortSignal.any([stop.signal, invocation.interrupted]);
    // Steps that change the folder must start from where the session did.
    const cwd = /\bchdir\b/.test(this.#saved.text)
      ? invocation.startup(dirname(path)).folder
      : undefined;
    invocation.printer.flush();
    try {
      return await run({ invocation, path, signal, isHarmless, cwd });
    } catch (error) {
      if (error instanceof EvaluatorGone) throw error;
      if (!signal.aborted) this.#couldNotCheck(messageOf(error));
      else if (signal.reason?.name !== "TimeoutError") {
        session.print("The trial was skipped.", "muted");
      } else this.#couldNotCheck(`the trial took more than ${seconds} seconds`);
    } finally {
      for (const timer of timers) if (timer) clearTimeout(timer);
      stop.abort();
    }
  }

  #couldNotCheck(reason: string, what = "it"): void {
    const session = this.#session;
    const next = this.#isHarmless ? " verify runs it with this session's permissions." : "";
    session.print(`irt could not check ${what}: ${escapeControls(reason)}.${next}`, "muted");
    const evident = session.runState.log.leftOut.filter(({ changesState }) => changesState);
    if (evident.length === 0) return;
    session.print("The log has left out, and a test may need:", "warning");
    session.print(leftOutLines(evident).join("\n"));
  }

  #background({ location }: Finding): Background {
    const { log } = this.#session.runState;
    const { path, lines } = this.#saved;
    const step = location?.file === path ? this.#saved.stepAt(lines.offset(location)) : undefined;
    return {
      isRecorded: step !== undefined,
      suspects: step ? log.leftOutBefore(step) : [],
      editedModules: [...log.editedModules],
    };
  }

  #report(isComplete: boolean): void {
    const session = this.#session;
    const { theme } = session.invocation;
    const { findings, refusal } = this.#verdict;
    // Without its program, a file that was recorded inside one may well lack something.
    const needsProgram = session.runState.title !== undefined &&
      findings.some(({ causes }) => !causes?.length);
    if (needsProgram) {
      this.#verdict = { findings: [] };
      return session.print(
        "irt could not check it: the steps need the program that is running.",
        "muted",
      );
    }
    const { path: file, lines } = this.#saved;
    const blocks = findings.map((each): [number, string[]] => [
      each.location?.line ?? 0,
      findingLines(each, this.#background(each), theme),
    ]);
    for (const use of this.#paths) {
      const place = { file, ...lines.position(use.offset) };
      blocks.push([place.line, pathLines(use, place, !!this.#saved.stepAt(use.offset), theme)]);
    }
    const shown = blocks.sort(([a], [b]) => a - b).flatMap(([, block]) => block);
    if (shown.length > 0) session.print(shown.join("\n"));
    if (refusal !== undefined) {
      const [, access] = /Requires (\w+ access(?: to "[^"]*"| to \w+)?)/.exec(refusal) ?? [];
      const reason = access
        ? `the steps need ${access}, which a trial refuses`
        : refusal.split("\n")[0];
      this.#couldNotCheck(reason, findings.length > 0 ? "the rest" : "it");
    } else if (shown.length === 0 && isComplete) session.print("It replays.", "ok");
  }
}

/** Replays a saved file, says whether it will pass elsewhere, and offers to mend it. */
export function verify(
  session: Session,
  file: SavedFile,
  { isHarmless = true } = {},
): Promise<void> {
  return new Verification(session, file, isHarmless).run();
}

/** Applies a cure that the last trial has offered. Says whether there was one. */
export async function applyOffered(session: Session, cure: Cure): Promise<boolean> {
  const last = open.get(session.consoleState);
  try {
    if (!last?.cures.includes(cure) || !last.isCurrent) return false;
  } catch (error) {
    if (error instanceof UserError) return false; // The file has gone.
    throw error;
  }
  await last.apply(cure);
  return true;
}
