import type { Position } from "../../shared/base/lines.ts";
import { fromFileUrl } from "../../shared/base/paths.ts";
import type { Location } from "../../shared/protocol/events.ts";
import type { Channel } from "../channel/channel.ts";
import { Inspector } from "../diagnose/inspector.ts";
import {
  compiledUnitOf,
  framesOf,
  isInternalScript,
  unitOfScript,
} from "../errors/stack_traces.ts";
import { type FunctionInScript, observers } from "../observers.ts";

interface InternalProperty {
  name: string;
  value?: {
    objectId?: string;
    value?: { scriptId: string; lineNumber: number; columnNumber: number };
  };
}

const HANDLE = Symbol.for("irt.locate");
const { toString } = Function.prototype;
const INLINE_MAP = /^data:application\/json;(?:charset=utf-8;)?base64,/;

/** Only V8's inspector knows where a function is. */
function askInspector(target: unknown): FunctionInScript | undefined {
  using inspector = new Inspector();
  const scripts = new Map(inspector.scripts().map((script) => [script.scriptId, script]));
  Reflect.set(globalThis, HANDLE, target);
  try {
    const expression = `globalThis[Symbol.for("${HANDLE.description}")]`;
    let { objectId } =
      inspector.post<{ result: { objectId?: string } }>("Runtime.evaluate", { expression }).result;
    while (objectId) {
      const { internalProperties = [] } = inspector.post<
        { internalProperties?: InternalProperty[] }
      >(
        "Runtime.getProperties",
        { objectId, ownProperties: true },
      );
      const find = (pattern: RegExp): InternalProperty["value"] =>
        internalProperties.find(({ name }) => pattern.test(name))?.value;
      const place = find(/FunctionLocation/)?.value;
      const script = place && scripts.get(place.scriptId);
      if (script) return { script, line: place.lineNumber + 1, column: place.columnNumber + 1 };
      // A bound function or a proxy stands for another.
      objectId = find(/^\[\[Target/)?.objectId;
    }
  } finally {
    Reflect.deleteProperty(globalThis, HANDLE);
  }
}

/** A function's text as it runs, which its own `toString` no longer gives. */
export function compiledTextOf(target: unknown): string {
  return toString.call(target);
}

/** Where a function is written. */
export interface FunctionLocation extends Location {
  /** Set for code from a `.irt` file or the prompt, whose text the host has. */
  unit?: number;
}

/**
 * Deno keeps a module's source map to itself, and applies it only to stack frames. So this makes
 * an error in a script that claims to be that place of the module.
 */
function mapAsStackFrame(url: string, { line, column }: Position): Position | undefined {
  // deno-lint-ignore no-process-global
  const error = process.getBuiltinModule("node:vm").runInThisContext("new Error()", {
    filename: url,
    lineOffset: line - 1,
    columnOffset: column - 1,
  });
  return framesOf(error)[0];
}

/** Where a function is written, in the user's own source; undefined for a built-in. */
export function locateFunction(channel: Channel, target: unknown): FunctionLocation | undefined {
  const found = (observers.locate ?? askInspector)(target);
  if (!found || isInternalScript(found.script.url)) return undefined;
  const { script: { url, sourceMapURL = "" }, ...position } = found;
  const unit = compiledUnitOf(url);
  if (unit !== undefined) {
    const [place] = channel.ask({ type: "positions", places: [{ unit, ...position }] });
    return { ...place, unit: unitOfScript(url) };
  }
  const file = url.startsWith("file:") ? fromFileUrl(url) : url;
  // A package's own map leads to sources that it may not ship.
  if (!/\.[cm]?(ts|[jt]sx)$/.test(file)) return { file, ...position };
  const map = INLINE_MAP.test(sourceMapURL) && atob(sourceMapURL.replace(INLINE_MAP, ""));
  const mapped = map
    ? channel.ask({ type: "sourceMap", map, ...position })
    : mapAsStackFrame(url, position);
  const { line, column } = mapped ?? position;
  return { file, line, column };
}
