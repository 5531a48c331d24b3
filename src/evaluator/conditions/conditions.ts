import { UserError } from "../../shared/base/user_error.ts";
import { type Dice, seededDice, setDice } from "./chance.ts";
import { type Clock, enterZone, readInstant, setClock } from "./clock.ts";

/** The clock, the zone and the random numbers that a file has fixed. They end with it. */
export class Conditions {
  #clock: Clock | undefined;
  #dice: Dice | undefined;
  /** What leads back out of each zone that was entered, oldest first. */
  readonly #zones: (() => void)[] = [];

  /** The `freeze_time` directive. */
  freezeTime(instant: unknown, options: unknown = {}): void {
    const { zone, ...others } = Object(options);
    if (Object(options) !== options || Object.keys(others).length > 0) {
      throw new UserError('freeze_time takes one option, as in { zone: "Europe/Paris" }');
    }
    readInstant(instant);
    const leave = zone === undefined ? undefined : enterZone(zone);
    if (leave) this.#zones.push(leave);
    // Read again, since a text with no offset means a time in the new zone.
    const time = readInstant(instant);
    this.useClock(() => time);
  }

  /** The `seed_random` directive. */
  seedRandom(seed: unknown): void {
    if (!Number.isSafeInteger(seed)) {
      throw new UserError(
        `seed_random needs a whole number, as in seed_random(1), but got ${
          Deno.inspect(seed, { depth: 0 })
        }`,
      );
    }
    this.useDice(seededDice(seed as number));
  }

  useClock(clock: Clock | undefined): void {
    setClock(this.#clock = clock);
  }

  useDice(dice: Dice | undefined): void {
    setDice(this.#dice = dice);
  }

  /** Gives what takes back the directives that are called from now on. */
  remember(): () => void {
    const clock = this.#clock, dice = this.#dice, { length } = this.#zones;
    return (): void => this.#goBack(length, clock, dice);
  }

  end(): void {
    this.#goBack(0);
  }

  #goBack(zones: number, clock?: Clock, dice?: Dice): void {
    this.useClock(clock);
    this.useDice(dice);
    for (const leave of this.#zones.splice(zones).reverse()) leave();
  }
}
