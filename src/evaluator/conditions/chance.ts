// The random numbers that the user's code draws. Saved tests hold this sequence, so it must never
// change: SplitMix64 of the seed fills the state of a xoshiro128**.
import { shielded } from "../../shared/shield/shield.ts";
import { type StandIn, standInSwitch } from "./stand_ins.ts";

/** Returns the next 32 random bits. */
export type RandomSource = () => number;

const { imul, random: realRandom } = Math, { apply } = Reflect;

let source: RandomSource | undefined;
const turn = standInSwitch(() => [[Math, "random", { value: random }], ...cryptoStandIns()]);

function splitMix(seed: number, index: bigint): number[] {
  const wrap = (value: bigint): bigint => BigInt.asUintN(64, value);
  let mixed = wrap(BigInt(seed) + index * 0x9e3779b97f4a7c15n);
  mixed = wrap((mixed ^ mixed >> 30n) * 0xbf58476d1ce4e5b9n);
  mixed = wrap((mixed ^ mixed >> 27n) * 0x94d049bb133111ebn);
  mixed ^= mixed >> 31n;
  return [Number(mixed & 0xffffffffn), Number(mixed >> 32n)];
}

const rotate = (bits: number, by: number): number => bits << by | bits >>> 32 - by;

/** The sequence of a seed. */
export function seededSource(seed: number): RandomSource {
  let [a, b, c, d] = [...splitMix(seed, 1n), ...splitMix(seed, 2n)];
  return (): number => {
    const result = imul(rotate(imul(b, 5), 7), 9) >>> 0, shifted = b << 9;
    c ^= a;
    d ^= b;
    b ^= c;
    a ^= d;
    c ^= shifted;
    d = rotate(d, 11);
    return result;
  };
}

function random(): number {
  return source ? ((source() >>> 5) * 2 ** 26 + (source() >>> 6)) / 2 ** 53 : realRandom();
}

function fill<T extends ArrayBufferView>(view: T): T {
  const bytes = new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
  for (let at = 0; at < bytes.length; at++) bytes[at] = source!() >>> 24;
  return view;
}

function uuid(): string {
  const bytes = fill(new Uint8Array(16));
  bytes[6] = bytes[6] & 0x0f | 0x40;
  bytes[8] = bytes[8] & 0x3f | 0x80;
  return bytes.toHex().replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

/** `node:crypto` calls these too. The real ones run first, for their checks of the arguments. */
function cryptoStandIns(): StandIn[] {
  const prototype: Crypto = Object.getPrototypeOf(crypto);
  const { getRandomValues, randomUUID } = prototype;
  return Object.entries({
    getRandomValues(view: ArrayBufferView): unknown {
      const filled = apply(getRandomValues, this, [view]);
      return source ? shielded(() => fill(view)) : filled;
    },
    randomUUID(): unknown {
      const real = apply(randomUUID, this, []);
      return source ? shielded(uuid) : real;
    },
  }).map(([key, value]) => [prototype, key, { value }]);
}

/** Replaces the source of random numbers. `undefined` restores the real one. */
export function setRandomSource(next: RandomSource | undefined): void {
  source = next;
  turn(next !== undefined);
}
