// A trial reports the timers that are pending, since a test may have been recorded after one fired.
import type { Site } from "../../shared/protocol/events.ts";
import type { TrialEvent } from "../../shared/protocol/trial.ts";
import type { AnyFunction } from "../../shared/shield/shield.ts";

const { apply } = Reflect, { ceil, max } = Math;

/** Starts reporting. Returns a clock that starts at 0, and moves only as timers fire. */
export function watchTimers(
  report: (event: TrialEvent) => void,
  currentSite: () => Site | undefined,
): () => number {
  let elapsed = 0;
  for (const name of ["setTimeout", "setInterval"] as const) {
    const repeats = name === "setInterval";
    const start = (real: AnyFunction, self: unknown, args: unknown[]): unknown => {
      const { 0: callback, 1: delay } = args, site = currentSite();
      if (typeof callback !== "function") return apply(real, self, args);
      const ms = typeof delay === "number" && delay > 1 && delay < 2 ** 31 ? ceil(delay) : 1;
      let dueAt = elapsed + ms;
      args[0] = function (this: unknown, ...given: unknown[]): unknown {
        elapsed = max(elapsed, dueAt);
        dueAt += ms;
        if (!repeats) report({ type: "timerEnded", id });
        return apply(callback, this, given);
      };
      const timer = apply(real, self, args), id = +(timer as number);
      if (site) report({ type: "timer", id, unit: site.unit, offset: site.offset, ms, repeats });
      return timer;
    };
    Reflect.set(globalThis, name, new Proxy(globalThis[name], { apply: start as never }));
  }
  for (const name of ["clearTimeout", "clearInterval"] as const) {
    const clear = (real: AnyFunction, self: unknown, args: unknown[]): unknown => {
      const id = +(args[0] as number);
      if (id > 0 && id % 1 === 0) report({ type: "timerEnded", id });
      return apply(real, self, args);
    };
    globalThis[name] = new Proxy(globalThis[name], { apply: clear as never });
  }
  return () => elapsed;
}
