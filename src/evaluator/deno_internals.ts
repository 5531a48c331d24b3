// The few things that Deno has and does not publish. The version of Deno is pinned, and the
// end-to-end tests reach each of them.
import { isUntestedDeno } from "../shared/base/deno_support.ts";
import { types } from "../shared/base/native_types.ts";

interface Internals {
  log: (level: string, ...args: unknown[]) => void;
  __nodeProcessBootstrapped?: boolean;
  Console: new (print: (text: string, level: number) => void) => Record<string, unknown>;
  core: {
    evalContext(source: string, url: string): [unknown, { thrown: unknown } | null];
    eventLoopHasMoreWork(): boolean;
    kRefed: symbol;
    immediateRefCount(increase: boolean): void;
    queueImmediate(immediate: object): void;
  };
}

const deno = Deno as unknown as Record<symbol, Internals> & { internal: symbol };
const { Console, core } = deno[deno.internal];

/**
 * Whether `process` may have been set up. That happens at its first use, and is slow. The flag is
 * missing until then, so nothing shows whether a later Deno still keeps it.
 */
export function hasProcess(): boolean {
  return deno[deno.internal].__nodeProcessBootstrapped ?? isUntestedDeno();
}

/** Whether a value is a proxy, found out without setting off its traps. */
export const isProxy: (value: unknown) => boolean = types.isProxy;

/** Whether a value is an error of any class or realm. */
export function isError(value: unknown): value is Error {
  return types.isNativeError(value) || (!isProxy(value) && value instanceof Error);
}

/** The methods of a console that formats as Deno's does and hands each line to `print`. */
export function createConsole(
  print: (text: string, isError: boolean) => void,
): Record<string, unknown> {
  return new Console((text, level) => print(text, level > 1));
}

/** Takes Deno's notes to a program's user, such as where a server listens, which `--quiet` hides. */
export function onRuntimeLog(print: (...args: unknown[]) => void): void {
  deno[deno.internal].log = (level, ...args): void => {
    if (level !== "debug" && level !== "trace") print(...args);
  };
}

/** Whether a timer, a server or any other operation would keep a plain program running. */
export function hasPendingWork(): boolean {
  return core.eventLoopHasMoreWork();
}

// The global timers are slow to load, and the user's code may replace them with fakes.

/** Lets pending promise callbacks run, as they do between two entries at the prompt. */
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

/** Runs a script under a URL, and gives its value. */
export function evaluateScript(code: string, url: string): unknown {
  const [value, failure] = core.evalContext(code, url);
  if (failure) throw failure.thrown;
  return value;
}

const importers = new Map<string, Importer>();

/** The `import()` of a file, which resolves bare names as Deno does for a module in its place. */
export function importerFor(url: string): Importer {
  if (!importers.has(url)) {
    importers.set(url, evaluateScript("(s, o) => import(s, o)", url) as Importer);
  }
  return importers.get(url)!;
}
