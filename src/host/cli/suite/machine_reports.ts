import { dirname, foldersFrom } from "../../../shared/base/paths.ts";
import { secretHider } from "../../../shared/secrets/references.ts";
import { hideInMessage } from "../../../shared/secrets/saved_values.ts";
import type { Reporter } from "../../terminal/report/file_events.ts";
import type { Printer } from "../../terminal/report/printer.ts";
import { type Aside, MachineReporter } from "../../terminal/report/machine.ts";
import { TapFormat } from "../../terminal/report/tap.ts";
import { JUNIT_FORMAT } from "../../terminal/report/junit.ts";
import { JSON_FORMAT } from "../../terminal/report/json.ts";

/** A report for programs to read. With `streams`, TAP prints each file as it ends. */
export function machineReporter(
  name: "tap" | "junit" | "json",
  printer: Printer,
  { streams = false, aside }: { streams?: boolean; aside?: Aside } = {},
): Reporter {
  const format = { tap: new TapFormat({ streams }), junit: JUNIT_FORMAT, json: JSON_FORMAT }[name];
  return withoutSecrets(new MachineReporter(format, printer, aside));
}

/** Keeps the secrets that code prints out of a report. The evaluator hides those in the results. */
export function withoutSecrets(reporter: Reporter): Reporter {
  let hide: ((text: string) => string) | undefined;
  return {
    report(file, event): void {
      if (event.type === "start") hide = undefined;
      if (event.type !== "output") return reporter.report(file, event);
      // `--env` may have loaded the file's variables from any folder above it.
      hide ??= secretHider([".", ...file ? foldersFrom(dirname(file)) : []]);
      reporter.report(file, { ...event, text: hideInMessage(event.text, hide) });
    },
    finish: (totals, outcome) => reporter.finish(totals, outcome),
  };
}
