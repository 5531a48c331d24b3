import { Lines } from "../../../shared/base/lines.ts";
import { dirname } from "../../../shared/base/paths.ts";
import type { Location } from "../../../shared/protocol/events.ts";
import { readScript } from "../../run/files/script_file.ts";
import type { ReadonlyLog, Step } from "../../run/log.ts";
import { movePaths } from "../../compiler/syntax/move_paths.ts";
import type { Patch } from "../../run/files/moved_patches.ts";

const withLf = (text: string): string => text.replace(/\r\n?/g, "\n");

/** A file that has been saved, and where in it each step of the log stands. */
export class SavedSteps {
  readonly text: string;
  readonly lines: Lines;
  readonly asciiOnly: boolean;
  readonly #spans: { step: Step; start: number; end: number }[] = [];

  constructor(readonly path: string, log: ReadonlyLog) {
    const { text, lineEnd, encoding } = readScript(path);
    this.text = text;
    this.lines = new Lines(text);
    this.asciiOnly = encoding === "windows-1252";
    let from = 0;
    for (const block of log.blocks) {
      const steps = block.steps.filter(({ kind, layout }) =>
        kind !== "blank" && layout !== "omitted"
      );
      const texts = steps.map(({ text, folder }) =>
        movePaths(text, { from: folder, to: dirname(path) }).trim().replaceAll("\n", lineEnd)
      );
      const starts = this.#find(texts, Math.max(from, 0));
      starts.forEach((start, at) => {
        from = start + texts[at].length;
        this.#spans.push({ step: steps[at], start, end: from });
      });
    }
  }

  /** Where these texts stand in a row. If they do so twice, the later place is the newer. */
  #find(texts: string[], from: number): number[] {
    let best: number[] = [];
    if (texts.length === 0) return best;
    for (let start = from - 1; (start = this.text.indexOf(texts[0], start + 1)) >= 0;) {
      const starts: number[] = [];
      let at = start;
      for (const text of texts) {
        // The user may have put comments in between since.
        const gap = /(?:\s|\/\/.*|\/\*[^]*?\*\/)*/y;
        while (/\s/.test(this.text[at] ?? "")) at++;
        gap.lastIndex = at;
        if (!this.text.startsWith(text, at)) at += gap.exec(this.text)![0].length;
        if (!this.text.startsWith(text, at)) break;
        starts.push(at);
        at += text.length;
      }
      if (starts.length >= best.length) best = starts;
    }
    return best;
  }

  /** The step that an offset of the file lies in, if this session recorded it. */
  stepAt(offset: number): Step | undefined {
    return this.#spans.find(({ start, end }) => start <= offset && offset < end)?.step;
  }

  /** Where a step stands in the file. */
  locate(step: Step): Location | undefined {
    const span = this.#spans.find((each) => each.step === step);
    return span && { file: this.path, ...this.lines.position(span.start) };
  }

  /** The step that a place of the file lies in. */
  stepOf(location: Location | undefined): Step | undefined {
    return location?.file === this.path ? this.stepAt(this.lines.offset(location)) : undefined;
  }

  /** The step that a span of the file came from, and its text with that span replaced. */
  replaced({ start, end, text }: Patch): { step: Step; text: string } | undefined {
    const step = this.stepAt(start);
    const pieces = step?.text.split(withLf(this.text.slice(start, end)));
    const changed = pieces?.length === 2 && pieces.join(withLf(text));
    if (!changed || changed === step!.text) return undefined;
    return { step: step!, text: changed };
  }
}
