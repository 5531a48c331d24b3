// The only module that knows trace-mapping.
import { originalPositionFor, TraceMap } from "npm:@jridgewell/trace-mapping@0.3.31";
import type { Position } from "../../../shared/base/lines.ts";

/** Reads a source map, given as JSON, into a function from generated to original positions. */
export function readSourceMap(json: string): (generated: Position) => Position | undefined {
  const map = new TraceMap(json);
  return ({ line, column }) => {
    const found = originalPositionFor(map, { line, column: column - 1 });
    return found.line === null ? undefined : { line: found.line, column: found.column + 1 };
  };
}
