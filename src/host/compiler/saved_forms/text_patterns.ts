// Finds the parts of a text that change from run to run, and a pattern for each.
import { escapeRegExp } from "../../../shared/base/text.ts";
import { diffArrays } from "./diff_package.ts";

const UUID = String.raw`[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}`;
const TIME = String.raw`\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d[\d:.]*(?:Z|[+-]\d\d:?\d\d)?)?`;
const WORDY_TIME = String.raw`\w{3},? (?:\d\d \w{3}|\w{3} \d\d) \d{4}(?: \d\d:\d\d:\d\d)?`;
/** An id or a time changes as a whole, even where two of them happen to share a part. */
const WORD_BREAK = new RegExp(
  String
    .raw`(${UUID}|${TIME}|${WORDY_TIME}|<secret:[^>]*>|\0\d+\0|[\s"'\`,;&?#=@|()[\]{}<>]|[.:!](?!\S))`,
);
/** The parts at the ends of a word that are names, as in `/orders/`, `ord_`, `.png` or `ms`. */
const NAMED_START = /^(?:[A-Za-z]{2,}[-_:./]+|127\.0\.0\.1:|v\d\/|\/(?=[a-z]{2,}\d?\/))+/;
const NAMED_END = /(?:[-_:./][a-z]{2,}|\/(?:v?\d{1,3})(?=\/|$)|(?<=^[\d.]+)[a-z%]{1,3})+$/;

/** From the narrowest to the widest. Each leaves room for values that the two samples do not show. */
const WILDCARDS: [sample: RegExp, pattern: string][] = [
  [new RegExp(`^${UUID}$`), "[0-9a-f-]{36}"],
  [new RegExp(`^${TIME}$`), "[0-9][0-9:.TZ +-]+"],
  [/^\d+(\.\d+)?$/, "[0-9.]+"],
  [/^[\da-f]{8,}$/, "[0-9a-f]+"],
  [/^[\w+/.-]+$/, String.raw`[\w+/.-]+`],
  [/^\S+$/, String.raw`\S+`],
  [/^.+$/, ".+"],
  [/^.*$/, ".*"],
  [/^/, "[^]*"],
];

/** In a pattern: a group, a reference to one, a wildcard, or else an escaped character. */
const PIECE =
  /(\(\?(?:<\w+>|:)[^()]*\)|\\k<\w+>|(?:\[(?:\\.|[^\]\\])*\](?:[+*]|\{\d+\})?)+|(?:\\[Sdw]|\.)[+*])|\\([\Wn])/g;

/** A part that differs between two texts, and a pattern that fits both. */
export interface Change {
  saved: string;
  actual: string;
  pattern: string;
}

function sharedStart(a: string, b: string): string {
  const [x, y] = [a, b].map((text) => NAMED_START.exec(text)?.[0].split(/(?<=[-_:./])/) ?? []);
  const length = x.findIndex((part, at) => part !== y[at]);
  return x.slice(0, length < 0 ? undefined : length).join("");
}

function sharedEnd(a: string, b: string): string {
  const [x, y] = [a, b].map((text) => text.length < 500 ? NAMED_END.exec(text)?.[0] : "");
  return x === y ? x ?? "" : "";
}

function narrow(before: string, after: string): (string | Change)[] {
  const start = sharedStart(before, after);
  const rests = [before, after].map((text) => text.slice(start.length));
  const end = sharedEnd(rests[0], rests[1]);
  const [saved, actual] = rests.map((rest) => rest.slice(0, rest.length - end.length));
  const [, pattern] = WILDCARDS.find(([sample]) => sample.test(saved) && sample.test(actual))!;
  return [start, { saved, actual, pattern }, end];
}

/** Splits two texts into the parts that they share and the changes between those. */
export function splitChanges(saved: string, actual: string): (string | Change)[] {
  const [before, after] = [saved, actual].map((text) => text.split(WORD_BREAK).filter(Boolean));
  const edits = diffArrays(before, after, { maxEditLength: 1000, timeout: 1000 });
  if (!edits) return narrow(saved, actual);
  const parts: (string | Change)[] = [];
  let gone = "", come = "";
  for (const { value, added, removed } of [...edits, { value: [], added: false, removed: false }]) {
    if (added) come += value.join("");
    else if (removed) gone += value.join("");
    else {
      parts.push(...gone || come ? narrow(gone, come) : [], value.join(""));
      gone = come = "";
    }
  }
  return parts.filter(Boolean);
}

/**
 * Opens a pattern just enough for one more text. What is open in it already stays, with its labels.
 * Returns `undefined` for a pattern that is more than literal text and wildcards.
 */
export function widenPattern(source: string, actual: string): (string | Change)[] | undefined {
  const [, body] = /^\^(.*)\$$/.exec(source) ?? [];
  if (!body || /[$()*+.?[\\\]^{|}]/.test(body.replace(PIECE, ""))) return undefined;
  const pieces: string[] = [];
  // Each wildcard becomes a word that no real text has.
  const saved = body.replace(
    PIECE,
    (_, piece, char) => piece ? `\0${pieces.push(piece) - 1}\0` : char === "n" ? "\n" : char,
  );
  return splitChanges(saved, actual).map((part) => {
    if (typeof part === "string" || !part.saved.includes("\0")) return part;
    const old = part.saved.split("\0").map((text, at) =>
      at % 2 ? pieces[+text] : escapeRegExp(text)
    )
      .join("");
    // A reference fits if its group does, which the caller checks.
    const fits = old.includes("\\k<") || new RegExp(`^${old}$`).test(part.actual);
    const [, added] = WILDCARDS.find(([sample]) => sample.test(part.actual))!;
    return { ...part, pattern: fits ? old : `(?:${old}|${added})` };
  });
}

/** A pattern with the fixed text of `actual`, and the wildcards that still fit, if any do. */
export function updatePattern(source: string, actual: string): string | undefined {
  const pieces = widenPattern(source, actual)?.map((part) => {
    if (typeof part === "string") return escapeRegExp(part);
    const isKept = part.saved.includes("\0") && source.includes(part.pattern);
    return isKept ? part.pattern : escapeRegExp(part.actual);
  }).join("");
  return pieces && pieces !== escapeRegExp(actual) ? `^${pieces}$` : undefined;
}
