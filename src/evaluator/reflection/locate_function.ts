import type { Runtime } from "node:inspector";
import { unitOfScript } from "../../shared/code/script_names.ts";
import type { Location } from "../../shared/protocol/events.ts";
import type { Channel } from "../channel/channel.ts";
import { Inspector } from "../../shared/deno/inspector.ts";
import { sourcePosition } from "../../shared/deno/runtime.ts";
import {
  compiledUnitOf,
  fileOfScript,
  isInternalScript,
  locateInSource,
} from "../errors/stack_traces.ts";
import { observers, type ScriptPlace } from "../observers.ts";

const HANDLE = Symbol.for("irt.locate");
const { toString } = Function.prototype;

/** Only V8's inspector knows where a function is. */
function askInspector(target: unknown): ScriptPlace | undefined {
  using inspector = new Inspector();
  const scripts = new Map(inspector.scripts().map((script) => [script.scriptId, script.url]));
  Reflect.set(globalThis, HANDLE, target);
  try {
    const expression = `globalThis[Symbol.for("${HANDLE.description}")]`;
    let { objectId } =
      inspector.post<{ result: { objectId?: string } }>("Runtime.evaluate", { expression }).result;
    while (objectId) {
      const reply: Runtime.GetPropertiesReturnType = inspector.post("Runtime.getProperties", {
        objectId,
        ownProperties: true,
      });
      const find = (pattern: RegExp): Runtime.RemoteObject | undefined =>
        reply.internalProperties?.find(({ name }) => pattern.test(name))?.value;
      const place = find(/FunctionLocation/)?.value;
      const script = place && scripts.get(place.scriptId);
      if (script !== undefined) {
        return { script, line: place.lineNumber + 1, column: place.columnNumber + 1 };
      }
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

/** A place in any script that runs, as it is in the user's own source. */
export function sourceLocation(channel: Channel, place: ScriptPlace): Location {
  if (compiledUnitOf(place.script) !== undefined) return locateInSource(channel, [place])[0];
  return { file: fileOfScript(place.script), ...sourcePosition(place) };
}

/** Where a function is written, unless it is a built-in. `unit` is that of a `.irt` file or an entry. */
export function locateFunction(channel: Channel, target: unknown) {
  const found = (observers.locate ?? askInspector)(target);
  if (!found || isInternalScript(found.script)) return undefined;
  return { ...sourceLocation(channel, found), unit: unitOfScript(found.script) };
}
