// Requests match by method, URL and parsed body. Headers do not count.
import { orUndefined } from "../../../shared/base/errors.ts";
import { commonPrefixLength } from "../../../shared/base/text.ts";
import { ANY_VALUE, type HttpRequest } from "../../../shared/protocol/http.ts";

const FORM = /^[\w.%+[\]-]+=\S*$/;
const WILDCARD = new RegExp(`<secret:[^>]+>|${ANY_VALUE}`);
const MAX_SHOWN = 300;
const { rawJSON } = JSON as unknown as { rawJSON(text: string): unknown };

function byName(a: string[], b: string[]): number {
  return Number(a[0] > b[0]) - Number(a[0] < b[0]);
}

/** The fields of a query or a form, sorted by name. Those of one name keep their order. */
function sortedFields(query: string): string {
  return query.replaceAll("+", "%20").split("&").map((field) => field.split("=")).sort(byName)
    .map((parts) => parts.join("=")).join("&");
}

function sortedJson(text: string): string {
  return JSON.stringify(JSON.parse(text, (_key, value, context?: { source?: string }) => {
    // Parsing would round two long ids to one number.
    if (typeof value === "number" && Math.abs(value) > Number.MAX_SAFE_INTEGER) {
      return rawJSON(context!.source!);
    }
    const isObject = typeof value === "object" && value !== null && !Array.isArray(value);
    return isObject ? Object.fromEntries(Object.entries<string>(value).sort(byName)) : value;
  }));
}

/** A request as one text, which is the same for two that match. */
export function requestKey({ method, url, text, base64 }: HttpRequest): string {
  const body = text === undefined
    ? base64 && `(bytes) ${base64}`
    : orUndefined(() => sortedJson(text)) ?? (FORM.test(text) ? sortedFields(text) : text);
  return `${method} ${url.replace(/(?<=\?).*/s, sortedFields)}${body ? `\n${body}` : ""}`;
}

/** Whether a request matches a recorded one. Any value matches the code's own secret, which CI may not have. */
export function keysMatch(recorded: string, key: string): boolean {
  const parts = recorded.split(WILDCARD);
  if (parts.length === 1) return recorded === key;
  return new RegExp(`^${parts.map(RegExp.escape).join('[^&"\\n]*')}$`).test(key);
}

/** Shows a request beside the recording that is most like it, around where they first differ. */
export function comparisonText(key: string, recorded: string[]): string {
  const wordsOf = (text: string): Set<string> => new Set(text.match(/\w+/g));
  const words = wordsOf(key);
  const likeness = (other: string): number =>
    wordsOf(other).intersection(words).size / wordsOf(other).union(words).size;
  const nearest = recorded.reduce((a, b) => likeness(b) > likeness(a) ? b : a);
  const from = Math.max(0, commonPrefixLength(key, nearest) - MAX_SHOWN / 2);
  const shown = (text: string): string =>
    `${from > 0 ? "…" : ""}${text.slice(from, from + MAX_SHOWN).replace(/\s+/g, " ")}`;
  return `Nearest: ${shown(nearest)}\nSent:    ${shown(key)}`;
}
