import { orUndefined } from "../../../../shared/base/errors.ts";
import { sleep } from "../../../../shared/deno/timers.ts";
import { readStandardInput } from "../../../os/standard_input.ts";
import { isWindows } from "../../../../shared/base/paths.ts";

/** The size of a terminal, in cells. */
export interface Size {
  columns: number;
  rows: number;
}

/** All that the editor needs from a terminal. */
export interface Device {
  /** The next bytes typed, or `null` once the terminal is gone. */
  read(): Promise<Uint8Array | null>;
  write(text: string): void;
  setRaw(isRaw: boolean): void;
  size(): Size;
  /** Calls `listener` when the size may have changed, until the returned function is called. */
  watchSize(listener: () => void): () => void;
  /** Stops the job until the shell resumes it. Absent where there is no job control. */
  suspend?(): Promise<void>;
}

const DEFAULT_SIZE: Size = { columns: 80, rows: 24 };
const READ_BYTES = 65_536;
const SIZE_POLL_MS = 200;
const STOP_DELAY_MS = 20;

/** The terminal on this process's standard input and output. */
export function standardDevice(): Device {
  const device = { read, write, setRaw, size, watchSize };
  return isWindows ? device : { ...device, suspend };
}

async function read(): Promise<Uint8Array | null> {
  const buffer = new Uint8Array(READ_BYTES);
  while (true) {
    try {
      const count = await readStandardInput(buffer);
      return count === null ? null : buffer.subarray(0, count);
    } catch (error) {
      if (!isTemporary(error)) return null;
      await sleep(10);
    }
  }
}

function write(text: string): void {
  let bytes = new TextEncoder().encode(text);
  while (bytes.length > 0) {
    try {
      bytes = bytes.subarray(Deno.stdout.writeSync(bytes));
    } catch (error) {
      if (!isTemporary(error)) return; // A hang-up, which the next read reports.
    }
  }
}

/** Another program on the same terminal may have left it non-blocking. */
function isTemporary(error: unknown): boolean {
  return error instanceof Deno.errors.WouldBlock || error instanceof Deno.errors.Interrupted;
}

function setRaw(isRaw: boolean): void {
  // A terminal that has hung up has no mode to set.
  orUndefined(() => Deno.stdin.setRaw(isRaw));
}

function size(): Size {
  const actual = orUndefined(Deno.consoleSize);
  return actual?.columns && actual.rows ? actual : DEFAULT_SIZE;
}

function watchSize(listener: () => void): () => void {
  if (isWindows) {
    const timer = setInterval(listener, SIZE_POLL_MS);
    return () => clearInterval(timer);
  }
  Deno.addSignalListener("SIGWINCH", listener);
  return () => Deno.removeSignalListener("SIGWINCH", listener);
}

async function suspend(): Promise<void> {
  try {
    Deno.kill(0, "SIGTSTP"); // The whole process group, as the terminal itself would.
  } catch (error) {
    if (!(error instanceof Deno.errors.NotCapable)) throw error;
  }
  await sleep(STOP_DELAY_MS); // Another thread may take the signal, a moment later.
}
