// The worker in which the library's sessions have their host.
import { parentPort, workerData } from "node:worker_threads";
import { expandHome, resolve } from "../../../shared/base/paths.ts";
import { messageOf } from "../../../shared/base/errors.ts";
import { builtInCommands } from "../../commands/registry.ts";
import { applySettings } from "../../../shared/settings/settings.ts";
import type {
  ConsoleStyle,
  FromHost,
  ThreadPorts,
  ToHost,
} from "../../../shared/protocol/thread_ports.ts";
import { PrettyReporter } from "../../terminal/report/pretty.ts";
import { Console } from "../../console/console.ts";
import { EvaluatorClient } from "../../run/evaluator/evaluator_client.ts";
import type { Input } from "../../console/input/input.ts";
import type { Pause, RunState } from "../../run/run_state.ts";
import type { EvaluatorLink } from "../../run/evaluator/evaluator_link.ts";
import { Host } from "../host.ts";
import { createInput } from "../suite/interactive.ts";
import { parseOptions } from "../options.ts";
import { ProgramHost } from "./program_host.ts";

const { port, answerCount } = workerData as ThreadPorts;
let look: ConsoleStyle = {};

function answer(message: FromHost): void {
  port.postMessage(message);
  Atomics.add(answerCount, 0, 1);
  Atomics.notify(answerCount, 0);
}

function linkToProgram(): EvaluatorLink {
  return {
    events: new ReadableStream<Uint8Array>({
      start: (stream) =>
        void port.on("message", (message: ToHost) => {
          if (message instanceof Uint8Array) stream.enqueue(message);
          else look = message;
        }),
    }),
    strayOutput: [],
    ended: new Promise(() => {}),
    send: (pipe, bytes) => pipe === "answers" ? answer(bytes) : parentPort!.postMessage(bytes),
    connected: () => {},
    kill: () => Deno.kill(Deno.pid, "SIGKILL"),
  };
}

/** Returns the function that creates the console of each pause, as the program has styled it. */
function consoleFactory(host: Host): (runState: RunState, pause: Pause) => Promise<Console> {
  const ownPrompt = host.settings.prompt;
  const inputs = new Map<string | undefined, Input>();
  let hasExtended = false;
  return async (runState, { sync }) => {
    const { name, prompt, historyFile } = look;
    host.name = name ?? "irt";
    const settings = { prompt: prompt ?? (name ? "%N %02n >> " : ownPrompt) };
    for (const warning of applySettings(host.settings, settings, { source: "startConsole" })) {
      host.warn(warning);
    }
    // No module can load while synchronous code is stopped.
    if (!sync && !hasExtended) {
      hasExtended = true;
      await runState.applyExtensions(await runState.request("extend", host.optionsFor().startup));
    }
    // A pipe has one reader, since that may have read ahead.
    const historyPath = historyFile && Deno.stdin.isTerminal()
      ? resolve(expandHome(historyFile))
      : host.historyPath;
    const input = inputs.get(historyPath) ?? await createInput(host, historyPath);
    inputs.set(historyPath, input);
    const commands = builtInCommands(runState.mode);
    return new Console(runState, { input, commands, sharesTerminal: false });
  };
}

try {
  // The program is the project, and has loaded what it needs.
  const host = await Host.create(parseOptions(["--no-project"]));
  host.settings.autoloadHelperFiles = false;
  const serving = new ProgramHost(host, {
    client: new EvaluatorClient(linkToProgram()),
    reporter: new PrettyReporter(host),
    createConsole: consoleFactory(host),
  }).serve();
  answer({});
  serving.catch((error) => answer({ failure: messageOf(error) }));
} catch (error) {
  answer({ failure: messageOf(error) });
}
