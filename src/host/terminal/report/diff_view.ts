import { commonPrefixLength } from "../../../shared/base/text.ts";
import { type DiffLine, diffWords, type Span } from "../../compiler/saved_forms/diff.ts";
import { escapeInvisible } from "../../compiler/saved_forms/quote.ts";
import type { Theme } from "./theme.ts";

const MARKS = { same: "=", saved: "~", actual: "!" } as const;
const MARGIN = "   ";
/** Equal lines kept on each side of a change. */
const CONTEXT = 3;
/** The most lines shown of one run of saved or actual lines, and of a whole diff. */
const MAX_RUN = 50;
const MAX_LINES = 300;
/** The most characters shown of a line, and how many of them come before its first change. */
const MAX_WIDTH = 240;
const LEAD_IN = 40;

interface Run {
  kind: DiffLine["kind"];
  texts: string[];
}

/** The lines to print for a diff: `=` same, `~` saved, `!` actual. */
export function renderDiff(lines: readonly DiffLine[], theme: Theme): string[] {
  const runs = runsOf(lines);
  const output: string[] = [];
  const note = (text: string): void => void output.push(MARGIN + theme.paint("muted", `… ${text}`));
  const print = (kind: DiffLine["kind"], text: string): void => {
    const line = text ? `${MARKS[kind]}  ${text}` : MARKS[kind];
    output.push(MARGIN + (kind === "same" ? line : theme.paint(kind, line)));
  };
  for (const [index, { kind, texts }] of runs.entries()) {
    if (output.length >= MAX_LINES && kind !== "actual") {
      const rest = runs.slice(index).filter((run) => run.kind !== "same");
      const total = rest.reduce((sum, run) => sum + run.texts.length, 0);
      if (total > 0) note(count(total, "more changed line"));
      break;
    }
    if (kind === "same") {
      const head = index > 0 || runs.length === 1 ? CONTEXT : 0;
      const tail = index < runs.length - 1 ? CONTEXT : 0;
      const folded = texts.length - head - tail;
      const printSame = (text: string): void => print(kind, escapeInvisible(clip(text, 0)));
      if (folded <= CONTEXT) texts.forEach(printSame);
      else {
        texts.slice(0, head).forEach(printSame);
        note(count(folded, "equal line"));
        texts.slice(texts.length - tail).forEach(printSame);
      }
      continue;
    }
    const facing = runs[kind === "saved" ? index + 1 : index - 1];
    const others = facing && facing.kind !== "same" ? facing.texts : [];
    texts.slice(0, MAX_RUN).forEach((text, at) => {
      print(kind, changedLine(text, others[at], kind === "saved", theme));
    });
    if (texts.length > MAX_RUN) note(count(texts.length - MAX_RUN, `more ${kind} line`));
  }
  return output;
}

function runsOf(lines: readonly DiffLine[]): Run[] {
  const runs: Run[] = [];
  for (const { kind, text } of lines) {
    if (runs.at(-1)?.kind !== kind) runs.push({ kind, texts: [] });
    runs.at(-1)!.texts.push(text);
  }
  return runs;
}

function count(amount: number, noun: string): string {
  return `${amount.toLocaleString("en-US")} ${noun}${amount === 1 ? "" : "s"}`;
}

/** Shows a line, with what sets it apart from `other`, the line that it is compared with. */
function changedLine(text: string, other: string | undefined, isSaved: boolean, theme: Theme) {
  if (other === undefined) return markTrailingSpaces(escapeInvisible(clip(text, 0)));
  const shared = commonPrefixLength(text, other);
  const start = Math.max(text.length, other.length) > MAX_WIDTH ? Math.max(0, shared - LEAD_IN) : 0;
  const own = clip(text, start), facing = clip(other, start);
  const spans = isSaved ? diffWords(own, facing)[0] : diffWords(facing, own)[1];
  const isDeceptive = own !== facing && appearance(own) === appearance(facing);
  const show = (span: Span, at: number): string => {
    const spellOut = isDeceptive && span.isChanged;
    let shown = spellOut ? spelledOut(span.text) : escapeInvisible(span.text);
    if (!spellOut && at === spans.length - 1) shown = markTrailingSpaces(shown);
    return span.isChanged ? theme.paint("changed", shown) : shown;
  };
  return spans.map(show).join("");
}

function spelledOut(text: string): string {
  return escapeInvisible(text.replaceAll("\\", "\\\\"), true).replaceAll(" ", "·");
}

function markTrailingSpaces(text: string): string {
  return text.replace(/ +$/, (spaces) => "·".repeat(spaces.length));
}

function clip(text: string, start: number): string {
  // Neither cut may fall inside a surrogate pair.
  const whole = (at: number): number => (text.codePointAt(at - 1) ?? 0) > 0xffff ? at - 1 : at;
  const end = whole(start + MAX_WIDTH);
  return (start > 0 ? "…" : "") + text.slice(whole(start), end) + (end < text.length ? "…" : "");
}

// Cyrillic and Greek letters and typographic marks, each followed by the ASCII that it resembles.
const LOOKALIKES = new Map(
  ("аa еe оo рp сc уy хx іi јj ѕs АA ВB ЕE КK МM НH ОO РP СC ТT ХX οo νv ΑA ΒB ΕE ΖZ ΗH ΙI ΚK ΜM " +
    "ΝN ΟO ΡP ΤT ΥY ΧX ‐- –- −- ‘' ’' “\" ”\"").split(" ").map(([odd, plain]) => [odd, plain]),
);

/** Roughly what a line looks like once printed. */
function appearance(text: string): string {
  return escapeInvisible(text).normalize("NFKC").replace(/\p{Default_Ignorable_Code_Point}/gu, "")
    .replace(/[^ -~]/gu, (char) => LOOKALIKES.get(char) ?? char).replace(/[ ·]+/g, " ").trim();
}
