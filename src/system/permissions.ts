import { expandHome, resolve } from "../base/paths.ts";
import { UserError } from "../base/user_error.ts";
import { PERMISSION_KINDS, type PermissionKind, type Scopes } from "../protocol/launch.ts";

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

/** Splits a flag's list as Deno does, where `,,` is a comma, and anchors its paths. */
function parseList(flag: string, kind: string, cwd: string): string[] {
  const items = flag.slice(flag.indexOf("=") + 1).match(/(?:,,|[^,])+/g);
  // To Deno an empty list means everything.
  if (!items) throw new UserError(`${flag} lists nothing`);
  return items.map((escaped) => {
    const item = escaped.replaceAll(",,", ",");
    const isPath = PATH_KINDS.includes(kind) || (kind === "run" && /[\\/]/.test(item));
    return isPath ? resolve(cwd, expandHome(item)) : item;
  });
}

/**
 * Sums up checked permission flags. `readable` is what restricted code may read besides `cwd`.
 * Gives nothing when the code may do everything.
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
    const scope = hasList ? parseList(flag, kind, cwd) : true;
    add(verb === "allow" ? granted : denied, kind as PermissionKind, scope);
  }
  const grantsAll = flags.includes("--allow-all") ||
    flags.every((flag) => flag.startsWith("--deny-"));
  if (!grantsAll) return { granted, denied };
  return Object.keys(denied).length > 0 ? { granted: "all", denied } : undefined;
}

function flagsOf(verb: "allow" | "deny", scopes: Scopes): string[] {
  return Object.entries(scopes).map(([kind, scope]) =>
    scope === true
      ? `--${verb}-${kind}`
      : `--${verb}-${kind}=${scope.map((item) => item.replaceAll(",", ",,")).join(",")}`
  );
}

/** Whether Deno may download modules and packages, which no `net` permission governs. */
export function mayDownload({ granted, denied }: Policy): boolean {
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

/** A policy as a Worker's permissions, which are grants alone. Refuses one that they cannot say. */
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

// What the system's loader or Deno reads as a process starts: each can run code, write a file or
// choose the program that an --allow-run name stands for.
const START_UP_VARIABLE =
  /^((LD|DYLD|DENO|NODE|NPM|JSR|OTEL|XDG|GLIBC|MALLOC)_(?!ENV$).*|.*_PROXY|PATH|PATHEXT|HOME|USERPROFILE|LOCALAPPDATA|GCONV_PATH|LOCPATH|SSLKEYLOGFILE|SSL_CERT_(FILE|DIR))$/i;

/** Refuses variables, as from a project's `.env`, that could widen a restricted evaluator. */
export function checkRestrictedVariables(env: Record<string, string> = {}): void {
  const name = Object.keys(env).find((name) =>
    START_UP_VARIABLE.test(name) && env[name] !== Deno.env.get(name)
  );
  if (name === undefined) return;
  throw new UserError(
    `A project cannot set ${name} for restricted code. Set it in the shell that starts irt`,
  );
}
