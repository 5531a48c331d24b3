/**
 * Matches the URL of a script that is a package's and not the user's own: anything but a file, or
 * a file in `node_modules` or in Deno's cache of npm.
 */
export const PACKAGE_URL =
  "^(?!file:)|/node_modules/|/npm/[^/]+/(@[^/]+/)?[^/]+/[0-9]+\\.[0-9]+\\.[0-9]+[^/]*/";

const packageUrl = new RegExp(PACKAGE_URL);

/** Whether a script is a package's. The debugger steps over those, and the tracer leaves them out. */
export function isPackageUrl(url: string): boolean {
  return packageUrl.test(url);
}

/** Whether a script is the one line through which irt imports on behalf of a file, under its URL. */
export function isImportStub(script: { isModule?: boolean; length?: number }): boolean {
  return !script.isModule && script.length === "(s, o) => import(s, o)".length;
}

let lastUnitId = 0;

/** Numbers a unit. None is used twice, since an evaluator that files share keeps their functions. */
export function nextUnitId(): number {
  return ++lastUnitId;
}

/** The unit that a script name stands for. */
export function unitOfScript(name: string): number | undefined {
  const id = /#irt-(\d+)$/.exec(name)?.[1];
  return id === undefined ? undefined : Number(id);
}
