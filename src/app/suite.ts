import { addCounts, type Counts, noCounts, type Reporter } from "../report/file_events.ts";
import { type FileOutcome, FileRun } from "../session/file_run.ts";
import type { RecoveredJournal } from "../system/journal.ts";
import type { Host } from "./host.ts";

/** What to run. A scratch session is one file with no path. */
export interface Suite {
  files: (string | undefined)[];
  reporter: Reporter;
  recovered?: RecoveredJournal;
}

/** Runs a file, and whatever `rerun` and `run` put in its place. Only the last run counts. */
async function runWithSequels(
  host: Host,
  path: string | undefined,
  { reporter, recovered }: Suite,
): Promise<FileOutcome> {
  let sessionAtEnd = !path || recovered !== undefined;
  for (;;) {
    const outcome = await new FileRun(host, {
      path,
      sessionAtEnd: sessionAtEnd || Boolean(host.options.flags["interactive-eof"]),
      report: (event) => reporter.report(path, event),
      loadSessions: async (workspace) =>
        (await import("./interactive.ts")).createSessions(host, workspace, recovered),
    }).run();
    const { sequel } = outcome;
    if (sequel?.kind !== "run" || host.interrupted.aborted) return outcome;
    if (sequel.reloadConfig) await host.reloadConfig();
    path = sequel.path;
    sessionAtEnd = sequel.sessionAtEnd || (sessionAtEnd && !recovered);
    recovered = undefined;
  }
}

/** Runs each file in turn, and reports the totals. */
export async function runSuite(host: Host, suite: Suite): Promise<Counts> {
  const totals = noCounts();
  for (const path of suite.files) {
    const { counts, sequel } = await runWithSequels(host, path, suite);
    addCounts(totals, counts);
    const hasFailed = totals.diffs + totals.errors > 0;
    if (sequel || host.interrupted.aborted || (host.bail && hasFailed)) break;
  }
  suite.reporter.finish(totals, { interrupted: host.interrupted.aborted });
  return totals;
}
