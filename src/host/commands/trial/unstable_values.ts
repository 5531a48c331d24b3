// Where a trial cannot run a file, ids and dates can still be told by their looks.
import type { Step } from "../../run/log.ts";

/** A saved value that will probably be different next time. */
export interface UnstableValue {
  step: Step;
  text: string;
  kind: "an id" | "today's date" | "the present time";
}

const ID =
  /\b(?:[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}|[\da-f]{24}|0[\dA-HJKMNP-TV-Z]{25}|c[a-z\d]{24})\b/;
const DATE = /\b\d{4}-\d\d-\d\d(?:[T ][\d:.]+Z?)?/;
const SECONDS_OR_MILLISECONDS = /\b\d{10}(?:\d{3})?\b/;
const CANDIDATE = new RegExp(
  [ID, DATE, SECONDS_OR_MILLISECONDS].map(({ source }) => source).join("|"),
  "g",
);
const DAY_MS = 86_400_000;

function kindOf(text: string): UnstableValue["kind"] | undefined {
  const now = Date.now();
  if (ID.test(text)) return /\d/.test(text) ? "an id" : undefined;
  if (DATE.test(text)) {
    const today = [Temporal.Now.plainDateISO(), Temporal.Now.plainDateISO("UTC")].map(String);
    return today.includes(text.slice(0, 10)) ? "today's date" : undefined;
  }
  return Math.abs(Number(text.padEnd(13, "0")) - now) < DAY_MS ? "the present time" : undefined;
}

/** Whether a text holds something that looks like an id or the present moment. */
export function looksUnstable(text: string): boolean {
  return text.match(CANDIDATE)?.some(kindOf) ?? false;
}

/** The first such value of each check, unless the user typed it, or has fixed the clock. */
export function findUnstableValues(steps: Step[]): UnstableValue[] {
  const typed = steps.filter(({ kind }) => kind === "code").map(({ text }) => text).join("\n");
  return steps.filter(({ isCheckOnly }) => isCheckOnly).flatMap((step) =>
    (step.text.match(CANDIDATE) ?? []).flatMap((text): UnstableValue[] => {
      const kind = kindOf(text);
      const isFixed = typed.includes(kind === "an id" ? "seed_random(" : "freeze_time(");
      return kind && !isFixed && !typed.includes(text) ? [{ step, text, kind }] : [];
    }).slice(0, 1)
  );
}
