import type { Location } from "../../../shared/protocol/events.ts";
import type { FunctionInfo } from "../../compiler/syntax/functions.ts";
import type { CallFrame, Paused, V8Location } from "./connection.ts";
import type { Script } from "./script.ts";
import type { Scripts } from "./scripts.ts";

/** A place in the user's code, or in a package. */
export interface Place extends Location {
  /** The function's name; none at the top level. */
  name?: string;
  script: Script;
  owner: FunctionInfo | undefined;
}

/** A frame that can be selected. */
export interface StackFrame extends Place {
  call: CallFrame;
  /** Where it is in the JavaScript. */
  at: V8Location;
}

/** The stack at a pause, without irt's and Deno's frames. The innermost comes first. */
export interface Stack {
  frames: StackFrame[];
  /** Whether the running code is in a script of the user's, and not in Deno or a package. */
  isInOwnCode: boolean;
  /** Whether it is in the first of these frames, and not in code that was generated. */
  isInFirstFrame: boolean;
  /** Whether that is a place worth stopping at. */
  isAtStop: boolean;
  /** The calls that led here before an `await` or a timer. Their variables are gone from the stack. */
  earlier(): Promise<Place[]>;
}

async function placeOf(scripts: Scripts, at: V8Location): Promise<Place | undefined> {
  const script = await scripts.find(at.scriptId);
  const location = script?.locate(at);
  if (!script || !location) return undefined;
  const owner = script.functionAt(at);
  const name = owner?.kind === "user" ? owner.name || "(anonymous)" : undefined;
  return { ...location, name, script, owner };
}

/** Reads V8's report of a pause. */
export async function readStack(scripts: Scripts, paused: Paused): Promise<Stack> {
  const all = await Promise.all(paused.callFrames.map(async (call) => {
    const at: V8Location = { ...call.location, type: call.returnValue ? "return" : undefined };
    const place = await placeOf(scripts, at);
    return place && { ...place, call, at };
  }));
  const [top] = all;
  const isInOwnCode = scripts.own.some(({ id }) => id === paused.callFrames[0].location.scriptId);
  return {
    frames: all.filter((frame) => frame !== undefined),
    isInOwnCode,
    isInFirstFrame: top !== undefined,
    isAtStop: isInOwnCode && top !== undefined && top.script.isStop(top.at),
    async earlier(): Promise<Place[]> {
      const places: (Place | undefined)[] = [];
      for (let trace = paused.asyncStackTrace; trace; trace = trace.parent) {
        places.push(...await Promise.all(trace.callFrames.map((at) => placeOf(scripts, at))));
      }
      return places.filter((place) => place !== undefined);
    },
  };
}
