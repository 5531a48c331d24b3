import { isGranted } from "../../shared/base/permissions.ts";
import type { PermissionKind, Scopes } from "../../shared/protocol/launch.ts";
import { orUndefined } from "../../shared/base/errors.ts";

const COMPILED_ADVICE =
  /specify the required permissions during compilation using `deno compile (--allow-\w+)`/;
const REFUSAL = /Requires (\w+) access(?: to "(.*)")?.*, run again with the --allow-\w+ flag/;
const NOT_DOWNLOADED = /--cached-only is specified/;

let denials: Scopes = {};

/** Remembers the `--deny-*` flags, which no `--allow-*` flag overrides. */
export function noteDenials(denied: Scopes = {}): void {
  denials = denied;
}

/** Words a permission error the same way in every build of irt, so that `_throws` can expect it. */
export function rewordRefusal(message: string): string {
  return message.replace(COMPILED_ADVICE, "run again with the $1 flag");
}

function isDenied(kind: PermissionKind, target = ""): boolean {
  const scopes = denials[kind];
  if (!Array.isArray(scopes)) return scopes === true;
  const fields = { path: target, host: target, variable: target, kind: target, command: target };
  const descriptor = { name: kind, ...target && fields } as Deno.PermissionDescriptor;
  const status = orUndefined(() => Deno.permissions.querySync(descriptor));
  return status?.state === "denied" || status?.partial === true;
}

/** What to change so that a refused action is allowed, where Deno's message does not say. */
export function refusalAdvice(error: Error, message: string): string | undefined {
  // This is all that execSync says when it is refused.
  const wasNotStarted = message.startsWith("Error: Command failed: ") && !("pid" in error);
  if (wasNotStarted && !isGranted({ name: "run" })) {
    return "The program was not started: that needs --allow-run.";
  }
  if (NOT_DOWNLOADED.test(message)) {
    return denials.import === true
      ? "It is --deny-import that keeps irt from downloading this."
      : "Restricted code downloads nothing: run irt with --allow-import.";
  }
  const [, kind, target] = REFUSAL.exec(message) ?? [];
  if (kind && isDenied(kind as PermissionKind, target)) {
    return `It is --deny-${kind} that refuses this, and no --allow-${kind} overrides it.`;
  }
}

/** Names the option that would prevent an error, if one is known. */
export function setupAdvice(headline: string): string | undefined {
  if (/^ReferenceError: (document|window|DOMParser|HTML\w*Element) is not defined/.test(headline)) {
    return "There is no DOM. Run irt with --dom, or start the file with: // irt: --dom";
  }
  if (/\bNG0202\b/.test(headline)) {
    return "Angular's compiler does not run here. For it to find a constructor's types, set " +
      'emitDecoratorMetadata in tsconfig.json, and import "reflect-metadata" first.';
  }
}
