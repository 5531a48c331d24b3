// What the journal keeps of each step, so that `--recover` can put it back at its own place.
import { dirname } from "../../shared/base/paths.ts";
import type { Anchor, Step } from "../run/log.ts";
import type { Source } from "../run/sources.ts";
import type { RecoveredJournal } from "./journal.ts";
import { RESTORE_LAST } from "./last_value.ts";
import { placeIn } from "./saver.ts";

/** A place in a file, told by what follows it, since saves add lines above. None is the end. */
interface Place {
  /** How the next statement begins. */
  next: string;
  /** How many statements there are from that one on. */
  fromEnd: number;
}

/** Steps that were recorded at one place, and where in the file that is now. */
export interface RecoveredBlock {
  steps: Omit<Step, "line">[];
  anchor: Anchor;
  /** The indexes of the file's statements before which it stops, and at which it goes on. */
  stopAt: number;
  resumeAt: number;
}

const COMPARED_LENGTH = 200;

function beginningOf({ text, compiled }: Source, index: number): string {
  const { start, end } = compiled.statements[index];
  return text.slice(start, Math.min(end, start + COMPARED_LENGTH));
}

function placeOf(anchor: Anchor, main: Source | undefined): Place | undefined {
  const { side, offset } = placeIn(main, anchor);
  if (side === "end") return undefined;
  const index = main!.indexAt(offset) + Number(side === "after");
  const fromEnd = main!.compiled.statements.length - index;
  return fromEnd > 0 ? { next: beginningOf(main!, index), fromEnd } : undefined;
}

/** A step as the journal holds it. */
export function journalEntry(step: Step, anchor: Anchor, main: Source | undefined): string {
  const { kind, text, folder, setsLast, isLook, isCheckOnly } = step;
  const place = placeOf(anchor, main);
  return JSON.stringify({ kind, text, folder, setsLast, isLook, isCheckOnly, place });
}

/** The index of the statement that now follows a place. The file may have been edited since. */
function indexOf({ next, fromEnd }: Place, main: Source): number {
  const { statements } = main.compiled;
  const expected = Math.max(0, statements.length - fromEnd);
  const [index = expected] = [...statements.keys()].filter((at) => beginningOf(main, at) === next)
    .sort((a, b) => Math.abs(a - expected) - Math.abs(b - expected));
  // Steps that were saved there already end by giving `_` back to the file.
  return index > 0 && beginningOf(main, index - 1) === RESTORE_LAST ? index - 1 : index;
}

function blockAt(
  place: Place | undefined,
  main: Source | undefined,
): Omit<RecoveredBlock, "steps"> {
  const statements = main?.compiled.statements ?? [];
  const stopAt = main && place ? indexOf(place, main) : statements.length;
  const at = (index: number, side: Anchor["side"], mainIndex = index): Anchor => (
    { source: main, offset: side === "end" ? 0 : statements[index].start, side, mainIndex }
  );
  if (stopAt === statements.length) {
    return { anchor: at(Math.max(0, stopAt - 1), "end"), stopAt: Infinity, resumeAt: Infinity };
  }
  // The recovered session is the one that this `irt()` had opened.
  if (statements[stopAt].callee === "irt") {
    return { anchor: at(stopAt, "before"), stopAt, resumeAt: stopAt + 1 };
  }
  const anchor = stopAt > 0 ? at(stopAt - 1, "after") : at(0, "before", -1);
  return { anchor, stopAt, resumeAt: stopAt };
}

/** A journal's steps, grouped by their places in the file as it is now. */
export function recoveredBlocks(
  { steps, version, file, cwd }: RecoveredJournal,
  main: Source | undefined,
): RecoveredBlock[] {
  const entries = steps.map((text): Omit<Step, "line"> & { place?: Place } => {
    if (version) return JSON.parse(text);
    const kind = /^(globalThis\.)?(_eql|_yaml_eql|_throws)\(/m.test(text) ? "test" : "code";
    return { kind, text, folder: file ? dirname(file) : cwd };
  });
  const blocks: RecoveredBlock[] = [];
  for (const group of Map.groupBy(entries, ({ place }) => JSON.stringify(place)).values()) {
    const block = blockAt(group[0].place, main), last = blocks.at(-1);
    const steps = group.map(({ place: _, ...step }) => step);
    // The steps keep their order, whatever has become of the file.
    if (last && block.stopAt <= last.stopAt) last.steps.push(...steps);
    else blocks.push({ ...block, steps });
  }
  return blocks;
}
