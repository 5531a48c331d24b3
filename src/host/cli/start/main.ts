import { whyDenoIsUnsupported } from "../../../shared/deno/support.ts";
import { escapeControls } from "../../../shared/base/text.ts";
import { dirname, isWindows, resolve, shownPath } from "../../../shared/base/paths.ts";
import { messageOf, UsageError, UserError } from "../../../shared/base/errors.ts";
import { VERSION } from "../../../shared/base/version.ts";
import { findRcPath } from "../../config/load_config.ts";
import { requireWorkingFolder } from "../../os/file_bytes.ts";
import { statOf } from "../../../shared/base/files.ts";
import { onInterrupt } from "../../os/interrupts.ts";
import { TextFile } from "../../os/text_file.ts";
import { EXIT } from "../exit_statuses.ts";
import { type Flags, hasMachineReport, type Options, parseOptions } from "../options.ts";
import { isAtTerminal } from "../../os/standard_input.ts";
import { findFiles, isGlob, shardOf, withExtension } from "../suite/find_files.ts";
import { Host } from "../host.ts";
import type { RecoveredJournal } from "../../recording/journal.ts";
import { merged } from "../file_options.ts";
import type { Suite } from "../suite/suite.ts";

/** What to print for an option that is a whole job by itself. */
async function oneOffText(flags: Flags): Promise<string | undefined> {
  if (flags.help) return (await import("../help.ts")).helpText({ listsAll: flags.help === "all" });
  if (flags.version) return `irt ${VERSION}`;
  if (flags.completions) {
    return (await import("../completions.ts")).completionScript(flags.completions);
  }
  if (!flags.init) return undefined;
  (await import("../../config/init_config.ts")).initConfig(findRcPath());
  return `Wrote ${shownPath(findRcPath())}`;
}

/** Other tools have subcommands, and irt has none. */
const INSTEAD_OF_SUBCOMMAND = new Map([
  ["test", "To run every .irt file below this folder, type: irt ."],
  ["init", "To start, type irt alone: it needs no set-up. irt --init writes a config file."],
  ["help", "For help, type: irt --help"],
  ["version", "For the version, type: irt --version"],
  ["repl", "To open a session, type irt alone."],
  ["watch", "To rerun tests as files change, type: irt . --watch"],
  ["run", "To run tests, type irt FILE.irt, and for a program, irt --run FILE.ts"],
]);

function refuseSubcommand([first]: string[]): void {
  const advice = INSTEAD_OF_SUBCOMMAND.get(first);
  if (!advice || statOf(withExtension(first))) return;
  throw new UsageError(`There is no file or folder ${first}, and no such command. ${advice}`);
}

/** Claims the lost session of this folder, and adds its options to those that are given now. */
async function recoverSession(options: Options): Promise<RecoveredJournal> {
  if (options.paths.length > 0) {
    throw new UsageError("--recover takes no path: it finds the session's file by itself");
  }
  const recovered = (await import("../../recording/journal.ts")).recoverJournal(Deno.cwd());
  if (!recovered) throw new UsageError("There is no session to recover in this folder");
  const lost: Partial<Options> = recovered.options ?? {};
  Object.assign(options, merged({ flags: {}, args: [], ...lost }, options));
  if (options.permissions.length === 0) options.permissions = lost.permissions ?? [];
  return recovered;
}

async function offerToCreate(host: Host): Promise<void> {
  const { paths, flags } = host.options;
  const path = resolve(withExtension(paths[0]));
  if (paths.length > 1 || statOf(path) || isGlob(paths[0])) return;
  if (!isAtTerminal() || !host.allowsSessions) return;
  const input = await (await import("../suite/interactive.ts")).inputOf(host);
  const answer = await input.choose(`${shownPath(path)} does not exist. Create it? [y/N] `, "yn");
  if (answer !== "y") return;
  TextFile.create(path, "");
  flags["interactive-eof"] = true;
}

/** Returns whether to go on. A file, a program and piped input load the folder's files unasked. */
async function askAboutFolder(host: Host): Promise<boolean> {
  const { paths, flags } = host.options;
  const asks = paths.length === 0 && !flags.run && !flags.debug && Deno.stdin.isTerminal();
  if (!(asks || flags.trust) || host.folderFiles.length === 0) return true;
  const { settleTrust } = await import("../suite/folder_trust.ts");
  return settleTrust(host, async () => (await import("../suite/interactive.ts")).inputOf(host));
}

async function chooseWork(host: Host): Promise<Suite> {
  const { paths, flags } = host.options;
  if (paths.length === 0) return { files: [undefined] };
  refuseSubcommand(paths);
  await offerToCreate(host);
  return { files: shardOf(findFiles(paths), flags.shard) };
}

/** Exits on a signal through `Deno.exit`, which restores the terminal and ends the evaluators. */
function exitOnSignals(): void {
  const signals = isWindows ? { SIGBREAK: 149 } : { SIGHUP: 129, SIGQUIT: 131, SIGTERM: 143 };
  for (const [signal, status] of Object.entries(signals)) {
    Deno.addSignalListener(signal as Deno.Signal, () => Deno.exit(status));
  }
}

async function run(args: string[]): Promise<number> {
  const options = parseOptions(args);
  const text = await oneOffText(options.flags);
  if (text !== undefined) {
    console.log(text);
    return EXIT.passed;
  }
  requireWorkingFolder();
  // The config is code too, and may print.
  if (hasMachineReport(options)) console.log = console.info = console.debug = console.error;
  const recovered = options.flags.recover && await recoverSession(options);
  const host = await Host.create(options);
  exitOnSignals();
  onInterrupt(() => host.interrupted.aborted ? Deno.exit(EXIT.interrupted) : host.interrupt());
  try {
    if (options.flags.export) return (await import("../export/export_files.ts")).exportFiles(host);
    if (!await askAboutFolder(host)) return EXIT.interrupted;
    if (options.flags.debug) return await (await import("./debug.ts")).debug(host);
    if (options.flags.run) return await (await import("./run_program.ts")).runProgram(host);
    const suite = recovered ? { files: [recovered.file], recovered } : await chooseWork(host);
    const files = suite.files as string[];
    if (options.flags.mutate) return await (await import("./pinning.ts")).mutate(host, files);
    if (options.flags.watch) {
      const { Watch } = await import("../suite/watch.ts");
      return await new Watch(host).run(files);
    }
    // The first evaluator starts up on another core while the rest of irt loads.
    host.planFor(files.length);
    if (files.length > 0) {
      host.evaluators.prepare(host.evaluatorOptions(files[0] ? dirname(files[0]) : Deno.cwd()));
    }
    const { runSuite } = await import("../suite/suite.ts");
    const { status } = await runSuite(host, suite);
    return host.interrupted.aborted ? EXIT.interrupted : status;
  } finally {
    host.printer.flush();
  }
}

/** Runs irt on a command line, and returns its exit status. */
export async function main(args: string[]): Promise<number> {
  const obstacle = whyDenoIsUnsupported();
  if (obstacle) {
    console.error(`irt: ${obstacle}`);
    return EXIT.usage;
  }
  try {
    return await run(args);
  } catch (error) {
    const isUsage = error instanceof UsageError;
    const prefix = error instanceof UserError ? "" : "unexpected failure: ";
    const advice = isUsage ? "\nirt --help lists the options." : "";
    console.error(`irt: ${prefix}${escapeControls(messageOf(error), "\n")}${advice}`);
    if (Deno.env.get("IRT_DEBUG")) console.error(error);
    return isUsage ? EXIT.usage : EXIT.failed;
  }
}
