import type { Position } from "../../shared/base/lines.ts";
import type { ScriptPlace } from "../errors/stack_traces.ts";

interface Core {
  destructureError(error: unknown): { frames: { lineNumber: number; columnNumber: number }[] };
}

const deno = Deno as unknown as Record<symbol, { core: Core }> & { internal: symbol };

/**
 * The place in a module's source that a place in its JavaScript stands for. Deno keeps the source
 * map to itself, so this makes an error in a script that claims to be that place.
 */
export function sourcePosition({ script, line, column }: ScriptPlace): Position {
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
