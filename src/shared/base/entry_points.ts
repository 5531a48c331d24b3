/**
 * Every module that is started as a process or a Worker, and so is reached by no import. A build
 * writes each one as `<name>.js`, all in one folder, and points each `new URL(path,
 * import.meta.url)` that names one at that file.
 */
export const ENTRY_POINTS = {
  cli: "cli.ts",
  mod: "src/mod.ts",
  library_host: "src/host/cli/start/library_host.ts",
  type_service: "src/host/types/worker.ts",
  executable: "src/executable.ts",
  evaluator: "src/evaluator/main.ts",
  self_evaluator: "src/evaluator/self/main.ts",
  self_worker: "src/evaluator/self/worker.ts",
} as const;

const isBundled = !new URL(import.meta.url).pathname.endsWith(".ts");

/** The URL of the folder that holds irt's own code: `src`, or the build's output. */
export const OWN_CODE: string = new URL(isBundled ? "./" : "../../", import.meta.url).href;

/** The URL of an entry point, in the source or in a build. */
export function entryUrl(name: keyof typeof ENTRY_POINTS): string {
  return new URL(isBundled ? `${name}.js` : `../${ENTRY_POINTS[name]}`, OWN_CODE).href;
}
