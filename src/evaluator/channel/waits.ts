import { poll } from "../../shared/deno/timers.ts";
import { resumed, shield, shielded } from "../../shared/shield/shield.ts";
import type { Channel } from "./channel.ts";
import { Halt } from "../errors/errors.ts";

const now = performance.now.bind(performance);
const { min } = Math;
const POLL_MS = 50;
const MAX_FUEL = 1 << 16;

/** The stage of a wait. */
export type WaitStage = "begun" | "pending" | "interrupted";

/** Waits for the user's code in a way that Ctrl-C, an exit or an empty event loop can cut short. */
export class Waits {
  /** How many turns a loop at the prompt may take before it calls `refuel`. */
  fuel = 0;
  /** How many pauses are open. A wait that began outside the innermost is not the one to abandon. */
  depth = 0;
  /** Whether synchronous code is paused, so that nothing can be awaited. */
  isSync = false;
  /** How many programs and recorded requests are running. Virtual time waits for them. */
  realTasks = 0;
  /** Called when a wait begins, now and then during it, and when it is interrupted. */
  onWait: ((stage: WaitStage) => void) | undefined;
  readonly #open: { depth: number; abandon(reason: Halt): void }[] = [];
  #lastRefuel = 0;
  #lastAsked = 0;
  #interrupt: Halt | undefined;

  constructor(private readonly channel: Channel) {}

  /** Settles as `promise` does, unless it is abandoned first. It is `resumed` already. */
  race<T>(promise: PromiseLike<T> | T): Promise<T> {
    return shielded(() => resumed(this.#race(promise)));
  }

  async #race<T>(promise: PromiseLike<T> | T): Promise<T> {
    const { promise: abandoned, reject } = Promise.withResolvers<never>();
    const wait = { depth: this.depth, abandon: reject };
    using _polling = poll(
      shield(() => {
        if (wait !== this.current) return;
        this.onWait?.("pending");
        if (this.channel.ask({ type: "interrupted" })) {
          this.onWait?.("interrupted");
          reject(new Halt("interrupt", "the await was abandoned"));
        }
      }),
      POLL_MS,
    );
    this.#open.push(wait);
    this.onWait?.("begun");
    this.channel.flush();
    try {
      return await resumed(Promise.race([promise, abandoned]));
    } finally {
      this.#open.splice(this.#open.indexOf(wait), 1);
    }
  }

  /** The innermost wait, unless a session has opened since it began. */
  get current(): { abandon(reason: Halt): void } | undefined {
    const wait = this.#open.at(-1);
    return wait?.depth === this.depth ? wait : undefined;
  }

  /** Gives up the innermost wait. Returns whether there was one. */
  abandon(reason: Halt): boolean {
    const wait = this.current;
    wait?.abandon(reason);
    return wait !== undefined;
  }

  /** Readies the loop checks for a new statement. */
  startStatement(): void {
    this.fuel = 0;
    this.#interrupt = undefined;
    this.#lastAsked = now();
  }

  /** Called from inside a loop. Throws after Ctrl-C, and otherwise says when to call again. */
  refuel(): number {
    // Once interrupted, every check throws, so a `catch` inside a loop cannot keep it going.
    if (this.#interrupt) throw this.#interrupt;
    const time = now();
    this.fuel = time - this.#lastRefuel < 1 ? min(2 * this.fuel + 1, MAX_FUEL) : 0;
    this.#lastRefuel = time;
    if (time - this.#lastAsked < POLL_MS) return this.fuel;
    this.#lastAsked = time;
    if (!this.channel.ask({ type: "interrupted" })) return this.fuel;
    this.fuel = 0;
    throw this.#interrupt = new Halt("interrupt", "the loop was stopped");
  }

  /** Lets loops that run later, from timers, go on. */
  endStatement(): void {
    this.#interrupt = undefined;
  }
}
