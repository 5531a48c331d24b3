import type { Position } from "../../shared/base/lines.ts";

/** A frame's place in the JavaScript that V8 runs. */
export interface RawFrame extends Position {
  script: string;
}

interface Core {
  destructureError(error: unknown): { frames: { lineNumber: number; columnNumber: number }[] };
}

const deno = Deno as unknown as Record<symbol, { core: Core }> & { internal: symbol };
const PLACE = /((?:file:|\/|[A-Z]:\\).*):(\d+):(\d+)\)?$/;

/**
 * The frames of an error whose stack is being formatted. Asked again meanwhile, V8 formats it by
 * itself, and so without the source maps that Deno applies.
 */
export function rawFrames(error: Error, frameCount: number): (RawFrame | undefined)[] {
  const lines = frameCount > 0 ? String(error.stack).split("\n").slice(-frameCount) : [];
  return lines.map((text) => {
    const [, script, line, column] = PLACE.exec(text) ?? [];
    return script ? { script, line: Number(line), column: Number(column) } : undefined;
  });
}

/** The frames that are running, and those that await them. */
export function runningFrames(limit: number): (RawFrame | undefined)[] {
  const { stackTraceLimit } = Error;
  const prepare = Reflect.get(Error, "prepareStackTrace");
  Error.stackTraceLimit = limit;
  Reflect.set(
    Error,
    "prepareStackTrace",
    (error: Error, sites: unknown[]) => rawFrames(error, sites.length),
  );
  try {
    return new Error().stack as unknown as RawFrame[];
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
    Reflect.set(Error, "prepareStackTrace", prepare);
  }
}

/**
 * The place in a module's source that a place in its JavaScript stands for. Deno keeps the source
 * map to itself, so this makes an error in a script that claims to be that place.
 */
export function sourcePosition({ script, line, column }: RawFrame): Position {
  if (!/\.[cm]?(ts|[jt]sx)(\?|$)/.test(script)) return { line, column };
  // deno-lint-ignore no-process-global
  const error = process.getBuiltinModule("node:vm").runInThisContext("new Error()", {
    filename: script,
    lineOffset: line - 1,
    columnOffset: column - 1,
  });
  const [frame] = deno[deno.internal].core.destructureError(error).frames;
  return { line: frame?.lineNumber ?? line, column: frame?.columnNumber ?? column };
}
