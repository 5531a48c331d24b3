// The debugger's messages. Control characters in them are escaped.
import { escapeControls } from "../../../shared/base/text.ts";
import { lineText } from "../../terminal/report/problem_view.ts";
import type { Theme } from "../../terminal/report/theme.ts";
import { paintCode } from "../output.ts";
import type { Point } from "./points.ts";
import type { Script } from "./script.ts";
import type { Place } from "./stack.ts";
import type { Cause } from "./stop.ts";

const MAX_LINE = 300;
const POINT_NAMES = { line: "Breakpoint", function: "Breakpoint", watch: "Watch", catch: "Catch" };

/** `total (cart.ts:21)` */
export function placeText(place: Pick<Place, "name" | "file" | "line" | "column">): string {
  return place.name ? `${escapeControls(place.name)} (${lineText(place)})` : lineText(place);
}

/** `Breakpoint 2` */
export function pointName({ kind, id }: Point): string {
  return `${POINT_NAMES[kind]} ${id}`;
}

/** Why the code has stopped. */
export function causeText(cause: Cause): string {
  if (cause.kind !== "point") {
    return {
      start: "Before the first line",
      debugger: "A debugger statement",
      irt: "After a call of irt",
      interrupt: "Interrupted",
    }[cause.kind];
  }
  const { point, failure, before, after, thrown } = cause;
  const detail = failure ? `its condition threw ${failure}` : thrown ??
    (after === undefined ? point.text : `${point.text} changed from ${before} to ${after}`);
  return escapeControls(`${pointName(point)}: ${detail}`);
}

function painted(line: string, theme: Theme): string {
  const text = escapeControls(line.length > MAX_LINE ? `${line.slice(0, MAX_LINE)}…` : line, "\t");
  if (!theme.enabled) return text;
  if (/^\s*\*/.test(text)) return theme.paint("comment", text);
  return paintCode(text, theme);
}

/** Which lines to list. */
export interface Listing {
  script: Script;
  from: number;
  to: number;
  current?: number;
}

/** Numbered lines of source, with `=>` at the current one. */
export function listingText({ script, from, to, current }: Listing, theme: Theme): string {
  const last = Math.min(to, script.lastLine);
  const rows: string[] = [];
  for (let line = Math.max(1, from); line <= last; line++) {
    const number = String(line).padStart(Math.max(2, String(last).length));
    const margin = line === current
      ? theme.paint("heading", `=> ${number}`)
      : theme.paint("muted", `   ${number}`);
    rows.push(`${margin}  ${painted(script.lines.text(line), theme)}`.trimEnd());
  }
  return rows.join("\n");
}
