import { unitOfScript } from "../../shared/code/script_names.ts";
import { isInternalScript, placeOf, runningCallSites } from "../errors/stack_traces.ts";

// Enough to get past `console`, Node's streams and irt's own wrappers.
const FRAMES = 24;
const IRT_OWN = /\/(irt_helper\.[jt]s|\.irtrc\.ts)$|^data:/;

/** Whether the code that is printing is the project's, and not a `.irt` file's or the prompt's. */
export function isAppPrinting(): boolean {
  const scripts = runningCallSites(FRAMES).map((site) => placeOf(site).script);
  const caller = scripts.find((script) => !isInternalScript(script));
  return caller !== undefined && unitOfScript(caller) === undefined && !IRT_OWN.test(caller);
}
