import { escapeControls } from "../../shared/base/escape_controls.ts";
import { UserError } from "../../shared/base/user_error.ts";
import type { Unit } from "../../shared/protocol/requests.ts";
import { renderProblem } from "../report/problem_view.ts";
import type { Role } from "../report/theme.ts";
import type { Problem } from "../report/file_events.ts";
import type { Invocation } from "../run/invocation.ts";
import { PROMPT_NAME } from "../run/sources.ts";
import type { RunState } from "../run/run_state.ts";
import type { Script } from "./script.ts";
import type { StackFrame } from "./stack.ts";
import { type Move, Stepper } from "./stepper.ts";
import type { Stop, Target } from "./stop.ts";
import { causeText, type Listing, listingText, placeText } from "./view.ts";

const CONTEXT_LINES = 2;

/** A debugged program as the user sees it. Commands work through this. */
export class Debugger {
  /** The expressions that are shown at each stop, by their numbers. */
  readonly displays = new Map<number, { text: string; code: Unit }>();
  readonly stepper: Stepper;
  /** The index of the selected frame. */
  selected = 0;
  /** The number of the prompt line that is being run. */
  line = 1;
  /** What `list` showed last at this stop. */
  listed: Listing | undefined;
  /** What the code is doing, which decides what Ctrl-C means. */
  activity: "running" | "evaluating" | "stopped" = "running";
  wantsToQuit = false;
  readonly #runState: () => RunState;
  readonly #entry: string;
  #stop!: Stop;
  #stopCount = 0;
  #lastDisplay = 0;
  /** The program's own module, while the code stands at the start of one that it imports. */
  #unstarted: Script | undefined;

  /** `entry` is the path of the program. */
  constructor(readonly target: Target, runState: () => RunState, entry: string) {
    this.stepper = new Stepper(target);
    this.#runState = runState;
    this.#entry = entry;
  }

  get runState(): RunState {
    return this.#runState();
  }

  get invocation(): Invocation {
    return this.runState.invocation;
  }

  get stop(): Stop {
    return this.#stop;
  }

  /** Why there is no frame, when there is none. */
  get absence(): string {
    return this.#unstarted
      ? "The program has not started. Go to its first line with next."
      : "The code that made this call is waiting, and has no frame. next goes on to it.";
  }

  /** The stack. It is empty before the program's first line. */
  get frames(): StackFrame[] {
    return this.#unstarted ? [] : this.#stop.frames;
  }

  /** The selected frame, with a name for it that lasts until the code goes on. */
  get scope(): { frame: StackFrame | undefined; key: string } {
    return { frame: this.frames[this.selected], key: `${this.#stopCount}:${this.selected}` };
  }

  /** The line that the selected frame is at. */
  get position(): { script: Script; line: number; name?: string } {
    if (this.#unstarted) return { script: this.#unstarted, line: 1 };
    return this.#stop.origin ?? this.frames[this.selected];
  }

  /** Prints whole lines. The text must already be safe for a terminal. */
  print(text: string, role?: Role): void {
    const { printer, theme } = this.invocation;
    printer.line(role ? theme.paint(role, text) : text);
  }

  printProblem(problem: Problem): void {
    const { theme, settings } = this.invocation;
    this.print(renderProblem(problem, theme, settings.backTraceLimit).join("\n"));
  }

  /** Waits for the first stop. */
  async start(): Promise<void> {
    const stop = await this.stepper.start(this.#entry);
    const entry = this.target.scripts.own.find(({ file }) => file === this.#entry);
    if (stop.frames[0].script !== entry) this.#unstarted = entry;
    await this.#arrive(this.#unstarted ? { ...stop, causes: [{ kind: "start" }] } : stop);
  }

  /** Lets the code go on some times, or until something else stops it, and shows where it is. */
  async move(move: Move, times = 1): Promise<void> {
    const { name, script } = this.position;
    if (move === "finish" && !name && script.file === this.#entry) {
      throw new UserError("This is the top level, which returns nowhere. continue runs to the end");
    }
    this.activity = "running";
    this.invocation.printer.flush();
    let stop = this.#unstarted
      ? await this.stepper.leaveStart(move, this.#stop, this.#entry)
      : await this.stepper.go(move, this.#stop, this.selected);
    this.#unstarted = undefined;
    while (--times > 0 && stop.causes.length === 0) stop = await this.stepper.go(move, stop, 0);
    await this.#arrive(stop);
  }

  /** Shows the selected frame's place, and the lines around it. */
  showPosition(label: string): void {
    const { script, line, name } = this.position;
    this.print(`${label} ${placeText({ name, file: script.file, line, column: 1 })}`, "heading");
    const listing = { script, from: line - CONTEXT_LINES, to: line + CONTEXT_LINES, current: line };
    this.print(listingText(listing, this.invocation.theme));
    this.listed = undefined;
  }

  /** Compiles what was typed. Throws a `SyntaxProblem` if it does not parse. */
  async compile(text: string): Promise<Unit> {
    const { sources, folder } = this.runState;
    return (await sources.add(text, { folder, line: this.line })).unit;
  }

  /** Runs code in the selected frame. */
  async run(code: Unit): Promise<{ shown?: string; problem?: Problem }> {
    this.activity = "evaluating";
    try {
      const width = this.invocation.printer.columns - 8;
      const { shown, error } = await this.target.agent.callIn(this.scope, "run", code, width);
      if (!error) return { shown };
      // Below what was typed lies the stopped program, which has no part in the error.
      const problem = this.runState.sources.problem(error);
      const typed = problem.frames.findLastIndex(({ file }) => file === PROMPT_NAME);
      return { problem: { ...problem, frames: problem.frames.slice(0, typed + 1) } };
    } finally {
      this.activity = "stopped";
      this.runState.client.wantsInterrupt = false;
    }
  }

  /** Adds an expression to those shown at each stop, and gives its number. */
  addDisplay(text: string, code: Unit): number {
    this.displays.set(++this.#lastDisplay, { text, code });
    return this.#lastDisplay;
  }

  async showDisplays(ids: Iterable<number> = this.displays.keys()): Promise<void> {
    for (const id of ids) {
      const { text, code } = this.displays.get(id)!;
      const { shown = "undefined", problem } = await this.run(code);
      const line = `${id}: ${text} = ${problem ? `(${problem.headline})` : shown}`;
      this.print(escapeControls(line, "\n"), problem ? "muted" : "aside");
    }
  }

  async #arrive(stop: Stop): Promise<void> {
    this.#stop = stop;
    this.#stopCount++;
    this.selected = Math.max(
      0,
      stop.frames.findIndex(({ script }) => this.target.scripts.own.includes(script)),
    );
    this.activity = "stopped";
    if (stop.returned !== undefined) {
      this.print(`Returned ${escapeControls(stop.returned)}`, "aside");
    }
    for (const cause of stop.causes) this.print(causeText(cause), "warning");
    this.showPosition("Stopped at");
    await this.showDisplays();
  }
}
