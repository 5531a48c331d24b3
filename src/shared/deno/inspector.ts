import type { Debugger } from "node:inspector";
import { isGranted } from "../base/permissions.ts";
import { UserError } from "../base/errors.ts";

/** Refuses a job that needs V8's inspector, where the code may not use that. */
export function requireInspector(job: string): void {
  // Deno's types, and its flags, leave out this kind.
  if (isGranted({ name: "sys", kind: "inspector" as never })) return;
  throw new UserError(`${job} uses V8's inspector: run irt with --allow-sys`);
}

/** A session with this thread's own inspector. It opens no port, and its calls are synchronous. */
export class Inspector implements Disposable {
  /** While this is set, a session that is done with only gives up its breakpoints. */
  static staysConnected = false;
  static readonly #idle: Inspector[] = [];
  readonly #node = process;
  readonly #session = new (this.#node.getBuiltinModule("node:inspector").Session)();

  constructor() {
    this.#session.connect();
  }

  /** Deno has the reply at once, and would deliver it on the next tick. */
  post<T>(method: string, params: object = {}): T {
    const node = this.#node;
    const { nextTick } = node;
    const deliveries: (() => void)[] = [];
    let reply: { error: unknown; result: unknown } | undefined;
    node.nextTick = (deliver: () => void): void => void deliveries.push(deliver);
    try {
      this.#session.post(method, params, (error, result) => reply = { error, result });
    } finally {
      node.nextTick = nextTick;
    }
    for (const deliver of deliveries) deliver();
    if (reply!.error) throw reply!.error;
    return reply!.result as T;
  }

  /** Turns on the debugger's half of the session, and lists the scripts, oldest first. */
  scripts(): Debugger.ScriptParsedEventDataType[] {
    const scripts: Debugger.ScriptParsedEventDataType[] = [];
    this.#session.on("Debugger.scriptParsed", ({ params }) => scripts.push(params));
    this.post("Debugger.enable");
    return scripts.toSorted((a, b) => Number(a.scriptId) - Number(b.scriptId));
  }

  [Symbol.dispose](): void {
    if (!Inspector.staysConnected) return this.#session.disconnect();
    this.post("Debugger.disable");
    Inspector.#idle.push(this);
  }
}
