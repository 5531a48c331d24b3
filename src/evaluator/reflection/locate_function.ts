import { fromFileUrl } from "../../shared/base/paths.ts";
import { unitOfScript } from "../../shared/code/script_names.ts";
import type { Location } from "../../shared/protocol/events.ts";
import type { Channel } from "../channel/channel.ts";
import { Inspector } from "../../shared/deno/inspector.ts";
import { sourcePosition } from "../../shared/deno/source_position.ts";
import { compiledUnitOf, isInternalScript, locateInSource } from "../errors/stack_traces.ts";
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
      >("Runtime.getProperties", { objectId, ownProperties: true });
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

/** Where a function is written, in the user's own source; undefined for a built-in. */
export function locateFunction(channel: Channel, target: unknown): FunctionLocation | undefined {
  const found = (observers.locate ?? askInspector)(target);
  if (!found || isInternalScript(found.script.url)) return undefined;
  const { script: { url }, ...position } = found;
  if (compiledUnitOf(url) !== undefined) {
    return {
      ...locateInSource(channel, [{ script: url, ...position }])[0],
      unit: unitOfScript(url),
    };
  }
  const file = url.startsWith("file:") ? fromFileUrl(url) : url;
  return { file, ...sourcePosition({ script: url, ...position }) };
}
