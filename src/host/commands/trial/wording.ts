// What the user is told of a file that will not replay.
import { escapeControls } from "../../../shared/base/escape_controls.ts";
import type { Location } from "../../../shared/protocol/events.ts";
import { renderDiff } from "../../terminal/report/diff_view.ts";
import { filesText, lineText, messageLines } from "../../terminal/report/problem_view.ts";
import type { Theme } from "../../terminal/report/theme.ts";
import type { LeftOut } from "../../run/log.ts";
import type { Cause, Finding } from "./findings.ts";
import type { PathUse } from "./machine_paths.ts";

/** A way to mend tests that irt can carry out. */
export type Cure = "loosen" | "freeze";

/** What the log knows of a finding. */
export interface Background {
  /** Whether it was recorded in this session. */
  isRecorded: boolean;
  /** What ran before it, and is not in the log. */
  suspects: LeftOut[];
  /** The modules that were edited during the session. */
  editedModules: string[];
}

const CAUSES: Record<Cause, string> = {
  chance: "by chance",
  noise: "by chance",
  clock: "with the clock",
  zone: "with the time zone",
  language: "with the language",
};
const ELSEWHERE: Partial<Record<Cause, string>> = {
  zone: " in another zone",
  language: " in another language",
};
const ADVICE: Record<Cure, string> = {
  loosen: "loosen allows any value there",
  freeze: "freeze fixes the clock, the zone and chance, and records the values again",
};
const MAX_NAMED = 5;
const MAX_DIFF_LINES = 8;

function listed(words: string[]): string {
  return new Intl.ListFormat("en-GB").format(words);
}

function title(location: Location | undefined, description: string | undefined): string {
  const name = description === undefined ? "" : ` "${escapeControls(description)}"`;
  return location ? lineText(location) + name : "The file";
}

function isMissingStep(
  { causes, isSteady }: Finding,
  { suspects, isRecorded }: Background,
): boolean {
  return causes?.length === 0 || (isSteady && (suspects.length > 0 || !isRecorded));
}

/** The ways in which irt can mend a finding, the better first. */
export function curesFor(finding: Finding, background: Background): Cure[] {
  const { causes, difference } = finding;
  if (!background.isRecorded || isMissingStep(finding, background)) return [];
  const loosens = difference && !difference.objection &&
    (!difference.isThrows || difference.expected === difference.actual);
  const freezes = difference && causes?.every((cause) => cause !== "noise" && cause !== "language");
  const cures: Cure[] = [
    ...loosens ? ["loosen" as const] : [],
    ...freezes ? ["freeze" as const] : [],
  ];
  return causes?.includes("chance") ? cures : cures.reverse();
}

/** The entries that the log has left out, one to a line. */
export function leftOutLines(entries: LeftOut[]): string[] {
  return entries.slice(-MAX_NAMED).map(({ text, reason }) =>
    `    ${escapeControls(text.trim().split("\n")[0].slice(0, 100))}  (${reason})`
  );
}

function subject({ parts, difference }: Finding): string {
  if (!difference) return "its outcome changes";
  if (difference.isThrows) return "its error changes";
  const names = parts.map((part) =>
    escapeControls(part.replace(/^\./, "").replace(/^\[/, "_[")) || "its value"
  );
  const shown = names.length > MAX_NAMED ? [...names.slice(0, MAX_NAMED), "more"] : names;
  return `${listed(shown)} ${names.length > 1 ? "change" : "changes"}`;
}

function explain(finding: Finding, background: Background): { reason: string; remedy: string[] } {
  const { causes, difference } = finding;
  const { isRecorded, suspects, editedModules } = background;
  if (isMissingStep(finding, background)) {
    if (!isRecorded) return { reason: ": it fails as the file stands", remedy: [] };
    const reasons = [
      ...editedModules.length > 0
        ? [`the code in ${filesText(editedModules, MAX_NAMED)} has changed`]
        : [],
      ...editedModules.length === 0 || suspects.length > 0
        ? ["a step is missing from the log"]
        : [],
    ];
    return {
      reason: `: ${difference ? subject(finding) : "it throws"}, since ${reasons.join(" or ")}`,
      remedy: suspects.length === 0
        ? [
          "  Remedy: replay shows what the log alone makes, and accept keeps that.",
        ]
        : [
          "  The log has left out:",
          ...leftOutLines(suspects),
          "  Remedy: add that effect to the file; or type replay and then accept.",
        ],
    };
  }
  const why = `${causes}` === "clock"
    ? "since it reads the clock"
    : causes
    ? listed(causes.map((cause) => CAUSES[cause]))
    : "by chance, or with the clock, the zone, the language or what is outside the file";
  const advice = curesFor(finding, background).map((cure) => ADVICE[cure]);
  if (causes?.includes("language")) advice.unshift('name a locale in the code, such as "en-US"');
  if (advice.length === 0) {
    advice.push(
      difference?.isThrows
        ? "give _throws a RegExp or a class"
        : "put freeze_time and seed_random above it, or loosen it when it fails",
    );
  }
  return {
    reason: `${causes?.length === 1 ? ELSEWHERE[causes[0]] ?? "" : ""}: ${subject(finding)} ${why}`,
    remedy: [`  Remedy: ${advice.join("; or ")}.`],
  };
}

/** The lines that show a finding. */
export function findingLines(finding: Finding, background: Background, theme: Theme): string[] {
  const { location, test, problem } = finding;
  const { reason, remedy } = explain(finding, background);
  const evidence = test?.diff
    ? renderDiff(test.diff.filter(({ kind }) => kind !== "same"), theme)
    : messageLines(problem?.headline ?? "").map((line) => `   ${line}`);
  return [
    theme.paint("warning", `${title(location, test?.description)} will not replay${reason}.`),
    ...evidence.slice(0, MAX_DIFF_LINES),
    ...evidence.length > MAX_DIFF_LINES ? [theme.paint("muted", "   …")] : [],
    ...remedy,
  ];
}

/** The lines that show a path of this machine. */
export function pathLines(
  use: PathUse,
  location: Location,
  isRecorded: boolean,
  theme: Theme,
): string[] {
  const what = !use.call
    ? "it names"
    : use.call.name.name === "_throws"
    ? "its error holds"
    : "its value holds";
  const remedy = !use.call
    ? "use a relative path, or import.meta.dirname"
    : isRecorded
    ? "loosen allows any folder there"
    : "put a pattern in its place";
  return [
    theme.paint(
      "warning",
      `${
        title(location, use.description)
      } will not replay in another folder: ${what} a path of this machine, ${
        escapeControls(use.folder)
      }.`,
    ),
    `  Remedy: ${remedy}.`,
  ];
}
