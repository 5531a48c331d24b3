import { DotReporter } from "../report/dot.ts";
import type { Reporter } from "../report/file_events.ts";
import { PrettyReporter } from "../report/pretty.ts";
import { isOnGitHub } from "../report/workflow_commands.ts";
import type { Host } from "../cli/host.ts";

async function chosenReporter(host: Host): Promise<Reporter> {
  const { reporter = "pretty" } = host.options.flags;
  if (reporter === "pretty") return new PrettyReporter(host);
  if (reporter === "dot") {
    // A session needs the failure that opened it on the screen.
    return new DotReporter(host, { showsFailuresAtOnce: host.readsInput });
  }
  const { MachineReporter } = await import("../report/machine.ts");
  const format = reporter === "tap"
    ? new (await import("../report/tap.ts")).TapFormat({ streams: !host.mayUpdate })
    : reporter === "junit"
    ? (await import("../report/junit.ts")).JUNIT_FORMAT
    : (await import("../report/json.ts")).JSON_FORMAT;
  return new MachineReporter(format, new PrettyReporter(host), { showsAll: host.readsInput });
}

/** The reporter for one run. */
export async function createReporter(host: Host): Promise<Reporter> {
  const reporter = await chosenReporter(host);
  if (!isOnGitHub()) return reporter;
  return new (await import("../report/annotations.ts")).Annotator(reporter, host.printer);
}
