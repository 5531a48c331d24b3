import { after, sleep } from "../../../shared/deno/timers.ts";
import { messageOf } from "../../../shared/base/errors.ts";
import {
  type ErrorReport,
  type Event,
  event as isEvent,
  type EventOf,
  type Question,
} from "../../../shared/protocol/events.ts";
import { LineReader } from "../../../shared/protocol/pipes.ts";
import {
  type HostMessage,
  replies,
  type Reply,
  type Requests,
} from "../../../shared/protocol/requests.ts";
import type { Ending, EvaluatorLink } from "./evaluator_link.ts";

/** The evaluator's process has ended, so nothing more can be asked of it. */
export class EvaluatorGone extends Error {
  constructor(readonly ending: Ending) {
    super(ending.signal ? `was killed (${ending.signal})` : `exited with status ${ending.code}`);
  }
}

/** A request threw in the evaluator. */
export class RequestFailure extends Error {
  constructor(readonly report: ErrorReport) {
    super(report.headline);
  }
}

/** An event that is neither a reply nor a question. */
export type UnaskedEvent = Exclude<Event, { type: "ready" | "reply" | "ask" }>;

/** Takes what an evaluator sends. A method throws if a message makes no sense. */
export interface EvaluatorListener {
  onEvent(event: UnaskedEvent): void;
  onQuestion(question: Question): unknown;
  /** Takes the bytes that bypass the channel. Without this, they come as `output` events. */
  onBytes?(stream: "stdout" | "stderr", bytes: Uint8Array): void;
  /** Called for a message that is malformed or out of place, and has been ignored. */
  onInvalidMessage(reason: string): void;
  onGone(): void;
}

const encoder = new TextEncoder();
// Far above any real message: two 8 MiB values as trees.
const MAX_MESSAGE = 256 * 1024 * 1024;
const QUIT_MS = 2000;
const DRAIN_MS = 100;
const FLOOD = 16;
const GATHER_MS = 2;
const GATHERED_BYTES = 32 * 1024;

/** The host's side of the conversation with one evaluator. It trusts nothing that it is sent. */
export class EvaluatorClient {
  listener: EvaluatorListener | undefined;
  /** Set once the process has ended and all that it sent has been handled. */
  gone: EvaluatorGone | undefined;
  /** Set to stop the running code. The evaluator clears it by asking. */
  wantsInterrupt = false;
  /** How to reach code that a debugger has stopped, since that code reads no pipe. */
  detour: ((message: HostMessage) => Promise<void>) | undefined;
  readonly #waiting = new Map<number, PromiseWithResolvers<unknown> & { name: keyof Requests }>();
  readonly #finished: Promise<void>;
  #pauses: EventOf<"pause">[] = [];
  #lastId = 0;
  /** How many messages have come since one that the evaluator waits on. */
  #eventsInARow = 0;

  constructor(private readonly link: EvaluatorLink) {
    this.#finished = this.#listen();
  }

  request<T extends keyof Requests>(name: T, params: Requests[T]): Promise<Reply<T>> {
    if (this.gone) return Promise.reject(this.gone);
    const id = ++this.#lastId;
    this.#send({ type: "request", id, name, params });
    const waiter = { ...Promise.withResolvers<unknown>(), name };
    this.#waiting.set(id, waiter);
    return waiter.promise as Promise<Reply<T>>;
  }

  /** Whether the code is paused in a way that keeps its event loop from running. */
  get isPausedSync(): boolean {
    return this.detour !== undefined || this.#pauses.some((pause) => pause.sync);
  }

  resume(pause: EventOf<"pause">, stop: boolean): void {
    this.#send({ type: "resume", id: pause.id, stop }, pause.sync);
    this.#pauses = this.#pauses.filter((open) => open !== pause);
  }

  kill(): void {
    this.link.kill();
  }

  /** Ends the evaluator, by force if it does not go, and waits for the last of its output. */
  async quit(): Promise<void> {
    this.#send({ type: "quit" });
    using _limit = after(QUIT_MS, () => this.kill());
    await this.#finished;
  }

  #send(message: HostMessage, isSync = this.isPausedSync): void {
    if (this.detour && message.type === "request") {
      this.detour(message).catch((error) => this.#waiting.get(message.id)?.reject(error));
    } else if (!this.gone) {
      const bytes = encoder.encode(`${JSON.stringify(message)}\n`);
      this.link.send(isSync ? "answers" : "requests", bytes);
    }
  }

  async #listen(): Promise<void> {
    const stray = Promise.all(this.link.strayOutput.map((source) => this.#relay(source)));
    const lines = new LineReader();
    for await (const chunk of this.link.events) {
      lines.push(chunk);
      for (let line; (line = lines.shift()) !== undefined;) this.#take(line);
      // Waking the host costs the evaluator more than a short test does, so let events pile up.
      if (this.#eventsInARow > FLOOD && chunk.length < GATHERED_BYTES) await sleep(GATHER_MS);
      if (lines.pending <= MAX_MESSAGE) continue;
      this.listener?.onInvalidMessage("it is too long");
      this.kill();
      break;
    }
    const ending = await this.link.ended;
    if (this.link.strayOutput.length > 0) {
      // A subprocess that the user's code left running may hold these pipes open.
      const { promise: tooLate, resolve } = Promise.withResolvers<void>();
      using _limit = after(DRAIN_MS, resolve);
      await Promise.race([stray, tooLate]);
    }
    this.gone = new EvaluatorGone(ending);
    for (const { reject } of this.#waiting.values()) reject(this.gone);
    this.listener?.onGone();
  }

  async #relay({ stream, chunks }: EvaluatorLink["strayOutput"][number]): Promise<void> {
    const decoder = new TextDecoder();
    for await (const chunk of chunks) {
      const listener = this.gone ? undefined : this.listener;
      if (listener?.onBytes) {
        listener.onBytes(stream, chunk);
      } else {
        const text = decoder.decode(chunk, { stream: true });
        listener?.onEvent({ type: "output", stream, text });
      }
    }
  }

  #take(line: string): void {
    try {
      const event: unknown = JSON.parse(line);
      if (!isEvent(event)) throw new Error("it has no known form");
      const isRoutine = event.type === "at" || event.type === "test";
      this.#eventsInARow = isRoutine ? this.#eventsInARow + 1 : 0;
      if (event.type === "ready") this.link.connected();
      else if (event.type === "reply") this.#takeReply(event);
      else if (event.type === "ask") this.#answer(event);
      else {
        this.listener?.onEvent(event);
        if (event.type === "pause") this.#pauses.push(event);
      }
    } catch (error) {
      this.listener?.onInvalidMessage(
        error instanceof SyntaxError ? "it is not JSON" : messageOf(error),
      );
    }
  }

  #takeReply({ id, value, failure }: EventOf<"reply">): void {
    const waiter = this.#waiting.get(id);
    if (!waiter) throw new Error("it replies to no request");
    if (!failure && !replies[waiter.name](value)) {
      throw new Error(`it is no reply to ${waiter.name}`);
    }
    this.#waiting.delete(id);
    if (failure) waiter.reject(new RequestFailure(failure));
    else waiter.resolve(value);
  }

  async #answer({ id, question }: EventOf<"ask">): Promise<void> {
    try {
      let value: unknown = this.wantsInterrupt;
      if (question.type === "interrupted") this.wantsInterrupt = false;
      else value = await this.listener?.onQuestion(question);
      this.#send({ type: "answer", id, value }, true);
    } catch (error) {
      const refusal = { name: (error as Error).name, message: messageOf(error) };
      this.#send({ type: "answer", id, refusal }, true);
    }
  }
}
