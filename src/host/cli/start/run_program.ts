import { dirname, resolve, shownPath } from "../../../shared/base/paths.ts";
import { UsageError } from "../../../shared/base/errors.ts";
import { builtInCommands } from "../../commands/registry.ts";
import { Console } from "../../console/console.ts";
import { statOf } from "../../../shared/base/files.ts";
import { expectFreshInterrupt, onInterrupt } from "../../os/interrupts.ts";
import { EXIT } from "../exit_statuses.ts";
import type { Host } from "../host.ts";
import { inputOf } from "../suite/interactive.ts";
import { createReporter } from "../suite/reporters.ts";
import { ProgramHost } from "./program_host.ts";

// How long a program gets to notice an interrupt before it is taken to be in a busy loop.
const BUSY_MS = 1500;

/** Asks what Ctrl-C is to do: shut the program down, open a session, or nothing. */
async function interrupt(host: Host, program: ProgramHost): Promise<void> {
  const { client } = program.runState;
  if (program.isShuttingDown) return client.kill();
  host.printer.assumeLineStart(false);
  const input = host.allowsSessions && Deno.stdin.isTerminal() && !host.options.flags.record
    ? await inputOf(host)
    : undefined;
  if (program.question) return input?.interrupt?.();
  program.question = input?.choose("[s]hutdown, [i]rt or [c]ancel? ", "sic");
  // A second Ctrl-C gives no answer, and shuts down too.
  const answer = await program.question ?? "s";
  program.question = undefined;
  expectFreshInterrupt();
  if (answer !== "s" && answer !== "i") return;
  program.isShuttingDown = answer === "s";
  client.wantsInterrupt = true;
  setTimeout(() => {
    if (!client.wantsInterrupt || client.gone) return;
    if (program.isShuttingDown) client.kill();
    else host.warn("The program is busy. The session opens when it next waits.");
  }, BUSY_MS);
}

/** Carries out `irt --run`, and returns the program's exit status. */
export async function runProgram(host: Host): Promise<number> {
  const path = resolve(host.options.flags.run!);
  if (!statOf(path)?.isFile) throw new UsageError(`There is no program ${shownPath(path)}`);
  if (/\.irt$/i.test(path)) {
    throw new UsageError(`Run a .irt file without --run: irt ${shownPath(path)}`);
  }
  const { record, "interactive-eof": opensSession } = host.options.flags;
  const writeTests = record && await (await import("./pinning.ts")).prepareRecording(host);
  const reporter = await createReporter(host);
  for (;;) {
    const program = new ProgramHost(host, {
      client: await host.evaluators.acquire(host.evaluatorOptions(dirname(path))),
      reporter,
      path: Deno.realPathSync(path),
      createConsole: async (runState) => {
        const commands = builtInCommands(runState.mode);
        return new Console(runState, { input: await inputOf(host), commands });
      },
    });
    const ctrlC = onInterrupt(() => interrupt(host, program));
    const end = await program.run(opensSession).finally(ctrlC[Symbol.dispose]);
    if (end.kind === "gone") host.warn(`The program ${end.reason}`);
    const { leaveRequest } = program.runState;
    if (leaveRequest?.kind !== "run") {
      if (writeTests && !await writeTests()) return EXIT.failed;
      if (writeTests && end.kind === "shutDown") return EXIT.passed;
      if (end.kind === "exit") return end.code;
      return end.kind === "shutDown" ? EXIT.interrupted : EXIT.failed;
    }
    if (leaveRequest.reloadConfig) await host.reloadConfig();
  }
}
