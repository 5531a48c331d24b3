import { dirname } from "../../../shared/base/paths.ts";
import { secretHider } from "../../../shared/secrets/references.ts";
import { hideInMessage } from "../../../shared/secrets/saved_values.ts";
import type { Reporter } from "../../terminal/report/file_events.ts";

/** The folders from which `--env` may have loaded a file's variables. */
function foldersAbove(path: string): string[] {
  const folder = dirname(path);
  return folder === path ? [] : [folder, ...foldersAbove(folder)];
}

/** Keeps the secrets that code prints out of a report. The evaluator hides those in the results. */
export function withoutSecrets(reporter: Reporter): Reporter {
  let hide: ((text: string) => string) | undefined;
  return {
    report(file, event): void {
      if (event.type === "start") hide = undefined;
      if (event.type !== "output") return reporter.report(file, event);
      hide ??= secretHider([".", ...file ? foldersAbove(file) : []]);
      reporter.report(file, { ...event, text: hideInMessage(event.text, hide) });
    },
    finish: (totals, outcome) => reporter.finish(totals, outcome),
  };
}
