import { expandHome, relative, resolve } from "../../../shared/base/paths.ts";
import { messageOf, UsageError, UserError } from "../../../shared/base/errors.ts";
import {
  PERMISSION_KINDS,
  type PermissionKind,
  type Scopes,
} from "../../../shared/protocol/launch.ts";

/** What the user's code may do. A denial wins over a grant. */
export interface Policy {
  granted: Scopes | "all";
  denied: Scopes;
}

const PATH_KINDS = ["read", "write", "ffi"];

function add(scopes: Scopes, kind: PermissionKind, more: true | string[]): void {
  const held = scopes[kind] ?? [];
  scopes[kind] = held === true || more === true || [...held, ...more];
}

/** Catches the likely mistakes, which would otherwise end each evaluator as it starts. */
function checkSpelling(flag: string, kind: PermissionKind, item: string): void {
  if (item.includes("://")) {
    throw new UsageError(`${flag} takes hosts, such as localhost:8000, not URLs`);
  }
  try {
    if (kind === "sys") Deno.permissions.querySync({ name: kind, kind: item as "hostname" });
  } catch (error) {
    throw new UsageError(`${flag}: ${messageOf(error)}`);
  }
}

/** Splits a flag's list, in which `,,` is a comma, and anchors its paths. */
function parseList(flag: string, kind: PermissionKind, cwd: string): string[] {
  const items = flag.slice(flag.indexOf("=") + 1).match(/(?:,,|[^,])+/g);
  // To Deno an empty list means everything.
  if (!items) throw new UsageError(`${flag} lists nothing`);
  return items.map((escaped) => {
    const item = escaped.replaceAll(",,", ",");
    const isPath = PATH_KINDS.includes(kind) || (kind === "run" && /[\\/]/.test(item));
    if (isPath) return resolve(cwd, expandHome(item));
    checkSpelling(flag, kind, item);
    return item;
  });
}

/**
 * Combines validated permission flags. `readable` is what restricted code may read besides `cwd`.
 * Returns undefined when the code may do everything.
 */
export function policyOf(
  flags: string[],
  { cwd, readable }: { cwd: string; readable: string[] },
): Policy | undefined {
  const granted: Scopes = { read: [cwd, ...readable] };
  const denied: Scopes = {};
  for (const flag of flags) {
    const [, verb, kind, hasList] = /^--(allow|deny)-(?!all$)(\w+)(=)?/.exec(flag) ?? [];
    if (!verb) continue;
    const scope = hasList ? parseList(flag, kind as PermissionKind, cwd) : true;
    add(verb === "allow" ? granted : denied, kind as PermissionKind, scope);
  }
  if (!grantsAll(flags)) return { granted, denied };
  return Object.keys(denied).length > 0 ? { granted: "all", denied } : undefined;
}

/** The names of the variables that a policy lets code read, if that is some but not all. */
export function readableVariables(policy: Policy | undefined): string[] | undefined {
  const grant = policy?.granted === "all" || policy?.granted.env, denial = policy?.denied.env;
  if (!Array.isArray(grant) && !Array.isArray(denial)) return undefined;
  const covers = (scope: true | string[] | undefined, name: string): boolean =>
    scope === true ||
    !!scope?.some((each) =>
      each.endsWith("*") ? name.startsWith(each.slice(0, -1)) : each === name
    );
  return [...Object.keys(Deno.env.toObject()), ...Array.isArray(grant) ? grant : []]
    .filter((name) => covers(grant, name) && !covers(denial, name));
}

/** Deno splits its own flags at every comma, doubled or not. A relative path may have none. */
function withoutCommas(item: string): string {
  if (!item.includes(",")) return item;
  const short = `./${relative(Deno.cwd(), item)}`;
  if (!short.includes(",")) return short;
  throw new UserError(`Deno cannot grant or deny "${item}", because of the comma in it`);
}

function flagsOf(verb: "allow" | "deny", scopes: Scopes): string[] {
  return Object.entries(scopes).map(([kind, scope]) =>
    scope === true ? `--${verb}-${kind}` : `--${verb}-${kind}=${scope.map(withoutCommas).join(",")}`
  );
}

/** Whether Deno may download modules and packages, which no `net` permission governs. */
function mayDownload({ granted, denied }: Policy): boolean {
  return (granted === "all" || granted.import !== undefined) && denied.import !== true;
}

/** A policy as flags for `deno run`. */
export function denoPermissionFlags(policy: Policy): string[] {
  return [
    "--no-prompt",
    ...policy.granted === "all" ? ["--allow-all"] : flagsOf("allow", policy.granted),
    ...flagsOf("deny", policy.denied),
    ...mayDownload(policy) ? [] : ["--cached-only"],
  ];
}

/** A policy as a Worker's permissions, which are grants alone. Throws if they cannot express it. */
export function workerGrants({ granted, denied }: Policy, readable: string[]): Scopes {
  const grants: Scopes = {};
  for (const kind of PERMISSION_KINDS) {
    const grant = granted === "all" || granted[kind];
    if (!grant || denied[kind] === true) continue;
    if (denied[kind]) {
      throw new UserError(
        `--deny-${kind} cannot take a list in this form of irt. ` +
          `List what is allowed with --allow-${kind}=… instead`,
      );
    }
    grants[kind] = grant;
  }
  add(grants, "read", readable);
  return grants;
}

/** Whether some flags grant everything that they do not deny. */
export function grantsAll(flags: string[]): boolean {
  return flags.includes("--allow-all") || flags.every((flag) => flag.startsWith("--deny-"));
}
