import type { EventOf } from "../../shared/protocol/events.ts";
import type { HostMessage } from "../../shared/protocol/requests.ts";
import { resumed, shielded } from "../../shared/shield/shield.ts";
import type { Channel } from "./channel.ts";
import type { Waits } from "./waits.ts";
import { UserError } from "../../shared/base/errors.ts";

type Request = Extract<HostMessage, { type: "request" }>;
type PauseDetails = Omit<EventOf<"pause">, "type" | "id" | "sync">;

/** Carries out a request and sends its reply; the result is a promise if that takes time. */
export type Serve = (request: Request) => void | Promise<void>;

/**
 * Takes the host's requests: between two of them, and while the user's code is paused. At other
 * times no read is left pending, so the event loop runs dry if the code awaits what cannot settle.
 */
export class Pauses {
  readonly #resumers = new Map<number, (stop: boolean) => void>();
  #serve: Serve = () => {};
  #lastId = 0;
  #busy = 0;
  #isListening = false;

  constructor(
    private readonly channel: Channel,
    private readonly waits: Waits,
    private readonly quit: () => never,
  ) {}

  get isSync(): boolean {
    return this.waits.isSync;
  }

  /** Throws if the event loop stands still. `what` begins the message, as in "No module can load". */
  refuseIfSync(what: string): void {
    if (!this.isSync) return;
    throw new UserError(`${what} here, since this session has stopped synchronous code`);
  }

  start(serve: Serve): void {
    this.#serve = serve;
    this.#listen();
  }

  /** Pauses until the host resumes. Resolves to whether the file is to stop. */
  async pause(details: PauseDetails): Promise<boolean> {
    const id = ++this.#lastId;
    const answer = new Promise<boolean>((resolve) => this.#resumers.set(id, resolve));
    this.waits.depth++;
    this.channel.send({ type: "pause", id, sync: false, ...details });
    this.#listen();
    try {
      return await resumed(answer);
    } finally {
      this.waits.depth--;
    }
  }

  /** Blocks the thread, serving requests, until the host resumes. */
  pauseSync(details: PauseDetails): boolean {
    this.channel.send({ type: "pause", id: ++this.#lastId, sync: true, ...details });
    for (;;) {
      const message = shielded(() => this.channel.receiveSync());
      if (message.type === "resume") return message.stop;
      this.serveSync(message);
    }
  }

  /** Takes one message while the event loop stands still. */
  serveSync(message: HostMessage): void {
    const wasSync = this.waits.isSync;
    this.waits.isSync = true;
    try {
      if (message.type === "quit") this.quit();
      if (message.type === "request") this.#serve(message);
    } finally {
      this.waits.isSync = wasSync;
    }
  }

  async #listen(): Promise<void> {
    if (this.#isListening) return;
    this.#isListening = true;
    while (this.#busy <= this.#resumers.size) {
      const message = await resumed(this.channel.receive());
      if (message.type === "quit") this.quit();
      if (message.type === "resume") {
        this.#resumers.get(message.id)?.(message.stop);
        this.#resumers.delete(message.id);
      }
      if (message.type !== "request") continue;
      const pending = this.#serve(message);
      if (!pending) continue;
      this.#busy++;
      resumed(pending).then(() => {
        this.#busy--;
        this.#listen();
      });
    }
    this.#isListening = false;
  }
}
