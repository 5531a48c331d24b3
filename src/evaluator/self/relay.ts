// A Worker has neither its process's descriptors nor the permission to open the channel, so the
// main thread passes the bytes along. It does nothing else for the Worker.
import { writeAllSync } from "../../shared/protocol/pipes.ts";
import type { Pipes } from "../channel/pipes.ts";
import type { Limits } from "../../shared/protocol/launch.ts";

/** What the Worker needs to start. */
type WorkerSetup = Limits & { args: string[] };

type RelayRequest =
  | { type: "write"; bytes: Uint8Array }
  | { type: "read" | "readSync" }
  | { type: "exit"; code: number };

const CHUNK_SIZE = 64 * 1024;
const HEADER_SIZE = 4;
const WAITING = -1;

/** Where the Worker waits for the outcome of a blocking request: a count, then that many bytes. */
function mailbox(shared: SharedArrayBuffer): { count: Int32Array; bytes: Uint8Array } {
  return { count: new Int32Array(shared, 0, 1), bytes: new Uint8Array(shared, HEADER_SIZE) };
}

/** The main thread's side. */
export function relayTo(worker: Worker, pipes: Pipes, setup: WorkerSetup): void {
  const shared = new SharedArrayBuffer(HEADER_SIZE + CHUNK_SIZE);
  const box = mailbox(shared);
  const finish = (count: number): void => {
    Atomics.store(box.count, 0, count);
    Atomics.notify(box.count, 0);
  };
  const run = async (request: RelayRequest): Promise<void> => {
    if (request.type === "exit") Deno.exit(request.code);
    if (request.type === "write") {
      writeAllSync(pipes.events, request.bytes);
      return finish(request.bytes.length);
    }
    const buffer = new Uint8Array(CHUNK_SIZE);
    if (request.type === "read") {
      return worker.postMessage(buffer.slice(0, await pipes.requests.read(buffer) ?? 0));
    }
    const count = pipes.answers.readSync(buffer) ?? 0;
    box.bytes.set(buffer.subarray(0, count));
    finish(count);
  };
  worker.onmessage = ({ data }) => run(data).catch(() => Deno.exit(1));
  worker.onerror = () => Deno.exit(1);
  worker.postMessage({ shared, setup });
}

const { postMessage } = globalThis as unknown as { postMessage(request: RelayRequest): void };
const { addEventListener } = globalThis;

function nextMessage<T>(): Promise<T> {
  return new Promise((resolve) =>
    addEventListener("message", (event) => resolve((event as MessageEvent).data), { once: true })
  );
}

/** The Worker's side, which connects to {@link relayTo}. `exit` ends the whole process. */
export async function connectRelay() {
  const { shared, setup } = await nextMessage<{ shared: SharedArrayBuffer; setup: WorkerSetup }>();
  const box = mailbox(shared);
  const { load, store, wait } = Atomics;
  const block = (request: RelayRequest): number => {
    store(box.count, 0, WAITING);
    postMessage(request);
    while (load(box.count, 0) === WAITING) wait(box.count, 0, WAITING);
    return load(box.count, 0);
  };
  const pipes: Pipes = {
    events: { writeSync: (bytes) => block({ type: "write", bytes }) },
    requests: {
      async read(buffer): Promise<number> {
        postMessage({ type: "read" });
        const bytes = await nextMessage<Uint8Array>();
        buffer.set(bytes);
        return bytes.length;
      },
    },
    answers: {
      readSync(buffer): number {
        const count = block({ type: "readSync" });
        buffer.set(box.bytes.subarray(0, count));
        return count;
      },
    },
  };
  return { setup, pipes, exit: (code = 0) => block({ type: "exit", code }) as never };
}
