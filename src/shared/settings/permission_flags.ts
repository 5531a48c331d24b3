import { UserError } from "../base/errors.ts";
import { PERMISSION_KINDS } from "../protocol/launch.ts";
import { didYouMean } from "../base/nearest_name.ts";

const KINDS: string[] = [...PERMISSION_KINDS];
const BARE_FLAGS = ["--restrict", "--allow-all"];
const SCOPED_FLAGS = KINDS.flatMap((kind) => [`--allow-${kind}`, `--deny-${kind}`]);

function unknown(what: string, name: string, known: string[]): UserError {
  return new UserError(`has no ${what} "${name}"${didYouMean(name, known)}`);
}

function checkFlag(flag: unknown): string {
  if (typeof flag !== "string") throw new UserError('must list flags such as "--allow-net"');
  if (flag === "-A") return "--allow-all";
  if (BARE_FLAGS.includes(flag) || SCOPED_FLAGS.includes(flag.replace(/=.+/s, ""))) return flag;
  throw unknown("flag", flag, [...BARE_FLAGS, ...SCOPED_FLAGS]);
}

function flagsOf(kind: string, grant: unknown): string[] {
  if (!KINDS.includes(kind)) throw unknown("permission", kind, KINDS);
  if (typeof grant === "boolean") return [`--${grant ? "allow" : "deny"}-${kind}`];
  const scopes = [grant].flat();
  if (!scopes.every((scope): scope is string => typeof scope === "string" && scope !== "")) {
    throw new UserError(`must give "${kind}" true, false or a list of strings`);
  }
  // A bare flag would grant everything, which is the opposite of an empty list.
  if (scopes.length === 0) return [];
  return [`--allow-${kind}=${scopes.map((scope) => scope.replaceAll(",", ",,")).join(",")}`];
}

/** The `permissions` setting as flags. An object always restricts, then grants what it lists. */
export function permissionFlags(value: unknown): string[] {
  if (Array.isArray(value)) return Array.from(value, checkFlag);
  if (typeof value !== "object" || value === null) {
    throw new UserError('must be a list of flags or an object such as { net: ["localhost"] }');
  }
  return ["--restrict", ...Object.entries(value).flatMap(([kind, grant]) => flagsOf(kind, grant))];
}

/** Every `--allow-*` and `--deny-*` flag. */
export function permissionFlagNames(): string[] {
  return ["--allow-all", ...SCOPED_FLAGS];
}
