import { type HeldTimer, timerHooks } from "../../shared/deno/held_timers.ts";
import { shield } from "../../shared/shield/shield.ts";
import { installStandIns, type StandIn } from "../conditions/stand_ins.ts";

/** A held timer and the virtual time at which it is due. */
export interface DueTimer {
  timer: HeldTimer;
  dueAt: number;
  /** Its stack shows where the timer was set. */
  origin: Error;
}

/** The timers of a file that has called `fake_timers`. They fire only when virtual time moves. */
export class FakeTimers {
  /** The virtual milliseconds since `fake_timers` was called. */
  elapsed = 0;
  /** In the order in which they were set, which decides between those that are due together. */
  readonly #queue = new Map<HeldTimer, DueTimer>();
  readonly #uninstall: () => void;

  /** `onTimer` is called whenever a timer is set. */
  constructor(onTimer: () => void) {
    const { prototype, methods } = timerHooks(shield((timer) => {
      this.schedule(timer, new Error());
      onTimer();
    }));
    // A whole number, so that the difference of two readings is exact.
    const start = Math.ceil(performance.now());
    this.#uninstall = installStandIns([
      ...methods.map(([key, value]): StandIn => [prototype, key, { value }]),
      [Object.getPrototypeOf(performance), "now", { value: () => start + this.elapsed }],
      [AbortSignal, "timeout", { value: timeoutSignal }],
    ]);
  }

  /** Makes a timer due when its delay has passed. */
  schedule(timer: HeldTimer, origin: Error): void {
    this.#queue.delete(timer);
    this.#queue.set(timer, { timer, origin, dueAt: this.elapsed + timer.delay });
  }

  /** The timer that is due first, of all or of those that pass a test. */
  first(test: (timer: HeldTimer) => boolean = () => true): DueTimer | undefined {
    let first: DueTimer | undefined;
    for (const due of this.#queue.values()) {
      if (due.timer.isCleared) this.#queue.delete(due.timer);
      else if (due.dueAt < (first?.dueAt ?? Infinity) && test(due.timer)) first = due;
    }
    return first;
  }

  /** Moves the clock to a timer, and takes that off the queue or schedules its next turn. */
  reach({ timer, dueAt, origin }: DueTimer): void {
    this.elapsed = Math.max(this.elapsed, dueAt);
    if (timer.repeats) this.schedule(timer, origin);
    else this.#queue.delete(timer);
  }

  /** Makes new timers real again. Those that are held never fire. */
  uninstall(): void {
    this.#queue.clear();
    this.#uninstall();
  }
}

/** `AbortSignal.timeout` on an ordinary timer. Deno's own uses one that cannot be held. */
function timeoutSignal(ms: number): AbortSignal {
  const controller = new AbortController();
  const message = "The operation was aborted due to timeout";
  setTimeout(() => controller.abort(new DOMException(message, "TimeoutError")), ms);
  return controller.signal;
}
