import { basename, dirname, resolve, shownPath } from "../../../shared/base/paths.ts";
import { attempt, UsageError } from "../../../shared/base/errors.ts";
import { OPTIONS } from "../option_table.ts";
import { checkWritable, realTarget, writeAtomically } from "../../os/atomic_write.ts";
import { fileError } from "../../os/file_bytes.ts";
import { statOf } from "../../../shared/base/files.ts";
import {
  addCounts,
  type Counts,
  type FileEvent,
  noCounts,
  type Reporter,
} from "../../terminal/report/file_events.ts";
import { Printer } from "../../terminal/report/printer.ts";
import { type Display, PrettyReporter } from "../../terminal/report/pretty.ts";
import { machineReporter, withoutSecrets } from "./machine_reports.ts";
import { DotReporter } from "../../terminal/report/dot.ts";
import type { Host } from "../host.ts";
import { createTheme } from "../../terminal/report/theme.ts";

const FORMATS = OPTIONS.reporter.choices;
const SOURCE = /\.(irt|[cm]?[jt]s|[jt]sx|vue|svelte|astro)$/i;
const STREAM = /^\/(dev\/(std(in|out|err)$|fd\/)|proc\/)/;
const CONFIG = /^((package(-lock)?|deno|jsr|[jt]sconfig.*)\.jsonc?|deno\.lock|\.env(\..*)?)$/i;

type Request = { format: (typeof FORMATS)[number]; path: string };

/** A file that `--report` asks for. */
interface ReportFile {
  reporter: Reporter;
  save(): void;
}

function parseRequest(request: string): Request {
  const [, name, path] = /^([^=]*)=(.+)$/s.exec(request) ?? [];
  if (!path) {
    throw new UsageError(
      `--report takes FORMAT=PATH, as in junit=out/irt.xml, and got "${request}"`,
    );
  }
  const format = FORMATS.find((each) => each === name);
  if (!format) {
    throw new UsageError(`--report takes the formats ${FORMATS.join(", ")}, and got "${name}"`);
  }
  if (/[\\/]$/.test(path)) throw new UsageError(`--report needs a file, and ${path} is a folder`);
  return { format, path: resolve(path) };
}

/** The file that a path leads to. Throws unless a report may be written there. */
function prepareTarget(path: string, given: string[]): string {
  // Where stdout goes to a file, these lead to it, and the report would replace the console's log.
  if (STREAM.test(path)) throw new Error("it is not an ordinary file; --reporter prints a report");
  const target = realTarget(path);
  const isOwn = (name: string): boolean => SOURCE.test(name) || CONFIG.test(name);
  const info = statOf(target);
  if (info) checkWritable(target, info);
  if (isOwn(basename(path)) || isOwn(basename(target)) || given.includes(target)) {
    throw new Error("a report never takes the place of a test, source or config file");
  }
  const dir = dirname(target);
  Deno.mkdirSync(dir, { recursive: true });
  Deno.removeSync(Deno.makeTempFileSync({ dir, prefix: ".irt-", suffix: ".tmp" }));
  return target;
}

function reporterFor(format: Request["format"], display: Display): Reporter {
  if (format === "pretty") return withoutSecrets(new PrettyReporter(display));
  if (format !== "dot") return machineReporter(format, display.printer);
  return withoutSecrets(new DotReporter(display));
}

function openReport({ format, path }: Request, given: string[], { settings }: Host): ReportFile {
  const write = (text?: string): void => {
    try {
      const target = prepareTarget(path, given);
      if (text !== undefined) writeAtomically(target, text);
    } catch (error) {
      throw new UsageError(fileError("write the report", path, error).message);
    }
  };
  // A path that cannot be written is refused before any test runs.
  write();
  const parts: string[] = [];
  const printer = new Printer();
  printer.intercept = (text): boolean => parts.push(text) > 0;
  const save = (): void => {
    printer.flush();
    write(parts.join(""));
  };
  return { reporter: reporterFor(format, { printer, settings, theme: createTheme(false) }), save };
}

/** The files that `--report` names, with their folders made. Throws if one cannot be written. */
function openReports(host: Host): ReportFile[] {
  const { flags: { report = [] }, paths } = host.options;
  const requests = report.map(parseRequest), targets = requests.map(({ path }) => path);
  const repeated = targets.find((path, index) => targets.indexOf(path) < index);
  if (repeated) throw new UsageError(`--report names ${shownPath(repeated)} twice`);
  const given = paths.filter(statOf).map(realTarget);
  return requests.map((request) => openReport(request, given, host));
}

/** Writes reports to files, beside the console's reporter. */
export class ReportWriter implements Reporter {
  readonly #reports: ReportFile[];
  readonly #totalsSoFar = noCounts();
  // However irt ends, an earlier run's report must not be left to speak for this one.
  readonly #onExit = (): void =>
    void attempt(() => this.#write(this.#totalsSoFar, { interrupted: true }));

  constructor(private readonly console: Reporter, host: Host) {
    this.#reports = openReports(host);
    addEventListener("unload", this.#onExit);
  }

  report(file: string | undefined, event: FileEvent): void {
    if (event.type === "end") addCounts(this.#totalsSoFar, event.counts);
    for (const { reporter } of this.#reports) reporter.report(file, event);
    this.console.report(file, event);
  }

  finish(totals: Counts, outcome: { interrupted: boolean }): void {
    removeEventListener("unload", this.#onExit);
    // The console comes last, since a closed pipe ends irt there.
    try {
      this.#write(totals, outcome);
    } finally {
      this.console.finish(totals, outcome);
    }
  }

  #write(totals: Counts, outcome: { interrupted: boolean }): void {
    const failures: unknown[] = [];
    for (const { reporter, save } of this.#reports) {
      reporter.finish(totals, outcome);
      try {
        save();
      } catch (error) {
        failures.push(error);
      }
    }
    if (failures.length > 0) throw failures[0];
  }
}
