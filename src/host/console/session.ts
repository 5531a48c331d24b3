import { UserError } from "../../shared/base/user_error.ts";
import type { ActionCall, ActionName, ActionReply } from "../../shared/protocol/actions.ts";
import type { Frame, Location, Site } from "../../shared/protocol/events.ts";
import type { Reply, Requests } from "../../shared/protocol/requests.ts";
import type { Role } from "../../shared/settings/colors.ts";
import { act } from "../run/evaluator/act.ts";
import type { Problem } from "../terminal/report/file_events.ts";
import { renderProblem } from "../terminal/report/problem_view.ts";
import { argumentList } from "../compiler/syntax/pieces.ts";
import type { Invocation } from "../run/invocation.ts";
import type { Input } from "./input/input.ts";
import type { Recorder } from "../recording/recorder.ts";
import type { Difference, TestRuns } from "../run/results.ts";
import type { DocEntry } from "../types/reference/entry.ts";
import type { Anchor, Step } from "../run/log.ts";
import type { RunState } from "../run/run_state.ts";

/** The kinds of session. Only an interactive one is recorded. */
export type Mode = "interactive" | "inspect" | "binding";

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

/** What the sessions of one run share. */
export interface ConsoleState {
  readonly runState: RunState;
  readonly input: Input;
  readonly recorder: Recorder;
  readonly memory: CommandMemory;
  /** The names that the user has declared or imported, which never run a command again. */
  readonly userNames: Set<string>;
  /** The open sessions, oldest first. */
  readonly sessions: readonly Session[];
  /** The session that has the prompt. */
  readonly current: Session | undefined;
  /** Whether Ctrl-C was pressed since the current entry was read. */
  readonly wasInterrupted: boolean;
  /** Whether the log holds the steps of a journal, of which it is now the only copy. */
  readonly hasRecoveredSteps: boolean;
  /** Makes a session the current one, and opens it if it is new. */
  enter(session: Session): void;
  /** Closes a session. If it has paused code, the sessions opened after it close too. */
  close(session: Session): Promise<void>;
  closeAll(): Promise<void>;
  /** Runs the user's code, during which Ctrl-C is meant for that code. */
  evaluating<T>(run: () => Promise<T>): Promise<T>;
  forgetInterrupt(): void;
}

/** What a session is opened on. */
export interface SessionOptions {
  mode: Mode;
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
    const { printer, theme } = this.invocation;
    printer.line(role ? theme.paint(role, text) : text);
  }

  printProblem(problem: Problem): void {
    const { theme, settings } = this.invocation;
    if (problem.frames.length > 0) this.runState.results.lastFrames = problem.frames;
    this.print(renderProblem(problem, theme, settings.backTraceLimit).join("\n"));
  }

  /** Asks a question that Enter answers with no, or with yes if `byDefault`. */
  async confirm(question: string, byDefault = false): Promise<boolean> {
    const answer = await this.consoleState.input.choose(
      `${question} ${byDefault ? "[Y/n]" : "[y/N]"} `,
      "yn",
    );
    return answer === "y" || (answer === "\n" && byDefault);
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
    const args = call?.args;
    const { runState } = this;
    const source = args
      ? await runState.sources.add(argumentList(args), {
        folder: runState.folder,
        line: this.entryLine,
      })
      : undefined;
    if (source && source.compiled.statements.length !== 1) {
      throw new UserError("Separate a command's arguments with commas");
    }
    const compiled = { ...call, scope: this.options.scope, args: source?.unit };
    return await act(this, action, ...[compiled] as never);
  }

  /** Where steps go. Throws in a session that records none. */
  requireAnchor(): Anchor {
    const { anchor, mode } = this.options;
    if (!anchor) {
      throw new UserError(
        `Nothing is recorded in ${
          mode === "inspect" ? "an" : "a"
        } ${mode} session. Leave it first, with x.`,
      );
    }
    return anchor;
  }
}
