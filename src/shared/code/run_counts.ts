// How often each piece of a script has run, as the offsets at which that number changes. In this
// form, the counts of two runs are merged by adding them.
import { type Infer, integer, listOf, record } from "../protocol/shape.ts";

/** The counts of one compiled module. */
export const moduleCounts = record({
  unit: integer,
  changes: listOf(record({ offset: integer, by: integer })),
});
export type ModuleCounts = Infer<typeof moduleCounts>;

/** The sum of any number of runs. */
export class RunCounts {
  readonly #units = new Map<number, Map<number, number>>();

  add(modules: ModuleCounts[]): void {
    for (const { unit, changes } of modules) {
      const sums = this.#units.getOrInsertComputed(unit, () => new Map());
      for (const { offset, by } of changes) sums.set(offset, (sums.get(offset) ?? 0) + by);
    }
  }

  /** Each module, with its changes in the order of its code. */
  get modules(): ModuleCounts[] {
    return [...this.#units].map(([unit, sums]) => ({
      unit,
      changes: [...sums].map(([offset, by]) => ({ offset, by })).filter(({ by }) => by !== 0)
        .sort((a, b) => a.offset - b.offset),
    }));
  }
}
