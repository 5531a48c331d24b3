import { DotReporter } from "../../terminal/report/dot.ts";
import type { Reporter } from "../../terminal/report/file_events.ts";
import type { Format } from "../../terminal/report/machine.ts";
import { PrettyReporter } from "../../terminal/report/pretty.ts";
import { Printer } from "../../terminal/report/printer.ts";
import { createTheme } from "../../terminal/report/theme.ts";
import { isOnGitHub } from "../../terminal/report/workflow_commands.ts";
import type { Host } from "../host.ts";
import type { ReportFile } from "./report_files.ts";

async function machineFormat(name: "tap" | "junit" | "json", streams: boolean): Promise<Format> {
  if (name === "tap") {
    return new (await import("../../terminal/report/tap.ts")).TapFormat({ streams });
  }
  if (name === "junit") return (await import("../../terminal/report/junit.ts")).JUNIT_FORMAT;
  return (await import("../../terminal/report/json.ts")).JSON_FORMAT;
}

async function consoleReporter(host: Host): Promise<Reporter> {
  const { reporter = "pretty" } = host.options.flags;
  if (reporter === "pretty") return new PrettyReporter(host);
  if (reporter === "dot") {
    // A session needs the failure that opened it on the screen.
    return new DotReporter(host, { showsFailuresAtOnce: host.readsInput });
  }
  const { MachineReporter } = await import("../../terminal/report/machine.ts");
  const aside = { reporter: new PrettyReporter(host), showsAll: host.readsInput };
  const { withoutSecrets } = await import("./secret_filter.ts");
  const format = await machineFormat(reporter, !host.mayUpdate);
  return withoutSecrets(new MachineReporter(format, new Printer(), aside));
}

async function fileReporter(
  { settings }: Host,
  { format, printer }: ReportFile,
): Promise<Reporter> {
  const display = { printer, settings, theme: createTheme(false) };
  if (format === "pretty") return new PrettyReporter(display);
  if (format === "dot") return new DotReporter(display, { showsFailuresAtOnce: false });
  const { MachineReporter } = await import("../../terminal/report/machine.ts");
  return new MachineReporter(await machineFormat(format, false), printer);
}

async function withReportFiles(host: Host, shown: Reporter): Promise<Reporter> {
  const { openReports, ReportWriter } = await import("./report_files.ts");
  const { withoutSecrets } = await import("./secret_filter.ts");
  const reports = openReports(host.options)
    .map(async (file) => ({ file, reporter: withoutSecrets(await fileReporter(host, file)) }));
  return new ReportWriter(shown, await Promise.all(reports));
}

/** The reporter for one run. */
export async function createReporter(host: Host): Promise<Reporter> {
  let reporter = await consoleReporter(host);
  if (isOnGitHub()) {
    reporter = new (await import("../../terminal/report/annotations.ts")).Annotator(
      reporter,
      host.printer,
    );
  }
  return host.options.flags.report ? withReportFiles(host, reporter) : reporter;
}
