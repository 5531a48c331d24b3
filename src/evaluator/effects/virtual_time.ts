// Moves virtual time: by `advance_time`, and by itself while an `await` waits only for held timers.
import { sleep } from "../../shared/deno/timers.ts";
import { displayPath } from "../../shared/base/paths.ts";
import { UserError, wrongArgument } from "../../shared/base/errors.ts";
import { resumed, unshielded } from "../../shared/shield/shield.ts";
import type { Waits } from "../channel/waits.ts";
import { nextTurn } from "../../shared/deno/runtime.ts";
import { Halt } from "../errors/errors.ts";
import { framesOf } from "../errors/stack_traces.ts";
import type { DueTimer, FakeTimers } from "./fake_timers.ts";
import { hasPendingIo, IO_GRACE_MS } from "./pending_io.ts";

/** How many timers may fire in one statement. */
const MAX_TIMERS = 100_000;
const UNITS: Record<string, number> = { ms: 1, s: 1e3, m: 6e4, h: 36e5, d: 864e5 };
const PART = /(\d+(?:\.\d+)?) *(ms|[smhd]) */g;

/** The milliseconds of a number, or of a text such as `"1h 30m"`. */
export function readDuration(duration: unknown, action: string): number {
  const isText = typeof duration === "string" && duration && !duration.replace(PART, "");
  const ms = isText
    ? duration.matchAll(PART).reduce((sum, [, n, unit]) => sum + Number(n) * UNITS[unit], 0)
    : duration;
  if (typeof ms === "number" && ms >= 0 && ms < Infinity) return ms;
  const rule = `${action} needs milliseconds, or a duration such as "10s" or "1h 30m"`;
  throw wrongArgument(rule, duration);
}

function endlessMessage({ timer, origin }: DueTimer): string {
  const [frame] = framesOf(origin);
  const place = frame ? ` at ${displayPath(frame.file)}:${frame.line}` : "";
  return `${MAX_TIMERS.toLocaleString("en")} fake timers have fired in this statement, and ` +
    `more keep coming. The next is the ${timer.repeats ? "interval" : "timeout"} of ` +
    `${timer.delay} ms set${place}. Clear it, or move the clock by a shorter advance_time.`;
}

/** Fires the held timers of one file. */
export class VirtualTime {
  #advancing: Promise<unknown> | undefined;
  #isJumping = false;
  /** Set while some input or output has outlasted its grace, as a Worker that stays open does. */
  #hasLastingIo = false;

  constructor(private readonly timers: FakeTimers, private readonly waits: Waits) {}

  /** Fires the timers that are due within a span, and lets promises settle after each. */
  advance(ms: number): Promise<void> {
    const done = resumed(this.#advancing).then(() => this.#advance(ms));
    const advancing = this.#advancing = resumed(done.catch(() => {})).then(() => {
      if (this.#advancing === advancing) this.#advancing = undefined;
      this.jumpWhileWaiting();
    });
    return done;
  }

  async #advance(ms: number): Promise<void> {
    const timers = this.timers, end = timers.elapsed + ms;
    for (let count = 0;; count++) {
      await resumed(nextTurn());
      const due = timers.first();
      if (!due || due.dueAt > end) break;
      if (count === MAX_TIMERS) throw new UserError(endlessMessage(due));
      this.#fire(due);
    }
    timers.elapsed = end;
  }

  /** Jumps from timer to timer for as long as a statement awaits and nothing else can run. */
  async jumpWhileWaiting(): Promise<void> {
    if (this.#isJumping) return;
    this.#isJumping = true;
    const timers = this.timers, waits = this.waits;
    let wait = waits.current, count = 0, busySince = Date.now();
    for (;;) {
      await resumed(nextTurn());
      if (wait !== waits.current) [wait, count, busySince] = [waits.current, 0, Date.now()];
      const awaited = timers.first(({ isReferenced }) => isReferenced);
      if (!wait || !awaited || this.#advancing) break;
      if (waits.realTasks > 0) busySince = Date.now();
      if (this.#waitsForIo(Date.now() - busySince, awaited)) await resumed(sleep(1));
      else if (count++ === MAX_TIMERS) waits.abandon(new Halt("stuck", endlessMessage(awaited)));
      else {
        this.#fire(timers.first()!);
        busySince = Date.now();
      }
    }
    this.#isJumping = false;
  }

  #waitsForIo(waited: number, { dueAt }: DueTimer): boolean {
    if (!hasPendingIo()) return this.#hasLastingIo = false;
    // Beside lasting work, a fake timer is at least no slower than a real one.
    const limit = this.#hasLastingIo ? Math.max(1, dueAt - this.timers.elapsed) : Infinity;
    if (waited < Math.min(IO_GRACE_MS, limit)) return true;
    this.#hasLastingIo = true;
    return false;
  }

  #fire(due: DueTimer): void {
    this.timers.reach(due);
    try {
      unshielded(due.timer.fire);
    } catch (thrown) {
      // As from a real timer, this is an uncaught error.
      queueMicrotask(() => {
        throw thrown;
      });
    }
  }
}
