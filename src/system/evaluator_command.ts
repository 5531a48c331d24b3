import { join, toFileUrl } from "../base/paths.ts";
import type { ProjectRoot } from "./project_root.ts";

/** How to start one evaluator. */
export interface EvaluatorOptions {
  project: ProjectRoot;
  /** What the user's code finds in `Deno.args`. */
  args: string[];
  stdin: "inherit" | "null";
  /** With `piped`, what bypasses the channel, such as a subprocess's output, is collected too. */
  output: "inherit" | "piped";
  env?: Record<string, string>;
  /** More flags for Deno itself, such as the inspector's. */
  denoFlags?: string[];
  /** The permission flags of the config, then those of the command line. */
  permissions: string[];
  /** The modules that irt loads on the user's behalf, which a restricted evaluator must read. */
  preloadPaths: string[];
}

const ENTRY = new URL("../evaluator/main.ts", import.meta.url).href;

/** The flags and entry module that make Deno resolve bare names in the user's project. */
function projectArguments({ denoConfig, packageFolder, hasNodeModules }: ProjectRoot): string[] {
  if (denoConfig) return ["--config", denoConfig, ENTRY];
  if (!packageFolder) {
    return ["--no-config", `--node-modules-dir=${hasNodeModules ? "manual" : "none"}`, ENTRY];
  }
  // Deno looks for package.json only above the entry module, and no flag names one. So the entry
  // is a name inside the project, which an import map turns into the real one.
  const standIn = join(packageFolder, "irt-evaluator.ts");
  const map = JSON.stringify({ imports: { [toFileUrl(standIn)]: ENTRY } });
  return ["--no-lock", `--import-map=data:application/json,${encodeURIComponent(map)}`, standIn];
}

/** The program and arguments that start an evaluator on the channel at `address`. */
export function evaluatorCommand(
  options: EvaluatorOptions,
  address: string,
): { program: string; args: string[] } {
  const args = [
    "run",
    "--quiet",
    "--allow-all",
    ...options.denoFlags ?? [],
    ...projectArguments(options.project),
    address,
    ...options.args,
  ];
  return { program: Deno.execPath(), args };
}
