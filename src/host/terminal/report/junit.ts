import { escapeControls } from "../../../shared/base/text.ts";
import { detailsOf, isFailure, messageOf, type Result, skipReasonOf, titleOf } from "./failures.ts";
import { wasSkipped } from "./file_events.ts";
import { type FileRecord, type Format, reportPath } from "./machine.ts";

/** XML cannot hold most control characters even as references, so they are spelled out. */
function escapeXml(text: string, keep = ""): string {
  const reference = (char: string): string => NAMED[char] ?? `&#${char.charCodeAt(0)};`;
  return escapeControls(text, keep).replace(/[&<>"]|#(?=#\[)|:(?=:)/g, reference);
}

const NAMED: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

type Attributes = Record<string, string | number | undefined>;

function open(name: string, attributes: Attributes): string {
  const given = Object.entries(attributes).filter(([, value]) => value !== undefined);
  return `<${name}${given.map(([key, value]) => ` ${key}="${escapeXml(`${value}`)}"`).join("")}`;
}

function textElement(name: string, text: string, attributes: Attributes = {}): string {
  return `${open(name, attributes)}>${escapeXml(text, "\n\t")}</${name}>`;
}

function tally(files: FileRecord[]): Attributes {
  const results = files.flatMap((file) => file.results);
  const failed = results.filter(isFailure);
  const failures = failed.filter(({ status }) => status === "diff").length;
  const skipped = results.filter(wasSkipped).length;
  const time = files.reduce((sum, { durationMs }) => sum + durationMs, 0) / 1000;
  return { tests: results.length, failures, errors: failed.length - failures, time, skipped };
}

/** GitLab keeps only the first of the tests that share a name, so a repeat gets a number. */
function uniqueNames(results: Result[]): string[] {
  const titles = results.map(titleOf);
  const taken = new Set(titles);
  const lastNumbers = new Map<string, number>();
  return titles.map((title) => {
    let number = (lastNumbers.get(title) ?? 0) + 1;
    while (number > 1 && taken.has(`${title} (${number})`)) number++;
    lastNumbers.set(title, number);
    return number === 1 ? title : `${title} (${number})`;
  });
}

function testCase(result: Result, name: string, file: string): string[] {
  const { status, location } = result;
  const source = location ? reportPath(location.file) : file;
  const attributes = { name, classname: file, file: source, line: location?.line };
  const start = `    ${open("testcase", attributes)}`;
  if (!isFailure(result) && !wasSkipped(result)) return [`${start}/>`];
  const tag = status === "diff" ? "failure" : "error";
  const verdict = wasSkipped(result)
    ? `${open("skipped", { message: skipReasonOf(result) })}/>`
    : textElement(tag, detailsOf(result), { message: messageOf(result), type: status });
  return [`${start}>`, `      ${verdict}`, "    </testcase>"];
}

function testSuite(record: FileRecord): string[] {
  const { file, results, stdout, stderr } = record;
  const names = uniqueNames(results);
  return [
    `  ${open("testsuite", { name: file, ...tally([record]) })}>`,
    ...results.flatMap((result, index) => testCase(result, names[index], file)),
    ...stdout ? [`    ${textElement("system-out", stdout)}`] : [],
    ...stderr ? [`    ${textElement("system-err", stderr)}`] : [],
    "  </testsuite>",
  ];
}

// Without it, the report of a run that was cut short would read as a pass.
const INTERRUPTION: FileRecord = {
  file: "irt",
  results: [{ status: "error", problem: { headline: "The run was interrupted", frames: [] } }],
  stdout: "",
  stderr: "",
  durationMs: 0,
};

/** JUnit XML: a suite for each file, a failure for each diff, and an error for each error. */
export const JUNIT_FORMAT: Format = {
  finish({ files: ran, interrupted }): string {
    const files = interrupted ? [...ran, INTERRUPTION] : ran;
    return [
      '<?xml version="1.0" encoding="UTF-8"?>',
      `${open("testsuites", { name: "irt", ...tally(files) })}>`,
      ...files.flatMap(testSuite),
      "</testsuites>\n",
    ].join("\n");
  },
};
