import type { Position } from "../base/lines.ts";
import { internals } from "./support.ts";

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
