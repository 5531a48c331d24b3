import { sleepSync } from "../../shared/deno/timers.ts";
import { kindAt } from "../../shared/base/files.ts";
import { OPEN_MARK, openFifo } from "../../shared/protocol/pipes.ts";
import { isWindows } from "../../shared/base/paths.ts";

const MAX_WAIT_MS = 30_000;

/** The evaluator's ends of the channel. A read of null or 0 means that the host has gone. */
export interface Pipes {
  events: { writeSync(bytes: Uint8Array): number };
  requests: { read(buffer: Uint8Array): Promise<number | null> };
  answers: { readSync(buffer: Uint8Array): number | null };
}

/** Opens the channel that the host names: `fds`, or what the named pipes' paths begin with. */
export async function openPipes(address: string): Promise<Pipes> {
  if (address === "fds") return await inheritedPipes();
  if (!isWindows) awaitPath(address + OPEN_MARK);
  const open = (name: string, end: "read" | "write"): Deno.FsFile => {
    if (isWindows) {
      return Deno.openSync(address + name, { read: true, write: true });
    }
    const { file, keeper } = openFifo(address + name, end);
    keeper.close();
    return file;
  };
  return {
    events: open("events", "write"),
    requests: open("requests", "read"),
    answers: open("answers", "read"),
  };
}

/** The host opens the pipes while this process starts, and on a busy machine may be the slower. */
function awaitPath(path: string): void {
  for (let waited = 0; waited < MAX_WAIT_MS && !kindAt(path); waited++) sleepSync(1);
}

/** Inherited descriptors need no permission, but `node:fs` takes long to load. */
async function inheritedPipes(): Promise<Pipes> {
  const { read, readSync, writeSync } = await import("node:fs");
  return {
    events: { writeSync: (bytes) => writeSync(3, bytes) },
    requests: {
      read: (buffer) =>
        new Promise((resolve) =>
          read(4, buffer, 0, buffer.length, null, (error, count) => resolve(error ? null : count))
        ),
    },
    answers: { readSync: (buffer) => readSync(5, buffer, 0, buffer.length, null) },
  };
}
