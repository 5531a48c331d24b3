// The worker in which the library's sessions have their host.
import { parentPort, workerData } from "node:worker_threads";
import { expandHome, resolve } from "../../../shared/base/paths.ts";
import { messageOf } from "../../../shared/base/user_error.ts";
import { LIBRARY_FLOW } from "../../commands/program_flow.ts";
import { builtInCommands } from "../../commands/registry.ts";
import { applySettings } from "../../../shared/settings/settings.ts";
import type {
  ConsoleLook,
  FromHost,
  ThreadPorts,
  ToHost,
} from "../../../shared/protocol/thread_ports.ts";
import { PrettyReporter } from "../../terminal/report/pretty.ts";
import { Console } from "../../console/console.ts";
import { EvaluatorClient } from "../../run/evaluator/evaluator_client.ts";
import type { Input } from "../../console/input/input.ts";
import { type Pause, RunState } from "../../run/run_state.ts";
import type { EvaluatorLink } from "../../run/evaluator/evaluator_link.ts";
import { Host } from "../host.ts";
import { createInput } from "../suite/interactive.ts";
import { parseOptions } from "../options.ts";

const { port, answerCount } = workerData as ThreadPorts;

function answer(message: FromHost): void {
  port.postMessage(message);
  Atomics.add(answerCount, 0, 1);
  Atomics.notify(answerCount, 0);
}

function linkToProgram(onLook: (look: ConsoleLook) => void): EvaluatorLink {
  return {
    events: new ReadableStream<Uint8Array>({
      start: (stream) =>
        void port.on("message", (message: ToHost) => {
          if (message instanceof Uint8Array) stream.enqueue(message);
          else onLook(message);
        }),
    }),
    strayOutput: [],
    ended: new Promise(() => {}),
    send: (pipe, bytes) => pipe === "answers" ? answer(bytes) : parentPort!.postMessage(bytes),
    connected: () => {},
    kill: () => Deno.kill(Deno.pid, "SIGKILL"),
  };
}

/** Opens a session for each pause of the program. */
class LibraryHost {
  readonly #host: Host;
  readonly #runState: RunState;
  readonly #ownPrompt: string;
  readonly #inputs = new Map<string | undefined, Input>();
  #look: ConsoleLook = {};
  #console: Console | undefined;
  #hasExtended = false;

  constructor(host: Host) {
    const reporter = new PrettyReporter(host);
    this.#host = host;
    this.#ownPrompt = host.settings.prompt;
    this.#runState = new RunState(host, { kind: "program" }, host.optionsFor(), {
      report: (event) => reporter.report(undefined, event),
      onPause: (pause) => this.#onPause(pause),
    });
    this.#runState.attach(new EvaluatorClient(linkToProgram((look) => this.#look = look)));
  }

  async serve(): Promise<never> {
    for (;;) {
      const signal = this.#runState.needsAttention();
      if (!signal.aborted) await new Promise((wake) => signal.addEventListener("abort", wake));
      await this.#runState.handlePauses();
    }
  }

  async #onPause(pause: Pause): Promise<boolean> {
    const runState = this.#runState;
    const outer = this.#console;
    try {
      this.#console ??= await this.#openConsole(pause);
      await this.#console.atPause(pause);
    } catch (error) {
      this.#host.warn(messageOf(error));
    } finally {
      if (!outer) this.#console?.finish();
      this.#console = outer;
      this.#host.printer.flush();
    }
    return runState.leaveRequest !== undefined;
  }

  async #openConsole({ sync }: Pause): Promise<Console> {
    const [host, runState] = [this.#host, this.#runState];
    const { name, prompt, historyFile } = this.#look;
    host.name = name ?? "irt";
    const settings = { prompt: prompt ?? (name ? "%N %02n >> " : this.#ownPrompt) };
    for (const warning of applySettings(host.settings, settings, { source: "startConsole" })) {
      host.warn(warning);
    }
    // No module can load while synchronous code is stopped.
    if (!sync && !this.#hasExtended) {
      this.#hasExtended = true;
      await runState.applyExtensions(await runState.request("extend", host.optionsFor().startup));
    }
    // A pipe has one reader, since that may have read ahead.
    const historyPath = historyFile && Deno.stdin.isTerminal()
      ? resolve(expandHome(historyFile))
      : host.config.historyPath;
    const input = this.#inputs.get(historyPath) ?? await createInput(host, historyPath);
    this.#inputs.set(historyPath, input);
    const commands = builtInCommands(LIBRARY_FLOW);
    return new Console(runState, { input, commands, sharesTerminal: false });
  }
}

try {
  // The program is the project, and has loaded what it needs.
  const host = await Host.create(parseOptions(["--no-project"]));
  host.settings.autoloadHelperFiles = false;
  const serving = new LibraryHost(host).serve();
  answer({});
  serving.catch((error) => answer({ failure: messageOf(error) }));
} catch (error) {
  answer({ failure: messageOf(error) });
}
