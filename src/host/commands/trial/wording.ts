// What the user is told of a file that will not replay.
import { escapeControls } from "../../../shared/base/text.ts";
import type { Location } from "../../../shared/protocol/events.ts";
import { findSecrets } from "../../../shared/secrets/find_secrets.ts";
import { pathText } from "../../compiler/saved_forms/changes.ts";
import { renderDiff } from "../../terminal/report/diff_view.ts";
import { filesText, lineText, messageLines } from "../../terminal/report/problem_view.ts";
import type { Theme } from "../../terminal/report/theme.ts";
import type { LeftOut, Step } from "../../run/log.ts";
import type { RemedyName } from "../../console/session.ts";
import { type ExplainedFinding, failsEverywhere, remediesFor, type TrialReport } from "./trial.ts";
import type { Cause, Finding } from "./findings.ts";
import { canLoosenPath, type PathUse } from "./machine_paths.ts";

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
  loosen: "loosen stops checking what changes",
  freeze: "freeze fixes the clock, the zone and chance, and records the values again",
  wait: "wait records a wait for that timer above the statement",
};
const MAX_NAMED = 5;
const MAX_DIFF_LINES = 8;

function listed(words: string[]): string {
  return new Intl.ListFormat("en-GB").format(words);
}

function title(location: Location | undefined, description?: string): string {
  const name = !description ? "" : ` "${escapeControls(description)}"`;
  return location ? lineText(location) + name : "The file";
}

/** The entries that the log has left out, one to a line. */
function leftOutLines(entries: LeftOut[]): string[] {
  return entries.slice(-MAX_NAMED).map(({ text, reason }) =>
    `  ${escapeControls(text.trim().split("\n")[0].slice(0, 100))}  (${reason})`
  );
}

function subject({ parts, difference }: Finding): string {
  if (!difference) return "its outcome changes";
  if (difference.isThrows) return "its error changes";
  const names = parts.map((part) => escapeControls(pathText(part)) || "its value");
  const shown = names.length > MAX_NAMED ? [...names.slice(0, MAX_NAMED), "more"] : names;
  return `${listed(shown)} ${names.length > 1 ? "change" : "changes"}`;
}

/** What follows the place of a finding, and then the lines of advice. */
type Explanation = [verdict: string, ...advice: string[]];

function willNotReplay(finding: Finding, reason: string, ...advice: string[]): Explanation {
  const what = finding.difference ? subject(finding) : "it throws";
  return [`will not replay: ${what}, ${reason}`, ...advice];
}

/** Explains a value that differs under all conditions. It never advises taking an unexplained one. */
function explainSteady(finding: ExplainedFinding, report: TrialReport): Explanation {
  const { step, suspects, timer, problem } = finding;
  const { editedModules, lacks } = report;
  const because = willNotReplay.bind(undefined, finding);
  if (step?.isFailing) {
    return [
      "fails now, as it did at the prompt",
      "It is saved, and passes once the code is right.",
    ];
  }
  if (problem?.isLate) {
    return [
      "will not replay: a timer throws, or a promise is rejected and nothing handles it",
      "Remedy: await the promise and test its error with te, or catch it.",
    ];
  }
  if (finding.needsSession && lacks.folder) {
    return because(
      `since it needs the working folder ${escapeControls(lacks.folder)}`,
      "Remedy: build its paths from import.meta.dirname, or always run it from there.",
    );
  }
  if (finding.needsSession) {
    return because(
      "since the session's options are not those in the file's // irt: line",
      "Remedy: change that line, or save the steps in a file of their own.",
    );
  }
  if (!step) return ["will not replay: it fails as the file stands"];
  if (timer) {
    const when = timer.repeats ? "has fired less often" : "has not fired yet";
    const remedy = finding.waitsBefore
      ? ADVICE.wait
      : "record it with fake_timers and advance_time";
    return because(
      `and the ${timer.ms} ms timer that ${lineText(timer.location)} starts ${when} there`,
      `Remedy: ${remedy}.`,
    );
  }
  const leftOut = ["The log has left out:", ...leftOutLines(suspects)];
  if (editedModules.length > 0) {
    const orElse = suspects.length > 0 ? " or a step is missing from the log" : "";
    return because(
      `since the code in ${filesText(editedModules, MAX_NAMED)} has changed${orElse}`,
      ...suspects.length > 0 ? leftOut : [],
      "Remedy: if the new value is the right one, type replay and then accept.",
    );
  }
  if (suspects.length > 0) {
    return because(
      "probably since a step is missing from the log",
      ...leftOut,
      "Remedy: add that effect to the file.",
    );
  }
  if (/no recording (of|matches) /i.test(problem?.headline ?? "")) {
    return because(
      "since a request is not recorded",
      "Remedy: run the file once with --record-http.",
    );
  }
  return because(
    "and irt does not know why",
    "The test is saved as you recorded it. Work in the background, or something outside the file, may have changed the value.",
  );
}

function explain(finding: ExplainedFinding, report: TrialReport): Explanation {
  const { causes, difference } = finding;
  if (failsEverywhere(finding)) return explainSteady(finding, report);
  const remedies = remediesFor(finding);
  if (!causes) {
    const hint = report.isHarmless ? "" : " What an earlier run left behind is a likely cause.";
    const advice = remedies.length > 0
      ? `These look like ids or dates. Remedy: ${ADVICE.loosen}.`
      : `The test is saved as you recorded it.${hint}`;
    return willNotReplay(finding, "and irt does not know why", advice);
  }
  const why = `${causes}` === "clock"
    ? "since it reads the clock"
    : listed(causes.map((cause) => CAUSES[cause]));
  const advice = remedies.map((remedy) => ADVICE[remedy]);
  if (causes.includes("language")) advice.unshift('name a locale in the code, such as "en-US"');
  const otherwise = difference?.isThrows
    ? "give _throws a RegExp or a class"
    : "put freeze_time and seed_random above it, or test a part that does not change";
  const where = causes.length === 1 ? ELSEWHERE[causes[0]] ?? "" : "";
  return [
    `will not replay${where}: ${subject(finding)} ${why}`,
    `Remedy: ${advice.join("; or ") || otherwise}.`,
  ];
}

/** The lines that show a finding. */
function findingLines(finding: ExplainedFinding, report: TrialReport, theme: Theme): string[] {
  const { location, test, problem } = finding;
  const [verdict, ...advice] = explain(finding, report);
  const evidence = test?.diff
    ? renderDiff(test.diff.filter(({ kind }) => kind !== "same"), theme)
    : messageLines(problem?.headline ?? "").map((line) => `   ${line}`);
  return [
    theme.paint("warning", `${title(location, test?.description)} ${verdict}.`),
    ...evidence.slice(0, MAX_DIFF_LINES),
    ...evidence.length > MAX_DIFF_LINES ? [theme.paint("muted", "   …")] : [],
    ...advice.map((line) => `  ${line}`),
  ];
}

/** The lines that show a path of this machine. */
function pathLines(use: PathUse, { saved }: TrialReport, theme: Theme): string[] {
  const location = { file: saved.path, ...saved.lines.position(use.offset) };
  const held = use.call?.name.name === "_throws" ? "its error holds" : "its value holds";
  const loosening = canLoosenPath(saved, use)
    ? "loosen allows any folder there"
    : "put a pattern in its place, or test a relative path";
  const [what, remedy] = use.call
    ? [held, loosening]
    : ["it names", "use a relative path, or import.meta.dirname"];
  const fault = `${what} a path of this machine, ${escapeControls(use.folder)}`;
  const place = title(location, use.description);
  const verdict = `${place} will not replay in another folder: ${fault}.`;
  return [theme.paint("warning", verdict), `  Remedy: ${remedy}.`];
}

function obstacleLines(
  { obstacle, isHarmless, findings, leftOut }: TrialReport,
  theme: Theme,
): string[] {
  const muted = (text: string): string => theme.paint("muted", text);
  if (!obstacle) return [];
  if (obstacle.kind === "skipped") return [muted("The trial was skipped.")];
  if (!("reason" in obstacle)) {
    return [muted("irt could not check it: the steps need the program that is running.")];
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
  return [...lines, heading, ...leftOutLines(leftOut).map((line) => `  ${line}`)];
}

/** What can be said of the tests that the trial could not run. */
function uncheckedLines({ unstable, failing, saved }: TrialReport, theme: Theme): string[] {
  const place = (step: Step): string => title(saved.locate(step));
  const lines = [
    ...failing.map((step) => `${place(step)} fails now, as it did at the prompt.`),
    ...unstable.slice(0, MAX_NAMED).map(({ step, text, kind }) =>
      `${place(step)} may not replay: ${text} looks like ${kind}.`
    ),
  ].map((line) => theme.paint("warning", line));
  // Today's date is the same when `verify` runs, which leaves `loosen` nothing to go by.
  const canLoosen = unstable.some(({ kind }) => kind !== "today's date");
  const remedy = `  Remedy: ${
    canLoosen ? "verify and then loosen, or " : ""
  }write a placeholder such as _any(String).`;
  return unstable.length > 0 ? [...lines, remedy] : lines;
}

/** Warns of the secrets that stand in the file, which can only have been typed. */
function secretLines({ saved }: TrialReport, theme: Theme): string[] {
  const secrets = findSecrets().filter(([, value]) => saved.text.includes(value));
  return secrets.map(([name, value]) => {
    const place = lineText({
      file: saved.path,
      ...saved.lines.position(saved.text.indexOf(value)),
    });
    return theme.paint("warning", `${place} holds the secret ${name}. Read it from process.env.`);
  });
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
    .concat(obstacleLines(report, theme), uncheckedLines(report, theme));
  if (lines.length === 0) lines.push(theme.paint("ok", "It replays."));
  return [...lines, ...secretLines(report, theme)];
}
