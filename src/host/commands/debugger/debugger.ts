import { escapeControls } from "../../../shared/base/text.ts";
import { UserError } from "../../../shared/base/errors.ts";
import { FRAME_SCOPE } from "../../../shared/protocol/debug_replies.ts";
import type { HostMessage, Unit } from "../../../shared/protocol/requests.ts";
import type { Command } from "../../console/command.ts";
import { type ConsoleState, Session } from "../../console/session.ts";
import { onInterrupt } from "../../os/interrupts.ts";
import type { Problem } from "../../terminal/report/file_events.ts";
import { lineText } from "../../terminal/report/problem_view.ts";
import type { Anchor } from "../../run/log.ts";
import { PROMPT_NAME } from "../../run/sources.ts";
import type { Script } from "./script.ts";
import type { StackFrame } from "./stack.ts";
import type { Move, Stepper } from "./stepper.ts";
import type { Stop, Target } from "./stop.ts";
import { causeText, type Listing, listingText, placeText } from "./view.ts";

const CONTEXT_LINES = 2;

/** What the debugger's session is given. */
export interface Debugged {
  target: Target;
  stepper: Stepper;
  /** The path of the program. */
  entry: string;
  /** What Ctrl-C does while the program runs. */
  interrupt(): void;
}

/** The debugger that a session is, or has been opened from. */
export function debuggerOf({ consoleState }: Session): Debugger {
  return consoleState.sessions[0] as Debugger;
}

/** Makes the `run` of a command that works through the debugger. */
export function inDebugger(
  run: (debug: Debugger, args: string) => void | Promise<void>,
): Command["run"] {
  return (session, { text }) => run(debuggerOf(session), text);
}

/** The session on a debugged program. Its scope is the selected frame. */
export class Debugger extends Session {
  /** The expressions that are shown at each stop, by their numbers. */
  readonly displays = new Map<number, { text: string; code: Unit }>();
  readonly target: Target;
  /** The index of the selected frame. */
  selected = 0;
  /** What `list` showed last at this stop. */
  listed: Listing | undefined;
  /** Whether `continue` prints each line that it passes. */
  isTracing = false;
  #stop!: Stop;
  #selections = 0;
  #names: string[] = [];
  #lastDisplay = 0;
  #serving: Promise<unknown> = Promise.resolve();
  /** The program's own module, while the code stands at the start of one that it imports. */
  #unstarted: Script | undefined;

  constructor(consoleState: ConsoleState, private readonly debugged: Debugged) {
    const options = { scope: FRAME_SCOPE, label: "", pausesCode: true, isDebugger: true };
    super(consoleState, { mode: "binding", ...options });
    this.target = debugged.target;
  }

  get stop(): Stop {
    return this.#stop;
  }

  /** Why there is no frame, when there is none. */
  get whyNoFrame(): string {
    return this.#unstarted
      ? "The program has not started. Go to its first line with next."
      : "The code that made this call is waiting, and has no frame. next goes on to it.";
  }

  /** The stack. It is empty before the program's first line. */
  get frames(): StackFrame[] {
    return this.#unstarted ? [] : this.#stop.frames;
  }

  /** The selected frame, with a name for it that lasts until another is selected. */
  get scope(): { frame: StackFrame | undefined; key: string; names: string[] } {
    return { frame: this.frames[this.selected], key: `${this.#selections}`, names: this.#names };
  }

  /** The line that the selected frame is at. */
  get position(): { script: Script; line: number; name?: string } {
    if (this.#unstarted) return { script: this.#unstarted, line: 1 };
    return this.#stop.origin ?? this.frames[this.selected];
  }

  /** Below what was typed lies the stopped program, which has no part in the error. */
  override printProblem(problem: Problem): void {
    const typed = problem.frames.findLastIndex(({ file }) => file === PROMPT_NAME);
    super.printProblem({ ...problem, frames: problem.frames.slice(0, typed + 1) });
  }

  override requireAnchor(): Anchor {
    throw new UserError("Nothing is recorded in the debugger");
  }

  /** Shows the first stop. */
  async start(stop: Stop): Promise<void> {
    const entry = this.target.scripts.own.find(({ file }) => file === this.debugged.entry);
    if (stop.frames[0].script !== entry) this.#unstarted = entry;
    await this.#arrive(this.#unstarted ? { ...stop, causes: [{ kind: "start" }] } : stop);
  }

  /** Repeats a move, unless something else stops the code first, and shows where it is. */
  async move(move: Move, times = 1): Promise<void> {
    const { stepper, entry } = this.debugged;
    const { name, script } = this.position;
    if (move === "finish" && !name && script.file === entry) {
      throw new UserError("This is the top level, which returns nowhere. continue runs to the end");
    }
    const isTraced = this.isTracing && move === "continue";
    if (isTraced) [move, times] = ["step", Infinity];
    let stop: Stop;
    {
      using _running = await this.#letRun();
      stop = this.#unstarted
        ? await stepper.leaveStart(move, this.#stop, entry)
        : await stepper.go(move, this.#stop, this.selected);
      this.#unstarted = undefined;
      while (--times > 0 && stop.causes.length === 0) {
        if (isTraced) this.#traceLine(stop);
        stop = await stepper.go(move, stop, 0);
      }
    }
    await this.#arrive(stop);
  }

  /** Makes a frame the one that code runs in, and shows its place and the lines around that. */
  async select(index: number, label = `#${index}`): Promise<void> {
    await this.#leaveFrame();
    this.selected = index;
    this.#selections++;
    const { frame } = this.scope;
    this.#names = (frame ? await this.target.agent.scopesOf(frame) : [])
      .flatMap(({ names }) => names);
    const { script, line, name } = this.position;
    const location = { file: script.file, line, column: frame?.column ?? 1 };
    this.options = { ...this.options, location, label: lineText(location) };
    this.print(`${label} ${placeText({ name, ...location })}`, "heading");
    const listing = { script, from: line - CONTEXT_LINES, to: line + CONTEXT_LINES, current: line };
    this.print(listingText(listing, this.invocation.theme));
    this.listed = undefined;
  }

  /** Adds an expression to those shown at each stop, and returns its number. */
  addDisplay(text: string, code: Unit): number {
    this.displays.set(++this.#lastDisplay, { text, code });
    return this.#lastDisplay;
  }

  async showDisplays(ids: Iterable<number> = this.displays.keys()): Promise<void> {
    for (const id of ids) {
      const { text, code } = this.displays.get(id)!;
      const width = this.invocation.printer.columns - 8;
      const { shown = "undefined", error: problem } = await this.consoleState.evaluating(() =>
        this.target.agent.callIn(this.scope, "run", code, width)
      );
      const line = `${id}: ${text} = ${problem ? `(${problem.headline})` : shown}`;
      this.print(escapeControls(line, "\n"), problem ? "muted" : "aside");
    }
  }

  /** Closes the sessions on values of this frame, and waits for the last request to it. */
  async #leaveFrame(): Promise<void> {
    for (const nested of this.consoleState.sessions.slice(1)) await this.consoleState.close(nested);
    await this.#serving;
  }

  /** Hands control back to the program, until the result is disposed of. */
  async #letRun(): Promise<Disposable> {
    await this.#leaveFrame();
    const { runState } = this;
    const ctrlC = onInterrupt(this.debugged.interrupt);
    const released = runState.withPromptUser(undefined);
    runState.client.detour = undefined;
    this.invocation.printer.flush();
    return {
      [Symbol.dispose]: () => {
        ctrlC[Symbol.dispose]();
        if (!this.target.connection.closed.aborted) released[Symbol.dispose]();
      },
    };
  }

  /** One at a time, since V8 writes a frame's changed locals back only as each call ends. */
  #serve(message: HostMessage): Promise<undefined> {
    const served = this.#serving.then(() => this.target.agent.callIn(this.scope, "serve", message));
    this.#serving = served.catch(() => {});
    return served;
  }

  #traceLine({ frames: [frame] }: Stop): void {
    if (!frame) return;
    const code = frame.script.lines.text(frame.line).trim().slice(0, 200);
    this.print(`${lineText(frame)}: ${escapeControls(code)}`, "muted");
  }

  async #arrive(stop: Stop): Promise<void> {
    this.#stop = stop;
    this.runState.client.detour = (message): Promise<void> => this.#serve(message);
    if (stop.returned !== undefined) {
      this.print(`Returned ${escapeControls(stop.returned)}`, "aside");
    }
    for (const cause of stop.causes) this.print(causeText(cause), "warning");
    const own = stop.frames.findIndex(({ script }) => this.target.scripts.own.includes(script));
    await this.select(Math.max(0, own), "Stopped at");
    await this.showDisplays();
  }
}
