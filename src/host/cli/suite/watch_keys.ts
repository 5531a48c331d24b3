import type { Host } from "../host.ts";
import { isAtTerminal } from "../../os/standard_input.ts";

const KEYS = { "\n": "all", f: "failures", u: "update", i: "session", q: "quit" } as const;

const UNATTENDED = ["watch", "batch", "bail", "update", "jobs", "reporter"] as const;

/** What a key asks of `--watch`. */
export type WatchRequest = (typeof KEYS)[keyof typeof KEYS];

/** The line that says that irt is waiting, and for what. */
export function idleLine(): string {
  return isAtTerminal()
    ? "Watching for changes. Enter all, f failures, u update, i session, q quit."
    : "Watching for changes. Ctrl-C ends it.";
}

/** Waits for a key until the signal aborts. Without a terminal there are none. */
export async function readWatchKey(
  host: Host,
  signal: AbortSignal,
): Promise<WatchRequest | undefined> {
  if (!isAtTerminal()) return undefined;
  const input = await (await import("./interactive.ts")).inputOf(host);
  const key = await input.choose("", Object.keys(KEYS).join(""), signal);
  // The terminal is raw, so Ctrl-C comes as a key.
  if (key === undefined && !signal.aborted) host.interrupt();
  return KEYS[key as keyof typeof KEYS];
}

/** Lets a failure open a session, or else be updated, until it is disposed of. */
export function runningAs(host: Host, request: WatchRequest | undefined): Disposable {
  const { options } = host;
  const [flags, { irtOnDiffs }] = [options.flags, host.settings];
  if (request === "update") options.flags = { ...flags, update: true };
  if (request === "session") {
    options.flags = { ...flags };
    for (const name of UNATTENDED) delete options.flags[name];
    host.settings.irtOnDiffs = true;
  }
  return {
    [Symbol.dispose](): void {
      options.flags = flags;
      host.settings.irtOnDiffs = irtOnDiffs;
    },
  };
}
