import { isPackageUrl } from "../../shared/code/script_names.ts";
import { isInternalScript } from "../errors/stack_traces.ts";

type Site = { getScriptNameOrSourceURL(): string | null };

const known = new WeakMap<object, boolean>();

/** The inspector would need a permission. A method's first use of a dead `this` shows its script. */
function scriptOf(method: () => unknown): string {
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  const { prepareStackTrace, stackTraceLimit } = Error;
  Object.assign(Error, { prepareStackTrace: (_: Error, sites: Site[]) => sites });
  Error.stackTraceLimit = 64;
  try {
    const result = Reflect.apply(method, proxy, []);
    if (result instanceof Promise) result.catch(() => {});
    return "";
  } catch (error) {
    const sites: Site[] = Array.isArray(Object(error).stack) ? Object(error).stack : [];
    const scripts = sites.map((site) => site.getScriptNameOrSourceURL() ?? "");
    // The method's own frame is the last before this one, whatever it has called.
    return scripts[scripts.indexOf(import.meta.url) - 1] ?? "";
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  }
}

/** Whether a method is a package's, and neither the project's nor a built-in. */
export function isOfPackage(method: () => unknown): boolean {
  if (!known.has(method)) {
    const script = scriptOf(method);
    known.set(method, !isInternalScript(script) && isPackageUrl(script));
  }
  return known.get(method)!;
}
