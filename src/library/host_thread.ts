import { isGranted } from "../shared/base/permissions.ts";
import { whyDenoIsUnsupported } from "../shared/deno/support.ts";
import type { Worker } from "node:worker_threads";
import { Evaluator } from "../evaluator/evaluator.ts";
import * as prompt from "../evaluator/prompt.ts";
import { createServer } from "../evaluator/handlers.ts";
import type { Pipes } from "../evaluator/channel/pipes.ts";
import type { ConsoleStyle, FromHost, ThreadPorts } from "../shared/protocol/thread_ports.ts";
import { takeOver } from "./take_over.ts";

// Long enough to download irt's dependencies on the first run.
const START_MS = 120_000;

/** Bytes that arrive in pieces of any size, and are read in others. */
class Inbox {
  readonly #pieces: Uint8Array[] = [];

  push(bytes: Uint8Array): void {
    this.#pieces.push(bytes);
  }

  /** Moves some into the buffer, and says how many. */
  take(buffer: Uint8Array): number {
    const piece = this.#pieces.shift() ?? new Uint8Array();
    if (piece.length > buffer.length) this.#pieces.unshift(piece.subarray(buffer.length));
    buffer.set(piece.subarray(0, buffer.length));
    return Math.min(piece.length, buffer.length);
  }
}

function requirePermissions(): void {
  const lacking = (["read", "env"] as const).filter((name) => !isGranted({ name }));
  if (lacking.length > 0) {
    const flags = lacking.map((name) => `--allow-${name}`).join(" and ");
    throw new Deno.errors.NotCapable(`irt cannot open a session: run the program with ${flags}`);
  }
}

/** The worker that plays the host, and the evaluator that this thread becomes for it. */
export class HostThread {
  readonly evaluator: Evaluator;
  readonly #threads = process.getBuiltinModule("node:worker_threads");
  readonly #ports: ThreadPorts;
  readonly #worker: Worker;
  #giveBack: (() => void) | undefined;
  #visits = 0;

  constructor() {
    const obstacle = whyDenoIsUnsupported();
    if (obstacle) throw new Error(obstacle);
    requirePermissions();
    const { port1, port2 } = new this.#threads.MessageChannel();
    const answerCount = new Int32Array(new SharedArrayBuffer(4));
    this.#ports = { port: port1, answerCount };
    const url = new URL("../host/cli/start/library_host.ts", import.meta.url);
    const workerData: ThreadPorts = { port: port2, answerCount };
    this.#worker = new this.#threads.Worker(url, { workerData, transferList: [port2] });
    this.#receive(START_MS);
    this.evaluator = new Evaluator(this.#pipes(), () => Deno.exit());
    this.evaluator.settings.allowsSessions = true;
    this.evaluator.loader.isEmbedded = true;
    this.evaluator.pauses.start(createServer(this.evaluator, prompt));
    this.#worker.unref();
  }

  /** Lends irt the program's console and globals until this is disposed of. */
  visit(look?: ConsoleStyle): Disposable {
    if (look) this.#ports.port.postMessage(look);
    if (this.#visits++ === 0) {
      this.#giveBack = takeOver(this.evaluator);
      this.#worker.ref();
    }
    return {
      [Symbol.dispose]: (): void => {
        if (--this.#visits > 0) return;
        this.#giveBack!();
        this.#worker.unref();
      },
    };
  }

  /** Blocks until the host puts something on the port. */
  #receive(limitMs = Infinity): Uint8Array {
    const { port, answerCount } = this.#ports;
    for (;;) {
      const count = Atomics.load(answerCount, 0);
      const message: FromHost | undefined = this.#threads.receiveMessageOnPort(port)?.message;
      if (message instanceof Uint8Array) return message;
      if (message?.failure) throw new Error(`irt cannot go on: ${message.failure}`);
      if (message) return new Uint8Array();
      if (Atomics.wait(answerCount, 0, count, limitMs) === "timed-out") {
        throw new Error("irt's console did not start. Can Deno load its npm dependencies?");
      }
    }
  }

  #pipes(): Pipes {
    const [requests, answers] = [new Inbox(), new Inbox()];
    let wake: (() => void) | undefined;
    this.#worker.on("message", (bytes: Uint8Array) => {
      requests.push(bytes);
      wake?.();
    });
    return {
      events: { writeSync: (bytes) => (this.#ports.port.postMessage(bytes), bytes.length) },
      requests: {
        async read(buffer): Promise<number> {
          for (;;) {
            const count = requests.take(buffer);
            if (count > 0) return count;
            await new Promise<void>((resolve) => wake = resolve);
          }
        },
      },
      answers: {
        readSync: (buffer) =>
          answers.take(buffer) || (answers.push(this.#receive()), answers.take(buffer)),
      },
    };
  }
}
