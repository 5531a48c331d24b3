import { dirname, resolve, toFileUrl } from "../../../shared/base/paths.ts";
import { UsageError } from "../../../shared/base/user_error.ts";
import { PROGRAM_FLOW } from "../../commands/program_flow.ts";
import { builtInCommands } from "../../commands/registry.ts";
import { fileText } from "../../terminal/report/problem_view.ts";
import type { Reporter } from "../../terminal/report/file_events.ts";
import { Console } from "../../console/console.ts";
import { EvaluatorGone, RequestFailure } from "../../run/evaluator/evaluator_client.ts";
import { RunState } from "../../run/run_state.ts";
import { statOf } from "../../os/file_bytes.ts";
import { expectFreshInterrupt, onInterrupt } from "../../os/interrupts.ts";
import { EXIT } from "../exit_statuses.ts";
import type { Host } from "../host.ts";
import { inputOf } from "../suite/interactive.ts";
import { createReporter } from "../suite/reporters.ts";

// How long a program gets to notice an interrupt before it is taken to be in a busy loop.
const BUSY_MS = 1500;

/** One run of a program, with the sessions that it or the user opens. */
class ProgramRun {
  readonly #host: Host;
  readonly runState: RunState;
  readonly #path: string;
  #sessions: Console | undefined;
  #asking: Promise<string | undefined> | undefined;
  #isShuttingDown = false;

  constructor(host: Host, path: string, reporter: Reporter) {
    this.#host = host;
    this.#path = path;
    const runState: RunState = this.runState = new RunState(
      host,
      { kind: "program", path },
      host.optionsFor(),
      {
        report: (event) => reporter.report(undefined, event),
        onPause: async (pause): Promise<boolean> => {
          await this.#asking;
          this.#sessions ??= new Console(runState, {
            input: await inputOf(host),
            commands: builtInCommands(PROGRAM_FLOW),
          });
          if (!runState.leaveRequest) await this.#sessions.atPause(pause);
          return runState.leaveRequest !== undefined;
        },
      },
    );
  }

  /** Gives the program's exit status. */
  async run(): Promise<number> {
    const runState = this.runState;
    const path = this.#path;
    using _ctrlC = onInterrupt(() => this.#interrupt());
    runState.attach(await this.#host.acquireEvaluator(this.#host.evaluatorOptions(dirname(path))));
    try {
      await runState.open();
      return await this.#follow(toFileUrl(Deno.realPathSync(path)));
    } catch (error) {
      if (error instanceof RequestFailure) {
        runState.results.addError(runState.sources.problem(error.report));
      } else if (!(error instanceof EvaluatorGone)) throw error;
      else if (this.#isShuttingDown) return EXIT.interrupted;
      else this.#host.warn(`The program ${error.message}`);
      return EXIT.failed;
    } finally {
      await runState.request("close", {}).catch(() => {});
      this.#sessions?.finish();
      await runState.client.quit();
    }
  }

  async #follow(url: string): Promise<number> {
    const runState = this.runState;
    let untilLoaded = this.#host.options.flags["interactive-eof"];
    while (!runState.leaveRequest) {
      const { status, code = 0 } = await runState.request("program", { url, untilLoaded });
      if (status === "ended") return code;
      if (status === "loaded") untilLoaded = undefined;
      if (status === "loaded" || !this.#isShuttingDown) await runState.request("visit", {});
      else if (!await runState.request("shutDown", {})) return EXIT.interrupted;
    }
    return EXIT.passed;
  }

  async #interrupt(): Promise<void> {
    const { client } = this.runState;
    const { printer, allowsSessions } = this.#host;
    if (this.#isShuttingDown) return client.kill();
    printer.assumeLineStart(false);
    const input = allowsSessions && Deno.stdin.isTerminal() ? await inputOf(this.#host) : undefined;
    if (this.#asking) return input?.interrupt?.();
    this.#asking = input?.choose("[s]hutdown, [i]rt or [c]ancel? ", "sic");
    // Ctrl-C again, which gives no answer, shuts down too.
    const answer = await this.#asking ?? "s";
    this.#asking = undefined;
    expectFreshInterrupt();
    if (answer !== "s" && answer !== "i") return;
    this.#isShuttingDown = answer === "s";
    client.wantsInterrupt = true;
    setTimeout(() => {
      if (!client.wantsInterrupt || client.gone) return;
      if (this.#isShuttingDown) client.kill();
      else this.#host.warn("The program is busy. The session opens when it next waits.");
    }, BUSY_MS);
  }
}

/** Carries out `irt --run`, and gives the program's exit status. */
export async function runProgram(host: Host): Promise<number> {
  const path = resolve(host.options.flags.run!);
  if (!statOf(path)?.isFile) throw new UsageError(`There is no program ${fileText(path)}`);
  if (/\.irt$/i.test(path)) {
    throw new UsageError(`Run a .irt file without --run: irt ${fileText(path)}`);
  }
  const reporter = await createReporter(host);
  for (;;) {
    const program = new ProgramRun(host, path, reporter);
    const status = await program.run();
    const { runState } = program;
    if (runState.leaveRequest?.kind !== "run") return status;
    if (runState.leaveRequest.reloadConfig) await host.reloadConfig();
  }
}
