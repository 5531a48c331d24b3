import { CELL_SUFFIX, DEBUG_AGENT, RUNTIME } from "../../../shared/code/generated_names.ts";
import type { Runtime } from "node:inspector";
import { UserError } from "../../../shared/base/errors.ts";
import { type AgentReplies, agentReplies } from "../../../shared/protocol/debug_replies.ts";
import type { Connection, V8Location } from "./connection.ts";
import type { StackFrame } from "./stack.ts";

type Method = keyof AgentReplies;

/** Code that calls the agent from inside a frame, and hands it a way to that frame's variables. */
export function callInFrame(
  method: string,
  frame: { unit?: number; key?: string; borrowed?: string[]; names?: string[] },
  args: unknown[],
): string {
  const handle = `{...${JSON.stringify(frame)},evaluate:${RUNTIME}c=>eval(${RUNTIME}c)}`;
  return `${DEBUG_AGENT}.${method}(${handle},...${JSON.stringify(args)})`;
}

/** Calls the debugger's agent in the evaluator. */
export class Agent {
  constructor(private readonly connection: Connection) {}

  call<M extends Method>(method: M, ...args: unknown[]): Promise<AgentReplies[M]> {
    const expression = `${DEBUG_AGENT}.${method}(...${JSON.stringify(args)})`;
    return this.#send(method, "Runtime.evaluate", { expression });
  }

  /** Calls a method in a frame, or with none in the global scope. `key` names the frame. */
  callIn<M extends Method>(
    { frame, ...more }: { frame: StackFrame | undefined; key?: string; names?: string[] },
    method: M,
    ...args: unknown[]
  ): Promise<AgentReplies[M]> {
    const expression = callInFrame(method, { ...frame?.script.handleAt(frame.at), ...more }, args);
    const command = frame ? "Debugger.evaluateOnCallFrame" : "Runtime.evaluate";
    return this.#send(method, command, { expression, callFrameId: frame?.call.callFrameId });
  }

  /** Describes a value that V8 has reported. */
  async describe(
    { objectId, value, unserializableValue }: Runtime.RemoteObject,
    { wasThrown = false } = {},
  ): Promise<AgentReplies["describe"]> {
    const { result } = await this.connection.send("Runtime.evaluate", { expression: DEBUG_AGENT });
    return await this.#send("describe", "Runtime.callFunctionOn", {
      objectId: result.objectId,
      functionDeclaration: "function (...args) { return this.describe(...args) }",
      arguments: [{ objectId, value, unserializableValue }, { value: wasThrown }],
    });
  }

  /** The names in each scope of a frame, innermost first, without those that irt made. */
  scopesOf({ call, script, at }: StackFrame): Promise<{ type: string; names: string[] }[]> {
    const { borrowed = [] } = script.handleAt(at);
    return Promise.all(
      call.scopeChain.filter(({ type }) => type !== "global").map(async (scope) => {
        const { objectId } = scope.object, start = scope.startLocation as V8Location | undefined;
        // A module runs as a function, whose variables are its top-level ones.
        const isModule = script.unit === undefined && /^(closure|local|with)$/.test(scope.type) &&
          start && !script.functionAt({ ...start, columnNumber: start.columnNumber + 1 });
        const params = { objectId, ownProperties: true };
        const { result } = await this.connection.send("Runtime.getProperties", params);
        const names = result.map(({ name }) => name)
          .filter((name) => !name.includes(CELL_SUFFIX) && !borrowed.includes(name));
        return { type: isModule ? "module" : scope.type, names };
      }),
    );
  }

  async #send<M extends Method>(
    method: M,
    command: "Runtime.evaluate" | "Runtime.callFunctionOn" | "Debugger.evaluateOnCallFrame",
    params: object,
  ): Promise<AgentReplies[M]> {
    const quietly = { ...params, returnByValue: true, silent: true };
    const { result, exceptionDetails } = await this.connection.send(command, quietly);
    // V8 sends null for a field that is undefined.
    const value = JSON.parse(JSON.stringify([result.value]), (_, part) => part ?? undefined)[0];
    if (!exceptionDetails && agentReplies[method](value)) return value as AgentReplies[M];
    throw new UserError(
      `The program's reply to the debugger (${method}) was malformed, and is ignored`,
    );
  }
}
