import type { Debugger, Runtime } from "node:inspector";
import { UserError } from "../../../shared/base/errors.ts";
import { EvaluatorGone } from "../../run/evaluator/evaluator_client.ts";

/** A place in the JavaScript that V8 runs. Both numbers start at 0. */
export type V8Location = Required<Debugger.Location> & Pick<Debugger.BreakLocation, "type">;

/** One frame of paused code. */
export type CallFrame = Debugger.CallFrame & {
  location: V8Location;
  functionLocation?: V8Location;
};

/** V8's report of a pause. `data` is what was thrown. */
export interface Paused extends Debugger.PausedEventDataType {
  callFrames: CallFrame[];
  data?: Runtime.RemoteObject;
}

/** V8's report of a script. */
export type ScriptParsed = Debugger.ScriptParsedEventDataType;

/** V8's replies, to those commands whose replies are read. */
interface Replies {
  "Runtime.evaluate": Runtime.EvaluateReturnType;
  "Runtime.callFunctionOn": Runtime.EvaluateReturnType;
  "Runtime.getProperties": Runtime.GetPropertiesReturnType;
  "Debugger.evaluateOnCallFrame": Runtime.EvaluateReturnType;
  "Debugger.getScriptSource": Debugger.GetScriptSourceReturnType;
  "Debugger.getPossibleBreakpoints": { locations: V8Location[] };
  "Debugger.setBreakpoint": Debugger.SetBreakpointReturnType;
}

type Reply<M> = M extends keyof Replies ? Replies[M] : void;

const MAIN_CONTEXT = 1;

/** The debugged process has gone, so nothing more can be asked of it. */
export class Disconnected extends EvaluatorGone {
  constructor() {
    super({ code: 0, signal: null });
  }
}

/** A conversation with V8's inspector in the debugged process. */
export class Connection {
  onScript: (script: ScriptParsed) => void = () => {};
  readonly #closing = new AbortController();
  readonly #waiting = new Map<number, PromiseWithResolvers<unknown>>();
  readonly #pauses: Paused[] = [];
  #wake: (() => void) | undefined;
  #lastId = 0;
  #acknowledgement: ReturnType<typeof setTimeout> | undefined;

  private constructor(private readonly socket: WebSocket) {
    socket.onmessage = ({ data }): void => this.#take(data);
    socket.onclose = socket.onerror = (): void => this.close();
  }

  /** Connects to an inspector on this machine, and to no other. */
  static async open(url: string): Promise<Connection> {
    const failure = new UserError("Cannot reach the inspector of the debugged program");
    if (!/^ws:\/\/127\.0\.0\.1:\d+\/(ws\/)?[0-9a-f-]{36}$/.test(url)) throw failure;
    // A proxy from the environment would otherwise be given the secret URL.
    const client = Deno.createHttpClient({
      proxy: { transport: "tcp", hostname: "127.0.0.1", port: Number(new URL(url).port) },
    });
    const socket = new WebSocket(url, { client });
    await new Promise((resolve, reject) => {
      socket.onopen = resolve;
      socket.onerror = (): void => reject(failure);
    });
    return new Connection(socket);
  }

  /** Aborted once the connection has ended. */
  get closed(): AbortSignal {
    return this.#closing.signal;
  }

  send<M extends string>(method: M, params: object = {}): Promise<Reply<M>> {
    if (this.closed.aborted) return Promise.reject(new Disconnected());
    const waiter = Promise.withResolvers<unknown>();
    this.#waiting.set(++this.#lastId, waiter);
    this.socket.send(JSON.stringify({ id: this.#lastId, method, params }));
    return waiter.promise as Promise<Reply<M>>;
  }

  /** Waits for the code to pause. */
  async nextPause(): Promise<Paused> {
    while (this.#pauses.length === 0) {
      if (this.closed.aborted) throw new Disconnected();
      await new Promise<void>((resolve) => this.#wake = resolve);
    }
    return this.#pauses.shift()!;
  }

  close(): void {
    if (this.closed.aborted) return;
    this.#closing.abort();
    this.socket.close();
    for (const { reject } of this.#waiting.values()) reject(new Disconnected());
    this.#wake?.();
  }

  /**
   * Deno's end holds a small message back until the one before is acknowledged, which a silent
   * peer does 40 ms late. An empty binary frame, which Deno ignores, does it at once.
   */
  #acknowledge(): void {
    const lastId = this.#lastId;
    clearTimeout(this.#acknowledgement);
    this.#acknowledgement = setTimeout(() => {
      if (lastId === this.#lastId && !this.closed.aborted) this.socket.send(new Uint8Array());
    });
  }

  #take(data: string): void {
    const { id, result, error, method, params } = JSON.parse(data);
    this.#acknowledge();
    const waiter = this.#waiting.get(id);
    this.#waiting.delete(id);
    if (error) waiter?.reject(new UserError(`V8 refused that: ${error.message}`));
    else waiter?.resolve(result);
    if (method === "Debugger.scriptParsed") this.onScript(params);
    // The program has nothing left to run, and Deno does not go on until its debugger has left.
    const isDestroyed = method === "Runtime.executionContextDestroyed";
    if (isDestroyed && params.executionContextId === MAIN_CONTEXT) this.close();
    if (method !== "Debugger.paused") return;
    this.#pauses.push(params);
    this.#wake?.();
  }
}
