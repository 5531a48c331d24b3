// What the probes of `--mutate` and `--record` call. They run among the user's mocks, and very often.
import { PROBES, type ProbeSetup } from "../../shared/protocol/probes.ts";
import type { Channel } from "../channel/channel.ts";
import { Halt } from "../errors/errors.ts";

/** Called with each branch that is taken, while calls are being watched. */
export const branchListener: { onBranch?(branch: number): void } = {};

const FIRST_REPORTED_LOOPS = 4096;

/** Defines the probes for one run of a file. */
export function installProbes(channel: Channel, { mutant, maxLoops }: ProbeSetup): void {
  const reached: boolean[] = [];
  let loops = 0, limit = maxLoops ?? FIRST_REPORTED_LOOPS, isEndless = false;
  const take = <T>(id: number, isSecondWay: boolean, value: T): T => {
    branchListener.onBranch?.(2 * id + +isSecondWay);
    return value;
  };
  const probes = {
    pass: (value: unknown): unknown => value,
    isOn(id: number): boolean {
      if (mutant === undefined && !reached[id]) {
        reached[id] = true;
        channel.send({ type: "probe", seen: { type: "reached", mutant: id } });
      }
      return id === mutant;
    },
    loop(): void {
      if (++loops < limit) return;
      if (!maxLoops) {
        return channel.send({ type: "probe", seen: { type: "loops", count: limit *= 2 } });
      }
      if (!isEndless) channel.send({ type: "probe", seen: { type: "endless" } });
      isEndless = true;
      throw new Halt("stop", "The loop does not end");
    },
    test: (id: number, value: unknown): unknown => take(id, !value, value),
    nullish: (id: number, value: unknown): unknown => take(id, (value ?? null) === null, value),
    enter: (id: number, value: unknown): unknown => take(id, false, value),
  };
  Object.defineProperty(globalThis, PROBES, { value: probes, writable: true, configurable: true });
}
