// Finds the place of a patch in a file that somebody has edited since the patch was made.
import { lineEnd, lineStart } from "../../../shared/base/lines.ts";
import { TEST_DIRECTIVES } from "../../../shared/code/directive_names.ts";
import { findNodes, skipTrivia } from "../../compiler/syntax/ast.ts";
import { splitStatements } from "../../compiler/syntax/split.ts";

/** A replacement of a span of a text. */
export interface Patch {
  start: number;
  end: number;
  text: string;
}

/** A patch that, if it only inserts, adds whole lines, and clings to the statement on one side. */
export type Change = Patch & { side: "before" | "after" };

interface Statement {
  start: number;
  end: number;
  isTopLevel: boolean;
  /** Its text, less what a formatter changes. */
  key: string;
  /** Its first word. */
  kind: string;
}

/** How many neighbours are compared, to tell statements of one text apart. */
const MAX_CONTEXT = 50;

function statementsOf(text: string): Statement[] {
  return [...splitStatements(text)].flatMap((top) =>
    [top, ...findNodes(top, (node) => node !== top && /(Statement|Declaration)$/.test(node.type))]
      .map((node) => {
        const { start, end } = node;
        const code = text.slice(start, end);
        const key = code.replace(/[\s;,]+/g, "").replaceAll("'", '"');
        return { start, end, isTopLevel: node === top, key, kind: /^[\w$]*/.exec(code)![0] };
      })
  ).sort((a, b) => a.start - b.start);
}

/** The item with the highest score, unless that is shared. */
function soleBest(items: number[], score: (item: number) => number): number | undefined {
  const scores = items.map(score);
  const best = scores.reduce((a, b) => Math.max(a, b), 0);
  const at = scores.indexOf(best);
  return at === scores.lastIndexOf(best) ? items[at] : undefined;
}

/**
 * The index in `now` of the statement at `index` in `old`. Many tests read alike, so each is known
 * by what leads up to it, and in doubt there is no answer.
 */
function counterpart(old: Statement[], now: Statement[], index: number): number | undefined {
  const alike = (all: Statement[], field: "key" | "kind"): number[] =>
    [...all.keys()].filter((at) => all[at][field] === old[index][field]);
  const agreement = (a: number, b: number, step: number): number => {
    let count = 0;
    while (count < MAX_CONTEXT && old[a += step]?.key === now[b += step]?.key) count++;
    return count;
  };
  const score = (a: number, b: number): number =>
    agreement(a, b, -1) * (MAX_CONTEXT + 1) + agreement(a, b, 1);
  const best = soleBest(alike(now, "key"), (at) => score(index, at));
  if (best !== undefined && agreement(index, best, -1) > 0) {
    const owner = soleBest(alike(old, "key"), (at) => score(at, best));
    if (owner !== undefined) return owner === index ? best : undefined;
  }
  // What leads up to it has been edited, or something has been put in between.
  const [before, after] = [alike(old, "kind"), alike(now, "kind")];
  const isNew = (at: number): boolean => !old.some(({ key }) => key === now[at]?.key);
  const leads = [...now.keys()].filter((at) => now[at].key === old[index - 1]?.key);
  let found: number | undefined;
  if (leads.length === 1) {
    found = after.find((at) => at > leads[0]);
    for (let at = leads[0] + 1; at < found!; at++) if (!isNew(at)) found = undefined;
  } else if (before.length === after.length) {
    found = after[before.indexOf(index)];
    const isInPlace = isNew(found - 1) || now[found - 1].key === old[index - 2]?.key;
    if (!isInPlace) found = undefined;
  }
  if (now[found ?? -1]?.key === old[index].key) return found;
  // A test is about what comes before it. Any other statement is itself if it is the only one.
  const isSole = alike(old, "key").length === 1 && alike(now, "key").length === 1;
  return isSole && !TEST_DIRECTIVES.has(old[index].kind) ? best : undefined;
}

/** Carries changes from one text over to an edited one. Both must parse. */
export class PatchMover {
  readonly #old: Statement[];
  readonly #now: Statement[];

  constructor(
    private readonly oldText: string,
    private readonly text: string,
    private readonly eol: string,
  ) {
    this.#old = statementsOf(oldText);
    this.#now = statementsOf(text);
  }

  /** The patch for the edited text, or nothing if its place has itself been changed. */
  move(change: Change): Patch | undefined {
    const patch = change.start === change.end ? this.#insertion(change) : this.#replacement(change);
    return patch && { ...patch, text: patch.text.replace(/\r\n?|\n/g, this.eol) };
  }

  /** Where the statement at or before an offset now has it, if that statement can be found. */
  locate(offset: number): number | undefined {
    const index = this.#old.findLastIndex(({ start }) => start <= offset);
    const found = index < 0 ? undefined : this.#now[counterpart(this.#old, this.#now, index) ?? -1];
    return found && Math.min(found.start + offset - this.#old[index].start, found.end);
  }

  #replacement({ start, end, text }: Patch): Patch | undefined {
    const old = this.#old;
    const replaced = this.oldText.slice(start, end);
    let index = old.findLastIndex((each) => each.start <= start && end <= each.end);
    if (index < 0) index = old.findIndex((each) => each.end > start && each.start < end);
    let at = this.text.indexOf(replaced);
    if (index >= 0) {
      const found = this.#now[counterpart(old, this.#now, index) ?? -1];
      at = found ? found.start + start - old[index].start : -1;
    } else if (at !== this.text.lastIndexOf(replaced)) return undefined;
    if (at < 0 || !this.text.startsWith(replaced, at)) return undefined;
    return { start: at, end: at + replaced.length, text };
  }

  #insertion({ start, text, side }: Change): Patch | undefined {
    const [old, now] = [this.#old, this.#now].map((all) => all.filter((each) => each.isTopLevel));
    // At the start of a line, a line end in front of the text is a blank line, and stays.
    const isAtLineStart = lineStart(this.oldText, start) === start;
    const lines = (isAtLineStart ? text : text.replace(/^(\r\n?|\n)/, ""))
      .replace(/(\r\n?|\n)$/, "");
    const source = this.text;
    const insert = (at: number): Patch => {
      const [isStart, isEnd] = [lineStart(source, at) === at, lineEnd(source, at) === at];
      const text = `${isStart ? "" : "\n"}${lines}${isEnd && !isStart ? "" : "\n"}`;
      return { start: at, end: at, text };
    };
    const next = old.findLastIndex((each) => each.start < start) + 1;
    const find = (index: number): Statement | undefined =>
      old[index] && now[counterpart(old, now, index) ?? -1];
    const [above, below] = [find(next - 1), find(next)];
    if (next === old.length && above && above === now.at(-1)) return insert(source.length);
    if (above && (side === "after" || !below)) {
      // Comments that stood between the statement and the place still do.
      const gap = this.oldText.slice(old[next - 1].end, start).trimEnd();
      const end = above.end + (source.startsWith(gap, above.end) ? gap.length : 0);
      const line = lineEnd(source, end);
      return insert(skipTrivia(source.slice(0, line), end) === line ? line : end);
    }
    if (below) {
      const line = lineStart(source, below.start);
      return insert(source.slice(line, below.start).trim() ? below.start : line);
    }
    // The end of a file is still its end, unless it is another file altogether.
    const keys = new Set(now.map(({ key }) => key));
    const isSameFile = old.length <= 1
      ? now.length >= old.length
      : old.some(({ key }) => keys.has(key));
    return next === old.length && isSameFile ? insert(source.length) : undefined;
  }
}
