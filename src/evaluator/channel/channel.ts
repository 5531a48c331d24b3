import type { Event, Question } from "../../shared/protocol/events.ts";
import { LineReader, writeAllSync } from "../../shared/protocol/pipes.ts";
import type { Answers, HostMessage } from "../../shared/protocol/requests.ts";
import { resumed, shielded } from "../../shared/shield/shield.ts";
import type { Pipes } from "./pipes.ts";

const { parse, stringify } = JSON;
const encoder = new TextEncoder();
const smallBuffer = new Uint8Array(4096);
const CHUNK_SIZE = 64 * 1024;

/** A replacer that ignores a `toJSON` which the user's code has locked onto a prototype. */
function asItIs(this: Record<string, unknown>, key: string): unknown {
  return this[key];
}

/** The evaluator's side of the conversation with the host. */
export class Channel {
  readonly #requests = { lines: new LineReader(), buffer: new Uint8Array(CHUNK_SIZE) };
  readonly #answers = { lines: new LineReader(), buffer: new Uint8Array(CHUNK_SIZE) };
  #outbox = "";
  #lastQuestion = 0;

  constructor(private readonly pipes: Pipes, private readonly onHostGone: () => never) {}

  /** Sends an event along with the next one that cannot wait. */
  queue(event: Event): void {
    this.#outbox += `${shielded(() => stringify(event, "toJSON" in [] ? asItIs : undefined))}\n`;
    if (this.#outbox.length > CHUNK_SIZE) this.flush();
  }

  send(event: Event): void {
    this.queue(event);
    this.flush();
  }

  flush(): void {
    if (this.#outbox) shielded(() => this.#write());
  }

  #write(): void {
    // Nearly every statement sends a few bytes, and a new buffer costs as much as the write.
    const bytes = 3 * this.#outbox.length <= smallBuffer.length
      ? smallBuffer.subarray(0, encoder.encodeInto(this.#outbox, smallBuffer).written)
      : encoder.encode(this.#outbox);
    try {
      writeAllSync(this.pipes.events, bytes);
      this.#outbox = "";
    } catch (error) {
      // The user's code has used up the stack; the host is still there.
      if (error instanceof RangeError) throw error;
      this.onHostGone();
    }
  }

  async receive(): Promise<HostMessage> {
    const { lines, buffer } = this.#requests;
    for (;;) {
      const line = lines.shift();
      if (line !== undefined) return parse(line);
      const count = await resumed(this.pipes.requests.read(buffer)) || this.onHostGone();
      lines.push(buffer.subarray(0, count));
    }
  }

  /** Blocks the thread until the host sends something on the answer pipe. */
  receiveSync(): HostMessage {
    const { lines, buffer } = this.#answers;
    for (;;) {
      const line = lines.shift();
      if (line !== undefined) return parse(line);
      lines.push(buffer.subarray(0, this.pipes.answers.readSync(buffer) || this.onHostGone()));
    }
  }

  /** Asks the host and waits for its answer. A refusal is thrown as an error. */
  ask<Q extends Question>(question: Q): Answers[Q["type"]] {
    const id = ++this.#lastQuestion;
    this.send({ type: "ask", id, question });
    for (;;) {
      const message = shielded(() => this.receiveSync());
      if (message.type !== "answer" || message.id !== id) continue;
      if (!message.refusal) return message.value as Answers[Q["type"]];
      const { name, message: reason } = message.refusal;
      throw name === "SyntaxError" ? new SyntaxError(reason) : new Error(reason);
    }
  }
}
