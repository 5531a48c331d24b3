import { dirname, resolve, shownPath } from "../../../shared/base/paths.ts";
import { UsageError } from "../../../shared/base/errors.ts";
import { attach, withInspector } from "../../commands/debugger/attach.ts";
import { debuggerCommands } from "../../commands/registry.ts";
import { Console } from "../../console/console.ts";
import { DEBUG_COMMANDS } from "../../commands/debugger/commands.ts";
import { Disconnected } from "../../commands/debugger/connection.ts";
import { type Debugged, Debugger } from "../../commands/debugger/debugger.ts";
import { Stepper } from "../../commands/debugger/stepper.ts";
import { type EvaluatorClient, EvaluatorGone } from "../../run/evaluator/evaluator_client.ts";
import type { Input } from "../../console/input/input.ts";
import type { RunState } from "../../run/run_state.ts";
import { statOf } from "../../../shared/base/files.ts";
import { onInterrupt } from "../../os/interrupts.ts";
import { EXIT } from "../exit_statuses.ts";
import type { Host } from "../host.ts";
import { inputOf } from "../suite/interactive.ts";
import { createReporter } from "../suite/reporters.ts";
import { runSuite } from "../suite/suite.ts";
import { ProgramHost } from "./program_host.ts";

// How long the program gets to reach code of the user's after Ctrl-C, before irt says why not.
const IDLE_MS = 500;

/** Attaches the debugger to a program or a `.irt` file, and gives it the prompt. */
class DebugSession {
  #wasLeft = false;
  /** What an exit that was typed at the prompt has asked for. */
  #typedStatus: number = EXIT.passed;

  constructor(
    private readonly host: Host,
    private readonly path: string,
    private readonly client: EvaluatorClient,
  ) {}

  /** Returns the exit status. */
  async run(isFile: boolean): Promise<number> {
    const client = this.client;
    // The run makes its own state, which then listens to the evaluator.
    const runState = (): RunState => client.listener as RunState;
    const target = await attach(client, isFile, () => runState().sources);
    const stepper = new Stepper(target);
    const interrupt = (): void => this.#interrupt(stepper);
    const input = await inputOf(this.host);
    using _ctrlC = onInterrupt(interrupt);
    const running = (isFile ? this.#runFile() : this.#runProgram()).finally(() =>
      target.connection.close()
    );
    const debugged = { target, stepper, interrupt, entry: this.path };
    const [status] = await Promise.all([running, this.#prompt(debugged, runState, input)]);
    return status;
  }

  async #prompt(debugged: Debugged, runState: () => RunState, input: Input): Promise<void> {
    try {
      const stop = await debugged.stepper.start(this.path);
      const commands = debuggerCommands(DEBUG_COMMANDS);
      const sessions = new Console(runState(), { input, commands, sharesTerminal: false });
      const debug = new Debugger(sessions, debugged);
      await sessions.atStop(debug, async () => {
        await debug.start(stop);
        if (input.isTerminal) debug.print("Type help for the commands, q to leave.", "muted");
      });
      this.#leave();
    } catch (error) {
      if (!(error instanceof EvaluatorGone)) throw error;
      if (error instanceof Disconnected || this.client.gone) return;
      this.#typedStatus = error.ending.code ?? EXIT.failed;
      this.#leave();
    } finally {
      this.client.detour = undefined;
    }
  }

  #leave(): void {
    this.#wasLeft = true;
    this.host.interrupt();
    this.client.kill();
  }

  async #runFile(): Promise<number> {
    this.host.evaluators.keep(this.client);
    const { status } = await runSuite(this.host, { files: [this.path] });
    // The tests that did not run have not passed.
    return this.#wasLeft ? EXIT.interrupted : status;
  }

  async #runProgram(): Promise<number> {
    const host = this.host;
    const reporter = await createReporter(host);
    const program = new ProgramHost(host, { client: this.client, reporter, path: this.path });
    const end = await program.run();
    const say = (text: string, status: number): number => {
      host.print(text, status === 0 ? "muted" : "error");
      return status;
    };
    if (end.kind === "exit") return say(`The program ended with status ${end.code}.`, end.code);
    if (this.#wasLeft) return say("The program was stopped before its end.", this.#typedStatus);
    const reason = end.kind === "gone" ? end.reason : "ended with an uncaught error";
    return say(`The program ${reason}.`, EXIT.failed);
  }

  #interrupt(stepper: Stepper): void {
    // The terminal has echoed ^C.
    this.host.printer.assumeLineStart(false);
    if (stepper.interrupt()) return this.#leave();
    setTimeout(() => {
      if (this.client.gone || !stepper.isInterrupted) return;
      const state = "The program is waiting, and stops when its own code next runs.";
      this.host.print(`${state} Ctrl-C again ends the program.`, "warning");
    }, IDLE_MS);
  }
}

/** Carries out `irt --debug`, and returns the exit status. */
export async function debug(host: Host): Promise<number> {
  const { options, launch } = host;
  const given = resolve(options.flags.debug!);
  if (!statOf(given)?.isFile) throw new UsageError(`There is no file ${shownPath(given)} to debug`);
  const isFile = /\.irt$/i.test(given);
  // Deno knows a module by its real path.
  const path = isFile ? given : Deno.realPathSync(given);
  // The debugger has the prompt, so no session opens, and the user may take their time.
  options.paths = [path];
  Object.assign(options.flags, { batch: true, timeout: 0 });
  host.launch = (evaluator) => launch(withInspector(evaluator));
  host.planFor(1);
  const client = await host.evaluators.acquire(host.evaluatorOptions(dirname(path)));
  return await new DebugSession(host, path, client).run(isFile);
}
