import { UserError, wrongArgument } from "../../shared/base/errors.ts";
import { resumed } from "../../shared/shield/shield.ts";
import type { Channel } from "../channel/channel.ts";
import type { Waits, WaitStage } from "../channel/waits.ts";
import { FakeTimers } from "../effects/fake_timers.ts";
import type { VirtualTime } from "../effects/virtual_time.ts";
import { type RandomSource, seededSource, setRandomSource } from "./chance.ts";
import { type Clock, enterZone, now, readInstant, setClock } from "./clock.ts";

const { floor } = Math;
const FROZEN_CLOCK_NOTICE = "This await keeps reading the clock, which freeze_time has stopped. " +
  "If it waits for time to pass, as a debounce does, call fake_timers() first.";
/** After how many polls that each found the frozen clock read again that notice is given. */
const SUSPICIOUS_POLLS = 10;

const loadVirtualTime = () => resumed(import("../effects/virtual_time.ts"));

/** The clock, the timers, the zone and the random numbers that a file has fixed. They end with it. */
export class Conditions {
  #clock: Clock | undefined;
  #random: RandomSource | undefined;
  #timers: FakeTimers | undefined;
  #virtualTime: Promise<VirtualTime> | undefined;
  /** The functions that leave each zone and end each HTTP recording, oldest first. */
  readonly #releases: (() => void)[] = [];
  #wasFrozenClockRead = false;
  #pollsWithReads = 0;

  constructor(private readonly channel: Channel, private readonly waits: Waits) {}

  /** The `freeze_time` directive. */
  freezeTime(instant: unknown, options: unknown = {}): void {
    const { zone, ...others } = Object(options);
    if (Object(options) !== options || Object.keys(others).length > 0) {
      throw new UserError('freeze_time takes one option, as in { zone: "Europe/Paris" }');
    }
    readInstant(instant);
    const leave = zone === undefined ? undefined : enterZone(zone);
    if (leave) this.#releases.push(leave);
    // Read again, since a text with no offset means a time in the new zone.
    this.#stopClockAt(readInstant(instant));
  }

  /** The `fake_timers` directive. */
  fakeTimers(...args: unknown[]): void {
    if (args.length > 0) {
      throw new UserError("fake_timers takes no argument. Call freeze_time to set the date.");
    }
    if (this.#timers) return;
    const timers = this.#timers = new FakeTimers(() => this.#jump());
    this.#virtualTime = loadVirtualTime().then(({ VirtualTime }) =>
      new VirtualTime(timers, this.waits)
    );
    this.#stopClockAt(now());
  }

  /** The `advance_time` directive. */
  async advanceTime(duration: unknown): Promise<void> {
    const loading = this.#virtualTime;
    if (!loading) throw new UserError("advance_time moves fake timers. Call fake_timers() first.");
    this.waits.realTasks++;
    try {
      const ms = (await loadVirtualTime()).readDuration(duration, "advance_time");
      await resumed((await resumed(loading)).advance(ms));
    } finally {
      this.waits.realTasks--;
    }
  }

  /** From here on, only virtual time moves the clock. */
  #stopClockAt(time: number): void {
    const timers = this.#timers, start = timers?.elapsed ?? 0;
    this.useClock(() => {
      this.#wasFrozenClockRead = !timers;
      return time + (timers ? floor(timers.elapsed - start) : 0);
    });
  }

  #jump(): void {
    if (this.waits.current) resumed(this.#virtualTime).then((time) => time?.jumpWhileWaiting());
  }

  /** Lets fake timers fire while a statement awaits, and explains a wait on a frozen clock. */
  onWait(stage: WaitStage): void {
    if (stage === "begun") this.#pollsWithReads = 0;
    if (stage === "begun" && this.#timers) this.#jump();
    const wasRead = stage === "pending" && this.#wasFrozenClockRead;
    this.#wasFrozenClockRead = false;
    const isSuspicious = wasRead
      ? ++this.#pollsWithReads === SUSPICIOUS_POLLS
      : stage === "interrupted" && this.#pollsWithReads > 1 &&
        this.#pollsWithReads < SUSPICIOUS_POLLS;
    if (isSuspicious) this.channel.send({ type: "notice", text: FROZEN_CLOCK_NOTICE });
  }

  /** The `seed_random` directive. */
  seedRandom(seed: unknown): void {
    if (!Number.isSafeInteger(seed)) {
      throw wrongArgument("seed_random needs a whole number, as in seed_random(1)", seed);
    }
    this.useRandomSource(seededSource(seed as number));
  }

  /** Keeps something in force until the file ends, or the step is undone. */
  hold(release: () => void): void {
    this.#releases.push(release);
  }

  useClock(clock: Clock | undefined): void {
    setClock(this.#clock = clock);
  }

  useRandomSource(random: RandomSource | undefined): void {
    setRandomSource(this.#random = random);
  }

  /** Returns a function that undoes the directives that are called from now on. */
  remember(): () => void {
    const clock = this.#clock, random = this.#random, timers = this.#timers;
    const { length } = this.#releases;
    return (): void => this.#goBack(length, clock, random, timers);
  }

  end(): void {
    this.#goBack(0);
  }

  #goBack(held: number, clock?: Clock, random?: RandomSource, timers?: FakeTimers): void {
    if (!timers) this.#timers = this.#virtualTime = void this.#timers?.uninstall();
    this.useClock(clock);
    this.useRandomSource(random);
    for (const leave of this.#releases.splice(held).reverse()) leave();
  }
}
