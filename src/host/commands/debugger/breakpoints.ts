import type { Location } from "../../../shared/protocol/events.ts";
import { callInFrame } from "./agent.ts";
import type { Connection, V8Location } from "./connection.ts";
import { mayApplyTo, placesOf, type Point } from "./points.ts";
import type { Script } from "./script.ts";
import type { Scripts } from "./scripts.ts";

/** The id of the temporary breakpoints that a step sets. The user's ids start above it. */
const TEMPORARY_ID = 0;

/** A place at which code can stop. */
export interface Spot {
  script: Script;
  at: V8Location;
}

type Wanted = Spot & { ids: number[] };

function keyOf({ scriptId, lineNumber, columnNumber }: V8Location): string {
  return [scriptId, lineNumber, columnNumber].join();
}

/** The user's breakpoints, watches and catches, and the breakpoints in V8 that carry them out. */
export class Breakpoints {
  readonly points = new Map<number, Point>();
  /** V8 takes one breakpoint for each place, so the condition names all that are there. */
  readonly #installed = new Map<string, Promise<{ breakpointId: string }>>();
  #temporary: Spot[] = [];
  /** Where the function begins that the code is paused in. */
  #pausedIn: V8Location | undefined;
  #anchor: Promise<{ breakpointId: string } | undefined> | undefined;
  #lastId = TEMPORARY_ID;

  constructor(private readonly connection: Connection, private readonly scripts: Scripts) {}

  /** The number that the next point gets. */
  get nextId(): number {
    return this.#lastId + 1;
  }

  add(point: Point): void {
    this.#lastId = point.id;
    this.points.set(point.id, point);
  }

  /** Where a point is checked, in the scripts that have loaded. */
  async locationsOf(point: Point): Promise<Location[]> {
    return (await this.#placesOf(point)).map(({ script, at }) => script.locate(at)!);
  }

  /** The numbers of the points that are checked at a place. */
  async idsAt(place: V8Location): Promise<number[]> {
    return (await this.#wanted()).find(({ at }) => keyOf(at) === keyOf(place))?.ids ?? [];
  }

  /** Sets breakpoints that last for one step. */
  async setTemporary(spots: Spot[]): Promise<void> {
    if (spots.length + this.#temporary.length === 0) return;
    this.#temporary = spots;
    await this.install();
  }

  /** Adds the top level of a module that has yet to run to the temporary breakpoints. */
  async breakAtTopLevelOf(script: Script): Promise<void> {
    const stops = (await this.scripts.stopsOf(script)).filter((at) => !script.functionAt(at));
    await this.setTemporary([...this.#temporary, ...stops.map((at) => ({ script, at }))]);
  }

  /** Records which function the code is paused in. `undefined` means that it runs freely. */
  async notePause(place: V8Location | undefined): Promise<void> {
    const anchor = this.#anchor;
    const isSame = place && this.#pausedIn && keyOf(place) === keyOf(this.#pausedIn);
    this.#pausedIn = place;
    if (isSame || !anchor) return;
    this.#anchor = undefined;
    const { breakpointId } = await anchor ?? {};
    if (breakpointId) await this.connection.send("Debugger.removeBreakpoint", { breakpointId });
  }

  /**
   * Keeps a breakpoint that never stops in the paused function. V8 skips code or crashes if that
   * loses its last one, and without any it may go on in optimised code that misses an assignment.
   */
  async anchor(): Promise<void> {
    if (!this.#pausedIn) return;
    const anchor = { location: this.#pausedIn, condition: "false" };
    // A function of Deno's own takes none, and so has none to lose.
    this.#anchor ??= this.connection.send("Debugger.setBreakpoint", anchor).catch(() => undefined);
    await this.#anchor;
  }

  /** Updates V8's breakpoints to match the points and the loaded scripts. */
  async install(): Promise<void> {
    const connection = this.connection;
    const wanted = new Map(
      (await this.#wanted()).map((each) => [JSON.stringify([each.at, each.ids]), each]),
    );
    const removals = [...this.#installed].filter(([key]) => !wanted.has(key));
    if (removals.length > 0) await this.anchor();
    await Promise.all(removals.map(async ([key, installing]) => {
      this.#installed.delete(key);
      const { breakpointId } = await installing;
      await connection.send("Debugger.removeBreakpoint", { breakpointId });
    }));
    for (const [key, { at, script, ids }] of wanted) {
      if (this.#installed.has(key)) continue;
      const { type: _, ...location } = at;
      const condition = callInFrame("test", script.handleAt(at), [ids]);
      this.#installed.set(key, connection.send("Debugger.setBreakpoint", { location, condition }));
    }
    await Promise.all(this.#installed.values());
    const catches = [...this.points.values()].some(({ kind }) => kind === "catch");
    await connection.send("Debugger.setPauseOnExceptions", { state: catches ? "all" : "none" });
  }

  async #placesOf(point: Point): Promise<Spot[]> {
    const places = await Promise.all(
      this.scripts.own.filter((script) => mayApplyTo(point, script)).map(async (script) =>
        placesOf(point, script, await this.scripts.stopsOf(script)).map((at) => ({ script, at }))
      ),
    );
    return places.flat();
  }

  async #wanted(): Promise<Wanted[]> {
    const byPlace = new Map<string, Wanted>();
    const add = (script: Script, at: V8Location, id: number): number =>
      byPlace.getOrInsert(keyOf(at), { at, script, ids: [] }).ids.push(id);
    for (const point of this.points.values()) {
      for (const { script, at } of await this.#placesOf(point)) add(script, at, point.id);
    }
    for (const { script, at } of this.#temporary) add(script, at, TEMPORARY_ID);
    return [...byPlace.values()];
  }
}
