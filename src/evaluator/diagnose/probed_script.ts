import { Lines, type Position, V8_LINE_BREAK } from "../../shared/base/lines.ts";
import type { Probe } from "../../shared/code/compiled_code.ts";
import { PROBE, probeText } from "../../shared/code/generated_names.ts";

type Insertion = Probe["exits"][number];

function entryOf({ params, entry, isConcise }: Probe, id: number): Insertion {
  const enter = `${PROBE.enter}(${[id, ...params]})`;
  const text = isConcise ? `${enter}.${PROBE.gives}=` : `;using ${PROBE.call}=${enter};`;
  return { offset: entry, text: probeText(text) };
}

/** One of the user's scripts, with a probe in each function. No line moves. */
export class ProbedScript {
  /** The code to run. */
  readonly code: string = "";
  readonly #insertions: Insertion[];
  readonly #lines: Lines;
  readonly #originalLines: Lines;

  /** The probes report under ids that count up from `firstId`. */
  constructor(original: string, private readonly probes: Probe[], firstId: number) {
    this.#insertions = probes.flatMap((probe, at) => [entryOf(probe, firstId + at), ...probe.exits])
      .sort((a, b) => a.offset - b.offset);
    let copied = 0;
    for (const { offset, text } of this.#insertions) {
      this.code += original.slice(copied, offset) + text;
      copied = offset;
    }
    this.code += original.slice(copied);
    this.#lines = new Lines(this.code, V8_LINE_BREAK);
    this.#originalLines = new Lines(original, V8_LINE_BREAK);
  }

  /** Where an offset in the running code was before the probes went in. */
  originalOffset(offset: number): number {
    for (const insertion of this.#insertions) {
      if (insertion.offset >= offset) break;
      offset = Math.max(insertion.offset, offset - insertion.text.length);
    }
    return offset;
  }

  /** The same for a line and column. */
  originalPosition(position: Position): Position {
    return this.#originalLines.position(this.originalOffset(this.#lines.offset(position)));
  }

  /** Whether a position in the running code lies in a function that has a probe. */
  isInProbedFunction(position: Position): boolean {
    const offset = this.originalOffset(this.#lines.offset(position));
    return this.probes.some(({ start, end }) => start <= offset && offset < end);
  }
}
