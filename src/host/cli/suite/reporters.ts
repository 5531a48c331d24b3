import { DotReporter } from "../../terminal/report/dot.ts";
import type { Reporter } from "../../terminal/report/file_events.ts";
import { PrettyReporter } from "../../terminal/report/pretty.ts";
import { Printer } from "../../terminal/report/printer.ts";
import { isOnGitHub } from "../../terminal/report/workflow_commands.ts";
import type { Host } from "../host.ts";

async function consoleReporter(host: Host): Promise<Reporter> {
  const { reporter = "pretty" } = host.options.flags;
  if (reporter === "pretty") return new PrettyReporter(host);
  if (reporter === "dot") {
    // A session needs the failure that opened it on the screen.
    return new DotReporter(host, { showsFailuresAtOnce: host.readsInput });
  }
  const { machineReporter } = await import("./machine_reports.ts");
  const aside = { reporter: new PrettyReporter(host), showsAll: host.readsInput };
  return machineReporter(reporter, new Printer(), { streams: !host.mayUpdate, aside });
}

/** The reporter for one run. */
export async function createReporter(host: Host): Promise<Reporter> {
  let reporter = await consoleReporter(host);
  if (isOnGitHub()) {
    const { Annotator } = await import("../../terminal/report/annotations.ts");
    reporter = new Annotator(reporter, host.printer);
  }
  if (!host.options.flags.report) return reporter;
  return new (await import("./report_files.ts")).ReportWriter(reporter, host);
}
