// `irt --mutate` and `irt --record`.
import { basename, resolve, shownPath } from "../../../shared/base/paths.ts";
import { UsageError } from "../../../shared/base/errors.ts";
import { CallRecording } from "../../commands/pinning/call_recording.ts";
import { Mutation } from "../../commands/pinning/mutation.ts";
import { reportMutation, runWithProgress } from "../../commands/pinning/mutation_report.ts";
import { statOf } from "../../../shared/base/files.ts";
import { TextFile } from "../../os/text_file.ts";
import { FILE_HEADING } from "../../recording/layout.ts";
import { findModules } from "../../run/coverage/module_names.ts";
import { EXIT } from "../exit_statuses.ts";
import type { Host } from "../host.ts";
import { isAtTerminal } from "../../os/standard_input.ts";
import { inputOf } from "../suite/interactive.ts";

/** Carries out `irt --mutate`, and returns the exit status. */
export async function mutate(host: Host, files: string[]): Promise<number> {
  const { flags } = host.options;
  const modules = findModules(flags.mutate!, "--mutate");
  const mutation = new Mutation({
    invocation: host,
    files: files.map((path) => ({ path })),
    isTarget: (path) => modules.includes(path),
    jobs: flags.jobs ?? navigator.hardwareConcurrency,
    signal: host.interrupted,
  });
  for (const path of modules) mutation.add(path, TextFile.read(path).text);
  if (mutation.mutants.length === 0) {
    throw new UsageError([...mutation.warnings, "There is no code to change."].join(" "));
  }
  await mutation.runUnchanged();
  await runWithProgress(mutation, host);
  const isPerfect = reportMutation(mutation, host);
  return host.interrupted.aborted ? EXIT.interrupted : isPerfect ? EXIT.passed : EXIT.failed;
}

/** Readies `irt --record`. Returns what writes the tests at the end, and says if there were any. */
export async function prepareRecording(host: Host): Promise<() => Promise<boolean>> {
  const { record, out } = host.options.flags;
  const [module, other] = findModules([record!], "--record");
  if (other) throw new UsageError(`--record takes one module, and ${record} names several`);
  const path = resolve(out ?? `tests/${basename(module).replace(/\..*/, "")}.irt`);
  if (!/\.irt$/i.test(path)) throw new UsageError(`--out takes a .irt file, and got ${out}`);
  const replace = statOf(path) !== undefined;
  if (replace) {
    const question = `${shownPath(path)} exists. Replace it? [y/N] `;
    const answer = isAtTerminal() && await (await inputOf(host)).choose(question, "yn");
    if (answer !== "y") {
      throw new UsageError(`${shownPath(path)} exists. Give another path to --out.`);
    }
  }
  const recording = host.instrumentation = new CallRecording(module);
  return async (): Promise<boolean> => {
    const place = { invocation: host, path, taken: new Set<string>(), signal: host.interrupted };
    const { blocks, notes } = await recording.takeTests(place);
    const options = host.optionsToSave(path);
    const heading = `${FILE_HEADING}\n${options ? `// irt: ${options}\n` : ""}`;
    if (blocks.length > 0) TextFile.create(path, `${heading}${blocks.join("\n\n")}\n`, { replace });
    host.printer.endLine();
    const outcome = blocks.length > 0 ? `Wrote ${shownPath(path)}` : "No file was written.";
    host.printer.line([...notes, outcome].join("\n"), "stderr");
    return blocks.length > 0;
  };
}
