import { UserError } from "../../shared/base/errors.ts";
import type { ActionCall, ActionName, ActionReply } from "../../shared/protocol/actions.ts";
import type { ErrorReport, Frame, Location, Site } from "../../shared/protocol/events.ts";
import type { Reply, Requests, Unit } from "../../shared/protocol/requests.ts";
import type { Role } from "../../shared/settings/colors.ts";
import { act } from "../run/evaluator/act.ts";
import type { Problem } from "../terminal/report/file_events.ts";
import { renderProblem } from "../terminal/report/problem_view.ts";
import { argumentList } from "../compiler/syntax/pieces.ts";
import type { Invocation } from "../run/invocation.ts";
import type { Input } from "./input/input.ts";
import { Recorder } from "../recording/recorder.ts";
import type { Difference, TestRuns } from "../run/results.ts";
import type { DocEntry } from "../types/reference/entry.ts";
import type { Anchor, Step } from "../run/log.ts";
import type { RunState } from "../run/run_state.ts";
import { onInterrupt } from "../os/interrupts.ts";

/** A way to fix a test that will not replay. */
export type RemedyName = "loosen" | "freeze" | "wait";

/** What commands remember from one use to the next. */
export interface CommandMemory {
  /** Whether to print how long each entry takes. */
  measure?: boolean;
  /** The matches that `ri` last listed. */
  docChoices?: DocEntry[];
  /** Applies a remedy that the last trial offered, and returns whether there was one. */
  applyRemedy?(remedy: RemedyName): Promise<boolean>;
}

/** What `accept` and `loosen` update: the diffs of the last replay, or of the check last typed. */
export interface RecentDiffs {
  runs: TestRuns;
  /** For each diff in a step of the log: that step, and its text at the time. */
  steps: Map<Difference, { step: Step; text: string }>;
  isTyped?: boolean;
}

/** What the sessions of one run share: which are open, and which has the prompt. */
export class ConsoleState {
  readonly recorder: Recorder;
  readonly memory: CommandMemory = {};
  /** Whether Ctrl-C was pressed since the current entry was read. */
  wasInterrupted = false;
  /** Whether the log holds the steps of a journal, of which it is now the only copy. */
  hasRecoveredSteps = false;
  /** Whom Ctrl-C is meant for: the line editor, or the user's code. */
  protected activity: "reading" | "evaluating" = "reading";
  protected readonly openSessions: Session[] = [];
  #current: Session | undefined;

  constructor(
    readonly runState: RunState,
    readonly input: Input,
    /** The names that the user has declared or imported, which never run a command again. */
    readonly userNames = new Set<string>(),
  ) {
    this.recorder = new Recorder(runState);
  }

  /** The open sessions, oldest first. */
  get sessions(): readonly Session[] {
    return this.openSessions;
  }

  /** The session that has the prompt. */
  get current(): Session | undefined {
    return this.#current;
  }

  get hasOpenSession(): boolean {
    return this.sessions.length > 0;
  }

  /** Makes a session the current one, and opens it if it is new. */
  enter(session: Session): void {
    if (session.isClosed) this.openSessions.push(session);
    this.#current = session;
  }

  /** Closes a session. If it has paused code, the sessions opened after it close too. */
  async close(session: Session): Promise<void> {
    if (session.isClosed) return;
    const { runState } = this, count = session.options.pausesCode ? Infinity : 1;
    const closing = this.openSessions.splice(this.sessions.indexOf(session), count);
    if (this.#current?.isClosed) this.#current = this.sessions.at(-1);
    for (const { options: { scope } } of closing.reverse()) {
      if (scope !== 0 && !runState.client.gone) await runState.request("leave", { scope });
    }
  }

  async closeAll(): Promise<void> {
    if (this.hasOpenSession) await this.close(this.sessions[0]);
  }

  /** Runs the user's code, during which Ctrl-C is meant for that code. */
  async evaluating<T>(run: () => Promise<T>): Promise<T> {
    const before = this.activity;
    this.activity = "evaluating";
    try {
      return await run();
    } finally {
      this.activity = before;
      const { invocation, client } = this.runState;
      if (!invocation.interrupted.aborted) client.wantsInterrupt = false;
    }
  }
}

/** What a session is opened on. */
export interface SessionOptions {
  /** Only an interactive session is recorded. */
  mode: "interactive" | "inspect" | "binding";
  /** The number of its scope in the evaluator. */
  scope: number;
  /** What it is on, in a word or two: a line of a file, or a value's class. */
  label: string;
  /** Where its steps are saved. */
  anchor?: Anchor;
  /** The line that an editor opens at. */
  location?: Location;
  /** The call that opened it, and its callers. */
  frames?: Frame[];
  /** The failing test that opened it. */
  difference?: Difference;
  /** Whether code is waiting for it to close. */
  pausesCode: boolean;
  /** Whether it is the debugger's: a binding session that moves from frame to frame. */
  isDebugger?: boolean;
}

/** One prompt, with its scope. Commands work through this. */
export class Session {
  /** The number of the next prompt line. */
  line = 1;
  /** The number of the line that is being run. */
  entryLine = 1;
  /** Whether the config's `onSession` has been called for it. */
  hasRunHooks = false;
  /** The last step that threw, and the step that it came after. `te` records it. */
  failed: { step: Step; after: Step | undefined; isLatest: boolean } | undefined;
  /** The step that made `_`, if it was typed here. */
  lastValueStep: Step | "unrecorded" | "not run" | undefined;
  /** Whether the statement that made `_` printed something. */
  lastPrinted = false;
  /** The last statement, or `other` for a command: what the user may think that `_` comes from. */
  latest: Site | "other" | undefined;
  /** The step that made the value of each prompt line. */
  readonly stepsByLine = new Map<number, Step>();
  recentDiffs: RecentDiffs | undefined;
  /** The command that Enter on an empty line runs. */
  repeated: string | undefined;
  /** What has run here, if this is a session that the log knows nothing of. */
  readonly unrecorded: Step[] = [];

  constructor(readonly consoleState: ConsoleState, public options: SessionOptions) {}

  get runState(): RunState {
    return this.consoleState.runState;
  }

  get recorder(): Recorder {
    return this.consoleState.recorder;
  }

  get isClosed(): boolean {
    return !this.consoleState.sessions.includes(this);
  }

  get invocation(): Invocation {
    return this.consoleState.runState.invocation;
  }

  /** Prints whole lines. The text must already be safe for a terminal. */
  print(text: string, role?: Role): void {
    this.invocation.print(text, role);
  }

  printProblem(problem: Problem): void {
    const { theme, settings } = this.invocation;
    if (problem.frames.length > 0) this.runState.results.lastFrames = problem.frames;
    this.print(renderProblem(problem, theme, settings.backTraceLimit).join("\n"));
  }

  /** Prints what the user's code has thrown. */
  printError(error: ErrorReport): void {
    this.printProblem(this.runState.sources.problem(error));
  }

  /** Asks a question that Enter answers with no, or with yes if `byDefault`. */
  async confirm(question: string, byDefault = false): Promise<boolean> {
    const prompt = `${question} ${byDefault ? "[Y/n]" : "[y/N]"} `;
    const answer = await this.consoleState.input.choose(prompt, "yn");
    return answer === "y" || (answer === "\n" && byDefault);
  }

  /** Compiles what was typed. Throws a `SyntaxProblem` if it does not parse. */
  async compile(code: string): Promise<Unit> {
    const { sources, folder } = this.runState;
    return (await sources.add(code, { folder, line: this.entryLine })).unit;
  }

  /** Which of these names the user has declared in this session's scope. */
  declared(names: string[]): Promise<string[]> {
    return this.request("declared", { scope: this.options.scope, names });
  }

  /** The names in scope, or the members at the end of a path of names. */
  members(path: string[] = []): Promise<Reply<"members">> {
    return this.request("members", { scope: this.options.scope, path });
  }

  /** Gives work a signal that aborts when a person presses Ctrl-C, or the whole run is to end. */
  async interruptibly<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
    const { printer, interrupted } = this.invocation, stop = new AbortController();
    const onCtrlC = (): void => {
      // The terminal has echoed ^C.
      printer.assumeLineStart(false);
      stop.abort();
    };
    using _ctrlC = this.consoleState.input.isTerminal ? onInterrupt(onCtrlC) : undefined;
    return await work(AbortSignal.any([stop.signal, interrupted]));
  }

  /** Makes a request that Ctrl-C can interrupt. */
  request<T extends keyof Requests>(name: T, params: Requests[T]): Promise<Reply<T>> {
    return this.consoleState.evaluating(() => this.runState.request(name, params));
  }

  /** Runs an action in the evaluator on a command's arguments, or on `_` if there are none. */
  async act<Name extends ActionName>(
    action: Name,
    ...[call]: ActionCall<Name, { args?: string }>
  ): Promise<ActionReply<Name>> {
    const args = call?.args ? await this.compile(argumentList(call.args)) : undefined;
    if (args && args.statements.length !== 1) {
      throw new UserError("Separate a command's arguments with commas");
    }
    const compiled = { ...call, scope: this.options.scope, args };
    return await act(this, action, ...[compiled] as never);
  }

  /** Where steps go. Throws in a session that records none. */
  requireAnchor(): Anchor {
    const { anchor, mode } = this.options;
    if (anchor) return anchor;
    const kind = `${mode === "inspect" ? "an" : "a"} ${mode}`;
    throw new UserError(`Nothing is recorded in ${kind} session. Leave it first, with x.`);
  }
}
