import { internals, isUntestedDeno } from "./support.ts";
import type { Position } from "../base/lines.ts";

const { Console, core } = internals;

/**
 * Deno caches a script's bytecode by its name and by V8's hash of its text. From this length on
 * that hash may be the length alone, so the name has to tell two texts apart.
 */
export const MAX_HASHED_LENGTH = 16_000;

/**
 * Whether `process` may have been set up. That happens at its first use, and is slow. The flag is
 * missing until then, so nothing shows whether a later Deno still keeps it.
 */
export function hasProcess(): boolean {
  return internals.__nodeProcessBootstrapped ?? isUntestedDeno();
}

/** The methods of a console that formats as Deno's does and hands each line to `print`. */
export function createConsole(print: (text: string, isError: boolean) => void): object {
  return new Console((text, level) => print(text, level > 1));
}

/** Receives the runtime messages that `--quiet` hides, such as "Listening on …". */
export function onRuntimeLog(print: (...args: unknown[]) => void): void {
  internals.log = (level, ...args): void => {
    if (level !== "debug" && level !== "trace") print(...args);
  };
}

/** Whether a timer, a server or any other operation would keep a plain program running. */
export function hasPendingWork(): boolean {
  return core.eventLoopHasMoreWork();
}

/** The open sockets and servers of `node:net`. */
export function activeHandles(): NodeHandle[] {
  return hasProcess() ? Reflect.get(process, "_getActiveHandles")() : [];
}

/** Waits for one turn of the event loop. `setImmediate` is slow to load, and may be faked. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => {
    core.immediateRefCount(true);
    core.queueImmediate({
      _idleNext: null,
      _idlePrev: null,
      _onImmediate: resolve,
      [core.kRefed]: true,
      asyncId: 0,
      triggerAsyncId: 0,
    });
  });
}

/** A module's namespace. */
export type Namespace = Record<string, unknown>;

/** `import()` as a module at some other URL would have it. */
export type Importer = (specifier: string, options?: ImportCallOptions) => Promise<Namespace>;

/** Runs a script under a URL, and returns its value. */
export function evaluateScript(code: string, url: string): unknown {
  const [value, failure] = core.evalContext(code, url);
  if (failure) throw failure.thrown;
  return value;
}

const importers = new Map<string, Importer>();

/** The `import()` of a file, which resolves bare names as Deno does for a module in its place. */
export function importerFor(url: string): Importer {
  const create = () => evaluateScript("(s, o) => import(s, o)", url) as Importer;
  return importers.getOrInsertComputed(url, create);
}

/**
 * The place in a module's source that a place in its JavaScript stands for. Deno keeps the source
 * map to itself, so this makes an error in a script that claims to be that place.
 */
export function sourcePosition({ script, line, column }: Position & { script: string }): Position {
  if (!/\.[cm]?(ts|[jt]sx)(\?|$)/.test(script)) return { line, column };
  const error = process.getBuiltinModule("node:vm").runInThisContext("new Error()", {
    filename: script,
    lineOffset: line - 1,
    columnOffset: column - 1,
  });
  const [frame] = internals.core.destructureError(error).frames;
  return { line: frame?.lineNumber ?? line, column: frame?.columnNumber ?? column };
}

/** A socket or a server of `node:net`. */
export interface NodeHandle {
  listening?: boolean;
  address(): { port?: number } | string | null;
  /** Set on a connection that a server has accepted. */
  server?: unknown;
  bytesRead?: number;
  bytesWritten?: number;
  _handle?: { hasRef?(): boolean; ref(): void; unref(): void };
}
