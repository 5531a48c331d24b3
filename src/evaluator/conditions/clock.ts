// The time and zone that the user's code sees. A package may keep a stand-in for good, so each one
// tells the real time whenever no other is set.
import { types } from "../../shared/deno/native_types.ts";
import { messageOf, orUndefined, UserError, wrongArgument } from "../../shared/base/errors.ts";
import { type StandIn, standInSwitch } from "./stand_ins.ts";

/** Returns the time in milliseconds. */
export type Clock = () => number;

const { apply, construct } = Reflect;
const RealDate = Date;

/** The machine's own clock. */
export const realClock: Clock = Date.now;

let clock: Clock | undefined;
const turn = standInSwitch(() => [...dateStandIns(), ...temporalStandIns(), ...intlStandIns()]);

/** The time that the user's code sees. */
export const now = (): number => (clock ?? realClock)();

function dateStandIns(): StandIn[] {
  const { toString } = RealDate.prototype;
  const traps: ProxyHandler<DateConstructor> = {
    construct: (target, args, type) => construct(target, args.length > 0 ? args : [now()], type),
    apply: () => apply(toString, new RealDate(now()), []),
  };
  const value = new Proxy(RealDate, Object.setPrototypeOf(traps, null));
  return [
    [globalThis, "Date", { value }],
    [RealDate.prototype, "constructor", { value }],
    [RealDate, "now", { value: now }],
  ];
}

function temporalStandIns(): StandIn[] {
  const { Now, Instant: { fromEpochMilliseconds } } = Temporal, { timeZoneId } = Now;
  const instant = (): Temporal.Instant => fromEpochMilliseconds(now());
  const zoned = (zone: Temporal.TimeZoneLike = timeZoneId()): Temporal.ZonedDateTime =>
    instant().toZonedDateTimeISO(zone);
  return Object.entries({
    instant,
    zonedDateTimeISO: zoned,
    plainDateTimeISO: (zone?: string) => zoned(zone).toPlainDateTime(),
    plainDateISO: (zone?: string) => zoned(zone).toPlainDate(),
    plainTimeISO: (zone?: string) => zoned(zone).toPlainTime(),
  }).map(([key, value]) => [Now, key, { value }]);
}

function intlStandIns(): StandIn[] {
  const { prototype } = Intl.DateTimeFormat, { formatToParts } = prototype;
  const getFormat = Object.getOwnPropertyDescriptor(prototype, "format")!.get!;
  return [[prototype, "format", {
    get(): unknown {
      const format = apply(getFormat, this, []);
      return (date: unknown = now()) => format(date);
    },
  }], [prototype, "formatToParts", {
    value(date: unknown = now()): unknown {
      return apply(formatToParts, this, [date]);
    },
  }]];
}

/** Replaces the clock. `undefined` restores the real one. */
export function setClock(next: Clock | undefined): void {
  clock = next;
  turn(next !== undefined);
}

/** The milliseconds of what `freeze_time` was given. */
export function readInstant(instant: unknown): number {
  const time = types.isDate(instant) || typeof instant === "number" || typeof instant === "string"
    ? new Date(typeof instant === "string" ? instant.replace(/\[.*\]$/, "") : instant).getTime()
    : Object(instant).epochMilliseconds;
  if (Number.isFinite(time)) return time;
  const rule = 'freeze_time needs an instant, as in freeze_time("2024-01-31T12:00:00Z")';
  throw wrongArgument(rule, instant);
}

function canonical(timeZone?: string): string {
  return new Intl.DateTimeFormat("en", { timeZone }).resolvedOptions().timeZone;
}

/** The zone of the process. One that the system cannot name is taken for UTC. */
export function presentZone(): string {
  const zone = canonical();
  return !zone || zone === "Etc/Unknown" ? "UTC" : zone;
}

/** Moves the process to a zone. Returns a function that moves it back, if it had to move. */
export function enterZone(zone: unknown): (() => void) | undefined {
  const wanted = orUndefined(() => canonical(`${zone}`));
  if (!wanted) {
    throw wrongArgument('freeze_time needs a zone such as "Europe/Paris" or "UTC"', zone);
  }
  if (wanted === presentZone()) return undefined;
  let before: string | undefined;
  try {
    before = Deno.env.get("TZ");
    Deno.env.set("TZ", wanted);
  } catch (error) {
    throw new UserError(`freeze_time cannot change the zone: ${messageOf(error)}`);
  }
  const leave = (): void =>
    before === undefined ? Deno.env.delete("TZ") : Deno.env.set("TZ", before);
  if (canonical() === wanted) return leave;
  leave();
  throw new UserError(`freeze_time cannot change the zone to ${wanted} on this system`);
}
