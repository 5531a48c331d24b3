import type { Site } from "../../shared/protocol/events.ts";
import { shield } from "../../shared/shield/shield.ts";
import type { Channel } from "../channel/channel.ts";
import { Halt, reportError } from "../errors/errors.ts";

/** One run of a function or `try` block that holds tests. Its compiled code keeps this current. */
export interface Guard {
  /** The statement's tests that this run has yet to reach, as pairs of indexes: from, and up to. */
  ahead: number[];
  /** Likewise, those of the loop that it is in. */
  loop: number[];
  /** Called with an error that is leaving the block. Returns that error. */
  cut(thrown: unknown): unknown;
  leave(): void;
}

/** Tells the host of the tests that an error, or the end of the file, keeps from running. */
export class Guards {
  readonly #open = new Map<Guard, { site: Site; owner: number }>();

  /** `onInterrupted` is called when an error has kept a test from running. */
  constructor(private readonly channel: Channel, private readonly onInterrupted: () => void) {}

  enter(site: Site, owner: number): Guard {
    const guard: Guard = {
      ahead: [],
      loop: [],
      cut: shield((thrown) => {
        if (guard.ahead.length > 0 && !(thrown instanceof Halt)) {
          const error = reportError(thrown);
          this.channel.queue({ type: "cutOff", site, owner, spans: guard.ahead, error });
          this.onInterrupted();
        }
        return thrown;
      }),
      leave: shield(() => void this.#open.delete(guard)),
    };
    this.#open.set(guard, { site, owner });
    return guard;
  }

  /** Reports the runs that are still waiting. */
  close(): void {
    for (const [{ ahead, loop }, place] of this.#open) {
      this.channel.queue({ type: "cutOff", ...place, spans: [...ahead, ...loop] });
    }
    this.#open.clear();
  }
}
