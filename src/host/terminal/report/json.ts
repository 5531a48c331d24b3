import { type Result, titleOf } from "./failures.ts";
import type { Problem } from "./file_events.ts";
import { type FileRecord, type Format, reportPlace, safeJson } from "./machine.ts";

function errorJson({ headline, frames, detail }: Problem): object {
  const stack = frames.map((frame) => ({ name: frame.name, ...reportPlace(frame) }));
  return { message: headline, stack, detail };
}

function testJson(test: Result): object {
  return {
    number: test.number,
    status: test.isUpdated ? "updated" : test.status,
    reason: test.reason,
    description: test.description,
    name: titleOf(test),
    statement: test.statement,
    turn: test.turn,
    location: reportPlace(test.location),
    changes: test.changes?.map((each) => ({ ...each, location: reportPlace(each.location) })),
    diff: test.diff?.map(({ kind, text }) => ({ kind, text })),
    error: test.problem && errorJson(test.problem),
    notUpdated: test.leftBecause,
  };
}

function fileJson({ file, durationMs, results, stdout, stderr }: FileRecord): object {
  const tests = results.filter(({ number }) => number !== undefined).map(testJson);
  const errors = results.filter(({ number }) => number === undefined)
    .map(({ problem }) => errorJson(problem!));
  return { file, durationMs, tests, errors, stdout, stderr };
}

/** One JSON document for the whole run. */
export const JSON_FORMAT: Format = {
  finish({ files, totals, interrupted }): string {
    const passed = !interrupted && totals.diffs + totals.errors === 0;
    const report = { version: 1, passed, interrupted, totals, files: files.map(fileJson) };
    return `${safeJson(report, 2)}\n`;
  },
};
