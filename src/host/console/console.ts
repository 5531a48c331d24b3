import { countOf } from "../../shared/base/text.ts";
import type { Location } from "../../shared/protocol/events.ts";
import { lineText } from "../terminal/report/problem_view.ts";
import { onInterrupt } from "../os/interrupts.ts";
import type { RecoveredJournal } from "../recording/journal.ts";
import type { CommandSet } from "./command.ts";
import type { EvaluatorGone } from "../run/evaluator/evaluator_client.ts";
import type { Sessions } from "../run/file_run.ts";
import type { Input } from "./input/input.ts";
import { printStatus } from "./jobs.ts";
import { renderLog, tailOf } from "../recording/log_view.ts";
import { runLoop } from "./loop.ts";
import { type RecoveredBlock, recoveredBlocks } from "../recording/recovery.ts";
import { renewEvaluator, replayLog, resumeIndex } from "./replay.ts";
import { runEntry } from "./run_entry.ts";
import { ConsoleState, Session, type SessionOptions } from "./session.ts";
import { PROMPT_NAME } from "../run/sources.ts";
import { type Anchor, isStatement } from "../run/log.ts";
import type { Pause, RunState } from "../run/run_state.ts";

/** What the sessions of a run are given. */
export interface ConsoleOptions {
  input: Input;
  commands: CommandSet;
  /** The steps of a killed session, to take up at their places in the file. */
  recovered?: RecoveredJournal;
  /** What `--eval` gives, and whether the session ends with it. */
  firstEntry?: { text: string; isLast: boolean };
  /** The names that the user had for their own in the run that `rr` ended. */
  userNames?: Set<string>;
  /** Whether Node's streams may be taken over for good. Not so in somebody else's program. */
  sharesTerminal?: boolean;
}

// Code that has not taken an interrupt after this long is not going to.
const UNRESPONSIVE_MS = 500;
const DIFF_HINT = "Type accept to save this value, loosen to allow both, rr to rerun, x to go on.";
const LOG_IS_KEPT = "The log is kept: save writes it, and replay runs it.";

/** Opens the sessions of one run, and brings them back if the evaluator dies under them. */
export class Console extends ConsoleState implements Sessions {
  readonly #commands: CommandSet;
  /** Whether irt runs a file or a program, as opposed to being a console and no more. */
  readonly #runsCode: boolean;
  readonly #journal: RecoveredJournal | undefined;
  /** The recovered steps whose place the file has yet to reach. */
  readonly #recovered: RecoveredBlock[];
  readonly #firstEntry: ConsoleOptions["firstEntry"];
  #sharesTerminalWith: unknown;

  constructor(runState: RunState, options: ConsoleOptions) {
    const { input, userNames, commands, recovered, sharesTerminal = true } = options;
    super(runState, input, userNames);
    if (!sharesTerminal) this.#sharesTerminalWith = runState.client;
    const { kind } = runState.mode;
    this.#runsCode = kind === "file" || (kind === "program" && sharesTerminal);
    this.#commands = commands;
    this.#journal = recovered;
    this.#recovered = recovered ? recoveredBlocks(recovered, runState.main) : [];
    this.#firstEntry = options.firstEntry;
  }

  get nextVisit(): Sessions["nextVisit"] {
    return this.#recovered[0];
  }

  async atPause(pause: Pause): Promise<void> {
    const [block] = this.#recovered;
    // Until the lost session is back, the only pause that counts is the one made for it.
    if (block) return pause.statement || pause.frames ? undefined : await this.#reopen(block);
    const { sources, results, mainIndex } = this.runState;
    const { reason, scope, statement, frames } = pause;
    const source = statement && sources.find(statement.unit);
    const failedAt = reason === "error"
      ? results.lastFrames.findLast(({ file }) => file === source?.path)
      : undefined;
    const difference = reason === "diff" ? results.currentDifferences[0] : undefined;
    const location = frames?.[0] ?? failedAt ?? difference?.source.locate(difference.offset) ??
      source?.locate(statement!.offset);
    const inFile = source?.path && !this.hasOpenSession;
    const side = reason === "irt" ? "before" : "after";
    const anchor: Anchor = inFile
      ? { source, offset: statement!.offset, side, mainIndex }
      : this.sessions[0]?.options.anchor ?? this.#endAnchor();
    const options = { ...recordingAt(anchor, location), scope, difference, frames };
    const isBinding = reason === "binding";
    await this.#open(isBinding ? { ...options, mode: "binding", anchor: undefined } : options);
  }

  async atEnd(): Promise<void> {
    const { main, path, results } = this.runState;
    const line = main
      ? main.lines.position(main.text.trimEnd().length).line
      : results.lastFrames[0]?.line ?? 1;
    const location = path ? { file: path, line, column: 1 } : undefined;
    await this.#open(recordingAt(this.#endAnchor(), location), async (session) => {
      await this.#takeUpRecovered(session);
      await this.#runFirstEntry(session);
    });
  }

  async revive(gone: EvaluatorGone): Promise<number | undefined> {
    const { main, mainIndex, log } = this.runState;
    const [first] = this.openSessions.splice(0);
    const offset = main?.compiled.statements[mainIndex]?.start;
    // The function that a binding session had stopped cannot be entered again.
    const anchor = first.options.anchor ??
      (offset === undefined
        ? this.#endAnchor()
        : { source: main, offset, side: "before" as const, mainIndex });
    let isRestored = false;
    const options: SessionOptions = { ...first.options, mode: "interactive", scope: 0, anchor };
    await this.#open(options, async (session) => {
      session.line = first.line;
      const loss = `The evaluator ${gone.message}, and its variables are gone.`;
      session.print(`${loss} A new one is running.`, "error");
      await renewEvaluator(session);
      const count = log.statements.length;
      if (count === 0 && !main) return;
      const what = `${main ? "the file and " : ""}the ${countOf(count, "recorded step")}`;
      isRestored = await session.confirm(`Replay ${what}?`, true);
      if (isRestored) await replayLog(session);
      else session.print(LOG_IS_KEPT, "muted");
    }, { announce: false });
    if (anchor.side === "end") return undefined;
    if (!isRestored && !this.runState.leaveRequest) throw gone;
    return resumeIndex(anchor);
  }

  /** Gives the prompt to the debugger, until the user leaves it. */
  atStop(debug: Session, prepare: () => Promise<void>): Promise<void> {
    return this.#open(debug, prepare);
  }

  finish(): void {
    this.#journal?.release();
    if (this.#recovered.length > 0) {
      const text = "The file stopped above the recovered steps. They are kept for irt --recover.";
      this.runState.invocation.print(text, "warning");
    }
    const isCutShort = this.hasOpenSession || this.runState.invocation.interrupted.aborted;
    this.recorder.finish({ leftOnPurpose: !isCutShort });
  }

  #endAnchor(): Anchor {
    const { main, mainIndex } = this.runState;
    return { source: main, offset: 0, side: "end", mainIndex };
  }

  async #open(
    what: SessionOptions | Session,
    prepare?: (session: Session) => Promise<void>,
    { announce = true } = {},
  ): Promise<void> {
    const { runState, input } = this;
    const { settings, theme } = runState.invocation;
    const activity = this.activity;
    const options = "options" in what ? what.options : what;
    const isBinding = options.mode === "binding" && !options.isDebugger;
    const isNested = !options.isDebugger &&
      (this.#runsCode || this.sessions.length > 0 || isBinding);
    using _ctrlC = input.isTerminal || options.isDebugger
      ? onInterrupt(() => this.#interrupt())
      : undefined;
    using _prompt = runState.withPromptUser(input.isTerminal ? "person" : "pipe");
    this.activity = "reading";
    try {
      const session = what instanceof Session ? what : new Session(this, what);
      this.enter(session);
      if (announce && isNested) printStatus(this);
      if (announce && settings.tailOnIrt && options.anchor && isNested) {
        session.print(renderLog(tailOf(runState.log.hunks(), settings.tailSize), theme));
      }
      if (announce && options.difference) session.print(DIFF_HINT, "muted");
      if (isBinding && options.location) {
        await runEntry(session, this.#commands, ".whereami");
        session.line = 1;
      }
      await prepare?.(session);
      this.#shareTerminal();
      await runLoop(session, this.#commands);
      if (isNested && !runState.leaveRequest) printStatus(this);
    } finally {
      this.activity = activity;
    }
  }

  /** The evaluator does this while the user begins to type. */
  #shareTerminal(): void {
    const { client } = this.runState;
    if (!this.input.isTerminal || this.#sharesTerminalWith === client) return;
    this.#sharesTerminalWith = client;
    client.request("shareTerminal", {}).catch(() => {});
  }

  async #runFirstEntry(session: Session): Promise<void> {
    if (!this.#firstEntry) return;
    const { text, isLast } = this.#firstEntry;
    const { extensions, results } = this.runState;
    this.#commands.extend(extensions);
    const succeeded = await runEntry(session, this.#commands, text.replace(/\r\n?/g, "\n"));
    const hasFailed = results.counts.errors + results.counts.diffs > 0;
    // A script has nothing but the exit status to go by.
    if (!succeeded && !hasFailed && (isLast || !this.input.isTerminal)) results.counts.errors++;
    if (isLast) await this.closeAll();
  }

  /** Opens the session that some recovered steps were typed in. */
  #reopen({ anchor }: RecoveredBlock): Promise<void> {
    return this.#open(
      recordingAt(anchor, anchor.source!.locate(anchor.offset)),
      async (session) => {
        await this.#takeUpRecovered(session);
        if (this.#recovered.length > 0) await this.close(session);
      },
    );
  }

  async #takeUpRecovered(session: Session): Promise<void> {
    const block = this.#recovered.shift();
    if (!block) return;
    const { runState: { log, invocation }, recorder } = this;
    for (const step of block.steps) {
      recorder.record(session.requireAnchor(), { ...step, line: session.line });
      session.line += step.text.split("\n").length;
    }
    if (this.#recovered.length === 0 && recorder.isRecoverable) this.#journal!.discard();
    this.hasRecoveredSteps = true;
    const count = log.blocks.at(-1)!.steps.filter(isStatement).length;
    session.print(`Recovered ${countOf(count, "step")}:`);
    session.print(renderLog(log.hunks().slice(-1), invocation.theme));
    if (!this.input.isTerminal || await session.confirm("Run these steps again?")) {
      await replayLog(session, { onlyLastBlock: true });
    } else {
      session.lastValueStep = "not run";
      session.print(LOG_IS_KEPT, "muted");
    }
  }

  #interrupt(): void {
    const { client, invocation } = this.runState;
    // The terminal has echoed ^C.
    invocation.printer.assumeLineStart(false);
    this.wasInterrupted = true;
    if (this.activity === "reading") return this.input.interrupt?.();
    if (client.wantsInterrupt) return client.kill();
    client.wantsInterrupt = true;
    setTimeout(() => {
      if (!client.wantsInterrupt || client.gone) return;
      const advice = "Ctrl-C again kills it; the log is kept.";
      invocation.print(`This code cannot be stopped gently. ${advice}`, "warning");
    }, UNRESPONSIVE_MS);
  }
}

/** The options of a session on the file's own scope, whose steps go to an anchor. */
function recordingAt(anchor: Anchor, place: Location | undefined): SessionOptions {
  const location = place?.file === PROMPT_NAME ? undefined : place;
  const label = location ? lineText(location) : "";
  return { mode: "interactive", scope: 0, label, location, anchor, pausesCode: true };
}
