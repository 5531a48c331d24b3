// This folder holds all that irt takes from Deno and V8 beyond their published APIs.
// tests/shared/deno has a test for each assumption.

/** The first version of Deno that irt runs on. Before it, a restricted evaluator ends at once. */
const OLDEST = "2.9.2";
const TESTED = "2.9.6";

/** The versions that irt runs on, for messages. */
export const SUPPORTED_DENO = `Deno ${OLDEST} to ${TESTED}`;

/** The members of `Deno[Deno.internal]` that irt calls. */
export const INTERNALS: readonly string[] = [
  "Console",
  "log",
  ...[
    "cancelTimer createTimer destructureError evalContext eventLoopHasMoreWork immediateRefCount",
    "kRefed queueImmediate isAnyArrayBuffer isArgumentsObject isBoxedPrimitive isDataView isDate",
    "isGeneratorObject isMap isNativeError isPromise isProxy isRegExp isSet isSharedArrayBuffer",
    "isModuleNamespaceObject isTypedArray isWeakMap isWeakSet",
  ].flatMap((names) => names.split(" ")).map((name) => `core.${name}`),
];

interface Internals {
  log: (level: string, ...args: unknown[]) => void;
  __nodeProcessBootstrapped?: boolean;
  Console: new (print: (text: string, level: number) => void) => Record<string, unknown>;
  core: {
    evalContext(source: string, url: string): [unknown, { thrown: unknown } | null];
    destructureError(error: unknown): { frames: { lineNumber: number; columnNumber: number }[] };
    eventLoopHasMoreWork(): boolean;
    kRefed: symbol;
    immediateRefCount(increase: boolean): void;
    queueImmediate(immediate: object): void;
    createTimer(run: () => void, ms: number, args: [], repeats: boolean, isRefed: boolean): object;
    cancelTimer(timer: object): void;
  };
}

/** `Deno[Deno.internal]`. If Deno lacks it, modules still load, so that irt can report that. */
export const internals: Internals = Reflect.get(Deno, Reflect.get(Deno, "internal")) ?? {};

function isOlder(version: string, than: string): boolean {
  const [ours, theirs] = [version, than].map((text) => text.split(/\D/, 3).map(Number));
  return (ours.map((part, at) => part - theirs[at]).find(Boolean) ?? 0) < 0;
}

/** Whether an evaluator can run on another Deno: one of this minor version, and not too old. */
export function isCompatibleDeno(version: string): boolean {
  const minor = (text: string): string => text.split(".", 2).join(".");
  return minor(version) === minor(Deno.version.deno) && !isOlder(version, OLDEST);
}

/** Whether this Deno is later than any that irt was tested on. */
export function isUntestedDeno(): boolean {
  return isOlder(TESTED, Deno.version.deno);
}

/** Why irt cannot run on this Deno, if it cannot. */
export function whyDenoIsUnsupported(): string | undefined {
  const version = Deno.version.deno;
  const advice = `irt runs on ${SUPPORTED_DENO}: deno upgrade ${TESTED} installs one`;
  if (isOlder(version, OLDEST)) return `Deno ${version} is too old. ${advice}`;
  const missing = INTERNALS.filter((path) =>
    path.split(".").reduce<unknown>((owner, name) => Object(owner)[name], internals) === undefined
  );
  if (missing.length === 0) return undefined;
  const more = missing.length > 1 ? ` and ${missing.length - 1} more` : "";
  return `Deno ${version} lacks an internal that irt needs (${missing[0]}${more}). ${advice}`;
}
