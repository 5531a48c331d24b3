import type { Probe } from "../../shared/code/compiled_code.ts";
import { PROBE, probeText } from "../../shared/code/generated_names.ts";
import { Lines, type Position, V8_LINE_BREAK } from "../../shared/base/lines.ts";
import type { Inspector } from "./inspector.ts";

interface Insertion {
  offset: number;
  text: string;
}

// V8 finds the functions in a run of changed lines only if it is shorter than 800 characters.
const MAX_RUN = 700;

/** Every probe that has been planned. Its code names it by its index here. */
const PROBES: Probe[] = [];

/** A name in a form whose first letter cannot be taken for the code that follows the probe. */
function spelled(name: string, next: string): string {
  return name[0] === next ? `\\u{${name.codePointAt(0)!.toString(16)}}${name.slice(1)}` : name;
}

/** One of the user's scripts, with the probes that are in it just now. */
export class ProbedScript {
  readonly probes: readonly Probe[];
  readonly #code: string;
  readonly #lines: Lines;
  readonly #insertions = new Map<Probe, Insertion[]>();
  #applied = new Set<Probe>();
  #current: { insertions: Insertion[]; lines: Lines } | undefined;

  constructor(code: string, probes: Probe[]) {
    this.probes = probes;
    this.#code = code;
    this.#lines = new Lines(code, V8_LINE_BREAK);
    for (const probe of probes) {
      const { params, entry, exits, isConcise } = probe;
      // In digits of another script, since an ASCII one might be taken for the user's.
      const id = String(PROBES.push(probe) - 1).replace(
        /\d/g,
        (digit) => "٠١٢٣٤٥٦٧٨٩"[Number(digit)],
      );
      const enter = `${PROBE.enter}(${[
        `"${id}"`,
        ...params.map((name) => spelled(name, code[entry])),
      ]})`;
      const lead = code[entry - 1] === "{" ? "" : ";";
      const text = isConcise ? `${enter}.${PROBE.gives}=` : `${lead}using ${PROBE.call}=${enter};`;
      this.#insertions.set(probe, [{ offset: entry, text: probeText(text) }, ...exits]);
    }
  }

  /** The probe that an id in the code stands for. */
  static probeOf(id: string): Probe {
    return PROBES[Number(id.replace(/./g, (digit) => String(digit.charCodeAt(0) - 0x660)))];
  }

  get isProbed(): boolean {
    return this.#applied.size > 0;
  }

  /** The code with every probe in it, for a script that is yet to be loaded. */
  loadProbed(): string {
    this.#applied = new Set(this.probes);
    return this.#textWith(this.#applied);
  }

  /** Puts the probes into the loaded script, or takes them out. Gives those that V8 refused. */
  edit(inspector: Inspector, scriptId: string, isOn: boolean): Probe[] {
    const refused: Probe[] = [];
    const attempt = (probes: Probe[]): void => {
      const wanted = this.#applied.symmetricDifference(new Set(probes));
      const { status } = inspector.post<{ status: string }>("Debugger.setScriptSource", {
        scriptId,
        scriptSource: this.#textWith(wanted),
      });
      if (status === "Ok") [this.#applied, this.#current] = [wanted, undefined];
      // V8 refuses a function that is under way, or an edit that it misreads, and does not say which.
      else if (probes.length > 1 && status.startsWith("Blocked")) {
        attempt(probes.slice(0, probes.length >> 1));
        attempt(probes.slice(probes.length >> 1));
      } else refused.push(...probes);
    };
    let waiting = this.probes.filter((probe) => this.#applied.has(probe) !== isOn);
    for (let round; (round = this.#fewEnough(waiting)).size > 0;) {
      attempt([...round]);
      waiting = waiting.filter((probe) => !round!.has(probe));
    }
    return [...refused, ...waiting];
  }

  /** Where a place in the running code was before the probes went in. */
  unprobed(position: Position): Position & { isInProbedFunction: boolean } {
    const { insertions, lines } = this.#current ??= {
      insertions: this.#sorted(this.#applied),
      lines: new Lines(this.#textWith(this.#applied), V8_LINE_BREAK),
    };
    let offset = lines.offset(position);
    for (const insertion of insertions) {
      if (insertion.offset >= offset) break;
      offset = Math.max(insertion.offset, offset - insertion.text.length);
    }
    const isInProbedFunction = this.probes.some(({ start, end }) =>
      start <= offset && offset < end
    );
    return { ...this.#lines.position(offset), isInProbedFunction };
  }

  /** As many of the probes as one edit can take. */
  #fewEnough(probes: Probe[]): Set<Probe> {
    const lineOf = ({ offset }: Insertion): number => this.#lines.position(offset).line;
    const added = Map.groupBy(this.#sorted(this.probes), lineOf);
    const lengthOf = (line: number): number =>
      added.get(line)!.reduce(
        (sum, { text }) => sum + text.length,
        this.#lines.text(line).length + 2,
      );
    const changed = new Set<number>();
    const runLength = (line: number, step: number): number =>
      changed.has(line) ? lengthOf(line) + runLength(line + step, step) : 0;
    return new Set(probes.filter((probe) => {
      const lines = this.#insertions.get(probe)!.map(lineOf).filter((line) => !changed.has(line));
      for (const line of lines) changed.add(line);
      const fits = lines.every((line) => runLength(line, -1) + runLength(line + 1, 1) < MAX_RUN);
      if (!fits) { for (const line of lines) changed.delete(line); }
      return fits;
    }));
  }

  #sorted(probes: Iterable<Probe>): Insertion[] {
    return [...probes].flatMap((probe) => this.#insertions.get(probe)!).sort((a, b) =>
      a.offset - b.offset
    );
  }

  #textWith(probes: Iterable<Probe>): string {
    let text = "";
    let copied = 0;
    for (const insertion of this.#sorted(probes)) {
      text += this.#code.slice(copied, insertion.offset) + insertion.text;
      copied = insertion.offset;
    }
    return text + this.#code.slice(copied);
  }
}
