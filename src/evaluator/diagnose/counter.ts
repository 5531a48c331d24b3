import type { Profiler } from "node:inspector";
import { type ModuleCounts, RunCounts } from "../../shared/code/run_counts.ts";
import { moduleUnitOf } from "../errors/stack_traces.ts";
import { observers } from "../observers.ts";
import { Inspector, requireInspector } from "../../shared/deno/inspector.ts";

/** V8's ranges nest, and the innermost one has the count. */
function changesOf({ url, functions }: Profiler.ScriptCoverage): ModuleCounts["changes"] {
  const original = (offset: number): number =>
    observers.rewritten?.get(url)?.originalOffset(offset) ?? offset;
  const ranges = functions.flatMap(({ ranges }) => ranges)
    .sort((a, b) => a.startOffset - b.startOffset || b.endOffset - a.endOffset);
  const open: Profiler.CoverageRange[] = [];
  return ranges.flatMap(({ startOffset, endOffset, count }) => {
    while (open.length > 0 && open.at(-1)!.endOffset <= startOffset) open.pop();
    const outer = open.at(-1);
    endOffset = Math.min(endOffset, outer?.endOffset ?? endOffset);
    open.push({ startOffset, endOffset, count });
    const by = count - (outer?.count ?? 0);
    return [{ offset: original(startOffset), by }, { offset: original(endOffset), by: -by }];
  });
}

/** Has V8 count every block of the code that is compiled from now on. */
export class Counter {
  readonly #inspector: Inspector;
  /** A session of its own, since replies would otherwise queue behind an event for each script. */
  readonly #keeper: Inspector;
  #counts = new RunCounts();

  constructor() {
    requireInspector("Coverage");
    this.#inspector = new Inspector();
    this.#keeper = new Inspector();
    // V8 throws its counters away when its last debugger, or any profiler, is turned off.
    Inspector.staysConnected = true;
    this.#keeper.post("Debugger.enable");
    this.#keeper.post("Debugger.setSkipAllPauses", { skip: true });
    this.#inspector.post("Profiler.enable");
    this.#inspector.post("Profiler.startPreciseCoverage", { callCount: true, detailed: true });
  }

  /** Starts from nothing, for the next file. */
  reset(): void {
    this.#counts = new RunCounts();
  }

  /** Adds what another process has run. */
  add(modules: ModuleCounts[]): void {
    this.#counts.add(modules);
  }

  /** What the project's modules have run since then. */
  read(): ModuleCounts[] {
    // V8 gives what is new since it was last asked.
    const { result }: Profiler.TakePreciseCoverageReturnType = this.#inspector.post(
      "Profiler.takePreciseCoverage",
    );
    this.#counts.add(result.flatMap((script) => {
      const unit = moduleUnitOf(script.url);
      return unit === undefined ? [] : [{ unit, changes: changesOf(script) }];
    }));
    return this.#counts.modules;
  }
}
