// What the user is told of a file that will not replay.
import { escapeControls } from "../../../shared/base/escape_controls.ts";
import type { Location } from "../../../shared/protocol/events.ts";
import { renderDiff } from "../../terminal/report/diff_view.ts";
import { filesText, lineText, messageLines } from "../../terminal/report/problem_view.ts";
import type { Theme } from "../../terminal/report/theme.ts";
import type { LeftOut } from "../../run/log.ts";
import type { RemedyName } from "../../console/session.ts";
import { type ExplainedFinding, failsEverywhere, remediesFor, type TrialReport } from "./trial.ts";
import type { Cause, Finding } from "./findings.ts";
import type { PathUse } from "./machine_paths.ts";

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
const ADVICE: Record<RemedyName, string> = {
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

/** The entries that the log has left out, one to a line. */
function leftOutLines(entries: LeftOut[]): string[] {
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

function explain(
  finding: ExplainedFinding,
  { editedModules }: TrialReport,
): { reason: string; remedy: string[] } {
  const { causes, difference, step, suspects } = finding;
  if (failsEverywhere(finding)) {
    if (!step) return { reason: ": it fails as the file stands", remedy: [] };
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
  const advice = remediesFor(finding).map((remedy) => ADVICE[remedy]);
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
function findingLines(finding: ExplainedFinding, report: TrialReport, theme: Theme): string[] {
  const { location, test, problem } = finding;
  const { reason, remedy } = explain(finding, report);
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
function pathLines(use: PathUse, { saved }: TrialReport, theme: Theme): string[] {
  const location = { file: saved.path, ...saved.lines.position(use.offset) };
  const what = !use.call
    ? "it names"
    : use.call.name.name === "_throws"
    ? "its error holds"
    : "its value holds";
  const remedy = !use.call
    ? "use a relative path, or import.meta.dirname"
    : saved.stepAt(use.offset)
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

function obstacleLines(
  { obstacle, isHarmless, findings, leftOut }: TrialReport,
  theme: Theme,
): string[] {
  const muted = (text: string): string => theme.paint("muted", text);
  if (!obstacle) return [];
  if (!("reason" in obstacle)) {
    return obstacle.kind === "skipped"
      ? [muted("The trial was skipped.")]
      : [muted("irt could not check it: the steps need the program that is running.")];
  }
  const [, access] = /Requires (\w+ access(?: to "[^"]*"| to \w+)?)/.exec(obstacle.reason) ?? [];
  const reason = access
    ? `the steps need ${access}, which a trial refuses`
    : obstacle.reason.split("\n")[0];
  const what = findings.length > 0 ? "the rest" : "it";
  const next = isHarmless ? " verify runs it with this session's permissions." : "";
  const lines = [muted(`irt could not check ${what}: ${escapeControls(reason)}.${next}`)];
  if (leftOut.length === 0) return lines;
  const heading = theme.paint("warning", "The log has left out, and a test may need:");
  return [...lines, heading, ...leftOutLines(leftOut)];
}

/** What the user is told of a trial, in the order of the file. */
export function reportLines(report: TrialReport, theme: Theme): string[] {
  const { findings, paths, saved } = report;
  const blocks = [
    ...findings.map((each) => ({
      line: each.location?.line ?? 0,
      lines: findingLines(each, report, theme),
    })),
    ...paths.map((use) => ({
      line: saved.lines.position(use.offset).line,
      lines: pathLines(use, report, theme),
    })),
  ];
  const lines = blocks.sort((a, b) => a.line - b.line).flatMap(({ lines }) => lines)
    .concat(obstacleLines(report, theme));
  return lines.length > 0 ? lines : [theme.paint("ok", "It replays.")];
}
