import { isInternalScript, unitOfScript } from "../errors/stack_traces.ts";

interface CallSite {
  getScriptNameOrSourceURL(): string | null;
}

// Enough to get past `console`, Node's streams and irt's own wrappers.
const FRAMES = 20;
const IRT_OWN = /\/(irt_helper\.[jt]s|\.irtrc\.ts)$|^data:/;

/** Whether the code that is printing is the project's, and not a `.irt` file's or the prompt's. */
export function isAppPrinting(): boolean {
  const { prepareStackTrace, stackTraceLimit } = Error;
  const scriptsOf = (_: Error, sites: CallSite[]): string[] =>
    sites.map((site) => site.getScriptNameOrSourceURL() ?? "");
  Object.assign(Error, { prepareStackTrace: scriptsOf, stackTraceLimit: FRAMES });
  const scripts = new Error().stack as unknown as string[];
  Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  const caller = scripts.find((script) => !isInternalScript(script));
  return caller !== undefined && unitOfScript(caller) === undefined && !IRT_OWN.test(caller);
}
