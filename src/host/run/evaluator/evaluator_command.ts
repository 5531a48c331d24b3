import { orUndefined, UserError } from "../../../shared/base/errors.ts";
import { readConfig, statOf } from "../../../shared/base/files.ts";
import { readImportMap } from "../../../shared/modules/deno_config.ts";
import { SUPPORTED_DENO } from "../../../shared/deno/support.ts";
import { entryUrl, OWN_CODE } from "../../../shared/base/entry_points.ts";
import { dirname, fromFileUrl, isWindows, join, toFileUrl } from "../../../shared/base/paths.ts";
import { EVALUATOR_ROLE, type Launch, RUNTIME_FLAGS } from "../../../shared/protocol/launch.ts";
import { findFullDeno, type FullDeno } from "./installed_deno.ts";
import {
  denoPermissionFlags,
  type Policy,
  policyOf,
  readableVariables,
  workerGrants,
} from "./permissions.ts";
import { mentions, type ProjectRoot } from "../../os/project_root.ts";

/** How to start one evaluator. */
export interface EvaluatorOptions {
  /** Files share an evaluator only if they have the same group. */
  group?: string;
  project: ProjectRoot;
  /** What the user's code finds in `Deno.args`. */
  args: string[];
  stdin: "inherit" | "null" | { text: string };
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

/** How an evaluator is to be started, once it has a channel. */
export interface EvaluatorCommand {
  program: string;
  args(address: string): string[];
  /** Whether the process has the permission to open named pipes. */
  opensPipes: boolean;
}

let fullDeno: { found?: FullDeno } | undefined;
/** Grants are anchored where the first evaluator started, wherever `cd` goes later. */
let firstCwd: string | undefined;

function importMapFlag(map: object): string {
  return `--import-map=data:application/json,${encodeURIComponent(JSON.stringify(map))}`;
}

/**
 * The common mapping of `"/"` to the project's folder would move every file there, irt's too. Such
 * a project gets its import map with exceptions for the paths to be kept.
 */
function rootMappingArguments({ denoConfig }: ProjectRoot, kept: string[]): string[] {
  if (!denoConfig || !mentions(denoConfig, "/")) return [];
  const scopes: Record<string, Record<string, string>> = {};
  const exceptions = { scope: "", imports: kept.map(toFileUrl).map((url) => [url, url]) };
  for (const { scope, imports } of [...readImportMap(denoConfig), exceptions]) {
    scopes[scope] = { ...scopes[scope], ...Object.fromEntries(imports) };
  }
  const { "": imports, ...rest } = scopes;
  return [importMapFlag({ imports, scopes: rest })];
}

/** The flags and entry module that make Deno resolve bare names in the user's project. */
function projectArguments(project: ProjectRoot, entry: string): string[] {
  const { denoConfig, packageFolder, hasNodeModules } = project;
  if (denoConfig) return ["--config", denoConfig, entry];
  if (!packageFolder) {
    return ["--no-config", `--node-modules-dir=${hasNodeModules ? "manual" : "none"}`, entry];
  }
  // Deno looks for package.json only above the entry module, and no flag names one. So the entry
  // is a name inside the project, which an import map turns into the real one.
  const standIn = join(packageFolder, "irt-evaluator.ts");
  return ["--no-lock", importMapFlag({ imports: { [toFileUrl(standIn)]: entry } }), standIn];
}

/**
 * Deno checks no permission for what an entry module imports statically, and a project's import
 * map can put its own code in the place of any module that it can name. So a restricted evaluator
 * starts from a module that nobody can name, whose one import is checked like the user's.
 */
function checkedEntry(entry: string): string {
  const code = `await import(String(${JSON.stringify(entry)})) // ${crypto.randomUUID()}`;
  return `data:text/javascript,${encodeURIComponent(code)}`;
}

/** A config can name any path as its lock file, so for restricted code Deno writes none. */
function lockArguments({ denoConfig }: ProjectRoot): string[] {
  if (!denoConfig) return [];
  const lock = join(dirname(denoConfig), "deno.lock");
  const isOff = orUndefined(() => readConfig<{ lock?: unknown }>(denoConfig).lock) === false;
  return statOf(lock) && !isOff ? [`--lock=${lock}`, "--frozen-lockfile"] : ["--no-lock"];
}

function launchOf(address: string, policy: Policy | undefined): Launch {
  return { address, denied: policy?.denied, variables: readableVariables(policy) };
}

function inDeno(options: EvaluatorOptions, deno: FullDeno, policy?: Policy): EvaluatorCommand {
  const { project, denoFlags = [] } = options;
  const read = policy?.granted !== "all" && policy?.granted.read;
  if (Array.isArray(read)) read.push(ownFolder(deno.entry));
  const flags = policy ? [...denoPermissionFlags(policy), ...lockArguments(project)] : ["-A"];
  flags.push(...rootMappingArguments(project, [ownFolder(deno.entry), ...options.preloadPaths]));
  const entry = projectArguments(project, policy ? checkedEntry(deno.entry) : deno.entry);
  return {
    program: deno.program,
    opensPipes: !policy,
    args(address): string[] {
      const launch = JSON.stringify(launchOf(address, policy));
      return ["run", "--quiet", ...flags, ...denoFlags, ...entry, launch, ...options.args];
    },
  };
}

function ownFolder(entry: string): string {
  return fromFileUrl(entry.startsWith(OWN_CODE) ? OWN_CODE : new URL(".", entry));
}

/** When irt is not compiled, a Deno with its own resolution turned off imitates the executable. */
function standInArguments({ packageFolder }: ProjectRoot): string[] {
  const flags = ["--quiet", "--no-config", ...RUNTIME_FLAGS];
  // With no config, Deno ignores the `type` of a package.json, which the executable heeds.
  if (packageFolder && mentions(join(packageFolder, "package.json"), "commonjs")) {
    flags.push("--unstable-detect-cjs");
  }
  return ["run", ...flags, entryUrl("executable")];
}

function selfStarted(options: EvaluatorOptions, policy?: Policy): EvaluatorCommand {
  if (options.denoFlags?.length) {
    throw new UserError(
      `The self-started evaluator cannot be debugged. That needs ${SUPPORTED_DENO} on the path, ` +
        'IRT_EVALUATOR not set to "self", and on Windows no permission flags',
    );
  }
  const runtime = Deno.build.standalone ? [] : standInArguments(options.project);
  const granted = policy && workerGrants(policy, [fromFileUrl(OWN_CODE)]);
  return {
    program: Deno.execPath(),
    opensPipes: true,
    args(address): string[] {
      const launch: Launch = { ...launchOf(address, policy), granted };
      return [...runtime, EVALUATOR_ROLE, JSON.stringify(launch), ...options.args];
    },
  };
}

/** What an evaluator may do, if not everything. */
export function policyFor({ permissions, preloadPaths }: EvaluatorOptions): Policy | undefined {
  return policyOf(permissions, { cwd: firstCwd ??= Deno.cwd(), readable: preloadPaths });
}

/** Decides how an evaluator starts: in a full Deno if there is one, unless `IRT_EVALUATOR` says. */
export function evaluatorCommand(options: EvaluatorOptions): EvaluatorCommand {
  const choice = Deno.env.get("IRT_EVALUATOR") || undefined;
  if (choice !== undefined && choice !== "self") {
    throw new UserError(`IRT_EVALUATOR is "self" or unset, and got ${JSON.stringify(choice)}`);
  }
  const policy = policyFor(options);
  // On Windows only a thread with every permission can open the channel.
  const isSelf = choice === "self" || (policy && isWindows);
  const deno = isSelf ? undefined : (fullDeno ??= { found: findFullDeno() }).found;
  return deno ? inDeno(options, deno, policy) : selfStarted(options, policy);
}
