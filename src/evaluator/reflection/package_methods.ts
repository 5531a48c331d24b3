import { isPackageUrl } from "../../shared/code/script_names.ts";
import { type CallSite, isInternalScript, placeOf, withCallSites } from "../errors/stack_traces.ts";

const known = new WeakMap<object, boolean>();

/** The inspector would need a permission. A method's first use of a dead `this` shows its script. */
function scriptOf(method: () => unknown): string {
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  try {
    const result = Reflect.apply(method, proxy, []);
    if (result instanceof Promise) result.catch(() => {});
    return "";
  } catch (error) {
    const sites: CallSite[] = Array.isArray(Object(error).stack) ? Object(error).stack : [];
    const scripts = sites.map((site) => placeOf(site).script);
    // The method's own frame is the last before this one, whatever it has called.
    return scripts[scripts.indexOf(import.meta.url) - 1] ?? "";
  }
}

/** Whether a method is a package's, and neither the project's nor a built-in. */
export function isOfPackage(method: () => unknown): boolean {
  return known.getOrInsertComputed(method, () => {
    const script = withCallSites(64, () => scriptOf(method));
    return !isInternalScript(script) && isPackageUrl(script);
  });
}
