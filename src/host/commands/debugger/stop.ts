import type { Agent } from "./agent.ts";
import type { Breakpoints } from "./breakpoints.ts";
import type { Connection, Paused } from "./connection.ts";
import type { Point } from "./points.ts";
import type { Scripts } from "./scripts.ts";
import type { Place, Stack } from "./stack.ts";
import type { AgentReplies } from "../../../shared/protocol/debug_replies.ts";

/** The parts that work on one debugged process. */
export interface Target {
  connection: Connection;
  agent: Agent;
  scripts: Scripts;
  breakpoints: Breakpoints;
}

/** Why the code has stopped, where the user did not just step there. */
export type Cause =
  | { kind: "start" | "debugger" | "irt" | "interrupt" }
  | { kind: "point"; point: Point; thrown?: string } & Omit<AgentReplies["hits"][number], "id">;

/** Where and why the code has stopped. */
export interface Stop extends Stack {
  causes: Cause[];
  /** The return value of the function that was stepped out of. */
  returned?: string;
  /** The call that has failed, when an operation of Deno's does so with no frame on the stack. */
  origin?: Place;
}

/** The parts of V8's report that say why the code has paused. */
export type Reasons = Pick<Paused, "reason" | "data" | "hitBreakpoints">;

async function catchOf(
  { agent, breakpoints }: Target,
  { reason, data }: Reasons,
  stack: Stack,
): Promise<Cause[]> {
  if (!/^(exception|promiseRejection)$/.test(reason) || !data) return [];
  if (stack.frames.length === 0 && (await stack.earlier()).length === 0) return [];
  const { shown, classes, isRethrown } = await agent.describe(data, { wasThrown: true });
  // Deno and irt pass an error on by throwing it again, and irt ends a program by throwing.
  if ((isRethrown && !stack.isAtStop) || classes.includes("Halt")) return [];
  const point = [...breakpoints.points.values()].find((each) =>
    each.kind === "catch" && (!each.className || classes.includes(each.className))
  );
  return point ? [{ kind: "point", point, thrown: shown }] : [];
}

/** The points and `debugger` statements that call for a stop at a pause. It counts their hits. */
export async function causesOf(target: Target, reasons: Reasons, stack: Stack): Promise<Cause[]> {
  const causes = await catchOf(target, reasons, stack);
  const hits = reasons.hitBreakpoints?.length ? await target.agent.call("hits") : [];
  for (const { id, ...details } of hits) {
    const point = target.breakpoints.points.get(id);
    if (point) causes.push({ kind: "point", point, ...details });
  }
  for (const cause of causes) if (cause.kind === "point") cause.point.hits++;
  const [top] = stack.frames;
  if (stack.isAtStop && top.script.isDebuggerStatement(top.at)) causes.push({ kind: "debugger" });
  return causes;
}
