import type { Paused } from "./connection.ts";
import { resumptionsOf } from "./points.ts";
import type { Script } from "./script.ts";
import { readStack, type Stack, type StackFrame } from "./stack.ts";
import { causesOf, type Stop, type Target } from "./stop.ts";

/** How the code is to go on. */
export type Move = "continue" | "step" | "next" | "finish";

/** One move, from the pause where it starts to the stop where it ends. */
interface Movement {
  move: Move;
  /** The frame that it is measured from. Without one, any of the user's code is the goal. */
  from?: StackFrame;
  /** How many frames there are from that one outward. */
  depth: number;
  /** The places passed in that frame, so that a loop on one line stops each time round. */
  passed: number[];
  /** Whether the last pause was in code that is not the user's. */
  wasInOtherCode?: boolean;
  /** The module whose top level is the goal. */
  goal?: Script;
  /** The module whose loading begins the program. Helper files run before that. */
  loadOf?: string;
  /** Whether a `.irt` file is set to pause at one of its next statements. */
  awaitsStatement?: boolean;
  /** Whether the code has called `irt()`, which stops it at the next place of its own. */
  hasPassedIrt?: boolean;
  returned?: string;
}

/** A movement that ends wherever the user's code next runs. */
function toAnyOwnCode(): Movement {
  return { move: "step", from: undefined, depth: Infinity, passed: [] };
}

/**
 * Runs the code until there is something to show. V8's own steps are finer than a line, enter
 * Deno's code, and do not lead from one statement of a `.irt` file to the next.
 */
export class Stepper {
  #isInterrupted = false;

  constructor(private readonly target: Target) {}

  /** Whether Ctrl-C has yet to stop the code. */
  get isInterrupted(): boolean {
    return this.#isInterrupted;
  }

  /** Waits for the first statement of a file, or of a program and the modules that it imports. */
  async start(entry: string): Promise<Stop> {
    const stop = await this.#runUntilStop({ ...toAnyOwnCode(), move: "continue", loadOf: entry });
    return { ...stop, causes: [{ kind: "start" }, ...stop.causes] };
  }

  /**
   * Makes the first move of a program whose imports are yet to run. The code stands at the start
   * of the first of those, and `next` runs them all.
   */
  async leaveStart(move: Move, stop: Stop, entry: string): Promise<Stop> {
    const { agent, breakpoints, connection, scripts } = this.target;
    const [frame] = stop.frames;
    // V8 has passed this place already, so it would miss a breakpoint that was set there since.
    await agent.callIn({ frame }, "test", await breakpoints.idsAt(frame.at));
    const causes = await causesOf(this.target, { reason: "other", hitBreakpoints: [""] }, stop);
    if (move === "step" || causes.length > 0) return { ...stop, causes };
    const program = scripts.own.find(({ file }) => file === entry)!;
    if (move === "next") await breakpoints.breakAtTopLevelOf(program);
    await connection.send("Debugger.resume");
    const goal = move === "next" ? program : undefined;
    return await this.#runUntilStop({ ...toAnyOwnCode(), move: "continue", goal });
  }

  /** Makes a move, as seen from one of a stop's frames. */
  async go(move: Move, stop: Stop, selected: number): Promise<Stop> {
    const { breakpoints, scripts } = this.target;
    const from: StackFrame | undefined = stop.frames[move === "step" ? 0 : selected];
    const depth = stop.frames.length - stop.frames.indexOf(from);
    const movement: Movement = { move, from, depth, passed: [] };
    const { script, owner } = from ?? {};
    // Calls of an async function overlap, so the next return may be another call's.
    if (move === "finish" && owner?.kind === "user" && !owner.node.async) {
      const returns = (await scripts.stopsOf(script))
        .filter((at) => at.type === "return" && script.functionAt(at) === owner);
      await breakpoints.setTemporary(returns.map((at) => ({ script, at })));
    }
    await this.#advance(movement, stop);
    return await this.#runUntilStop(movement);
  }

  /** Stops the code as soon as it is in the user's own. Returns whether that was asked for already. */
  interrupt(): boolean {
    const wasInterrupted = this.#isInterrupted;
    this.#isInterrupted = true;
    this.target.connection.send("Debugger.pause").catch(() => {});
    return wasInterrupted;
  }

  async #runUntilStop(movement: Movement): Promise<Stop> {
    const { connection, scripts, breakpoints, agent } = this.target;
    for (;;) {
      const paused = await connection.nextPause();
      await breakpoints.notePause(paused.callFrames[0].functionLocation);
      if (await scripts.readNewScripts()) await breakpoints.install();
      if (this.#isInterrupted) Object.assign(movement, toAnyOwnCode());
      if (paused.reason === "instrumentation") {
        await this.#enterScript(paused, movement);
        continue;
      }
      if (scripts.isGate(paused.callFrames[0].location)) {
        Object.assign(movement, toAnyOwnCode());
        movement.hasPassedIrt ||= paused.callFrames[0].functionName === "irt";
        await connection.send("Debugger.stepInto");
        continue;
      }
      const stack = await readStack(scripts, paused);
      const causes = await causesOf(this.target, paused, stack);
      if (causes.length === 0 && !(stack.isAtStop && hasArrived(movement, stack))) {
        await this.#advance(movement, stack);
        continue;
      }
      if (movement.hasPassedIrt) causes.push({ kind: "irt" });
      if (this.#isInterrupted) causes.push({ kind: "interrupt" });
      this.#isInterrupted = false;
      await agent.call("arrive");
      await breakpoints.anchor();
      await breakpoints.setTemporary([]);
      const [origin] = stack.frames.length > 0 ? [] : await stack.earlier();
      return { ...stack, causes, origin, returned: movement.returned };
    }
  }

  /** V8 holds each new script for a moment, so that its breakpoints are set before it runs. */
  async #enterScript({ callFrames: [{ location }] }: Paused, movement: Movement): Promise<void> {
    const { breakpoints, connection, scripts } = this.target;
    const script = await scripts.find(location.scriptId);
    if (script && script.unit === undefined && scripts.own.includes(script)) {
      if (script.file === movement.loadOf) Object.assign(movement, toAnyOwnCode());
      // Every module of an import is loaded before the first of them runs.
      if (movement.move === "step") await breakpoints.breakAtTopLevelOf(script);
    }
    await connection.send("Debugger.resume");
  }

  /** Takes a movement one of V8's steps further. */
  async #advance(movement: Movement, stack: Stack): Promise<void> {
    const { agent, connection } = this.target;
    const { move, from, depth } = movement;
    const { frames, isInOwnCode } = stack;
    const [top] = frames;
    movement.wasInOtherCode = !isInOwnCode;
    const send = (command: string): Promise<void> => connection.send(`Debugger.${command}`);
    if (move === "continue") {
      await send("resume");
      return await this.target.breakpoints.notePause(undefined);
    }
    if (isInOwnCode && !stack.isInFirstFrame) return await send("stepOver");
    if (!top) {
      if (!movement.awaitsStatement || this.#isInterrupted) await this.#awaitOwnCode(movement);
      return await send("resume");
    }
    if (stack.isAtStop && frames.length === depth && top.owner === from?.owner) {
      movement.passed.push(top.script.offsetOf(top.at));
      if (top.call.returnValue) {
        movement.returned = (await agent.describe(top.call.returnValue)).shown;
      }
    }
    if (frames.some(({ owner }) => owner?.kind === "statement")) {
      const leavesFile = move === "finish" && from?.owner?.kind === "statement";
      movement.awaitsStatement = true;
      const which = move === "step" ? "any" : leavesFile ? "outer" : "sibling";
      await agent.call("stopAtStatement", which);
      // V8 would step on into whatever runs before the next statement does.
      const isOver = isInOwnCode && top.owner?.kind === "statement" && top.call.returnValue;
      if (leavesFile || isOver) return await send("resume");
    }
    if (isInOwnCode && top.call.returnValue && !top.owner && frames.length === 1) {
      await this.#awaitOwnCode(movement);
      return await send("resume");
    }
    const isAbove = move === "finish"
      ? frames.length >= depth
      : move === "next" && frames.length > depth;
    await send(!isInOwnCode || isAbove ? "stepOut" : move === "step" ? "stepInto" : "stepOver");
  }

  /** With none of the user's code on the stack, sets a stop wherever that code can begin or go on. */
  async #awaitOwnCode(movement: Movement): Promise<void> {
    const { scripts, breakpoints, agent } = this.target;
    Object.assign(movement, toAnyOwnCode());
    await agent.call("stopAtStatement", "any");
    const places = await Promise.all(
      scripts.own.map(async (script) =>
        resumptionsOf(script, await scripts.stopsOf(script)).map((at) => ({ script, at }))
      ),
    );
    await breakpoints.setTemporary(places.flat());
  }
}

/** Whether a place in the user's own code is the end of a movement. */
function hasArrived(
  { move, from, depth, passed, wasInOtherCode, goal }: Movement,
  { frames }: Stack,
): boolean {
  const [top] = frames;
  if (move === "continue") return top.script === goal && !top.owner;
  if (!from) return true;
  const isSameCall = frames.length === depth && top.script === from.script &&
    top.owner === from.owner;
  if (move !== "step" && frames.length > depth) return false;
  if (move === "finish") return !isSameCall;
  // Coming back from a getter of Deno's, V8 pauses once more at the place that it had left.
  const rounds = passed.filter((offset) => offset === top.script.offsetOf(top.at)).length;
  return !isSameCall || top.line !== from.line || rounds > (wasInOtherCode ? 1 : 0);
}
