import { toFileUrl } from "../../../shared/base/paths.ts";
import { messageOf } from "../../../shared/base/errors.ts";
import type { Console } from "../../console/console.ts";
import { act } from "../../run/evaluator/act.ts";
import {
  type EvaluatorClient,
  EvaluatorGone,
  RequestFailure,
} from "../../run/evaluator/evaluator_client.ts";
import { type Pause, RunState } from "../../run/run_state.ts";
import type { Reporter } from "../../terminal/report/file_events.ts";
import type { Host } from "../host.ts";

/** What `--run`, `--debug` and the library each supply. */
export interface ProgramParts {
  client: EvaluatorClient;
  reporter: Reporter;
  /** The program's real path. One that uses the library has none, and is running already. */
  path?: string;
  /** Creates the console at the first pause. The debugger has its own. */
  createConsole?(runState: RunState, pause: Pause): Promise<Console>;
}

/** How a program ended. An uncaught error has been reported. */
export type ProgramEnd =
  | { kind: "exit"; code: number }
  | { kind: "uncaught" | "shutDown" }
  | { kind: "gone"; reason: string };

/** Hosts a user's program: reports its events, and opens a session wherever it pauses. */
export class ProgramHost {
  readonly runState: RunState;
  /** Set to make the next interrupt end the program. Otherwise it opens a session. */
  isShuttingDown = false;
  /** A question that the user is being asked. Sessions wait for its answer. */
  question: Promise<string | undefined> | undefined;
  #console: Console | undefined;

  constructor(host: Host, private readonly parts: ProgramParts) {
    this.runState = new RunState(host, { kind: "program", path: parts.path }, host.optionsFor(), {
      report: (event) => parts.reporter.report(undefined, event),
      onPause: (pause): Promise<boolean> => this.#onPause(pause),
    });
    this.runState.attach(parts.client);
  }

  /** Runs the program to its end. With `sessionWhenLoaded`, a session opens after its top level. */
  async run(sessionWhenLoaded = false): Promise<ProgramEnd> {
    const { runState } = this, watched = runState.options.instrumentation?.module;
    try {
      await runState.open();
      if (watched) await act(runState, "watchCalls", { options: { url: toFileUrl(watched) } });
      return await this.#follow(toFileUrl(this.parts.path!), sessionWhenLoaded);
    } catch (error) {
      if (error instanceof EvaluatorGone) {
        return this.isShuttingDown ? { kind: "shutDown" } : { kind: "gone", reason: error.message };
      }
      if (!(error instanceof RequestFailure)) throw error;
      runState.results.addError(runState.sources.problem(error.report));
      return { kind: "uncaught" };
    } finally {
      await runState.request("close", {}).catch(() => {});
      this.#console?.finish();
      await runState.client.quit();
    }
  }

  /** Serves a program that is running already. Each of its pauses gets a new console. */
  async serve(): Promise<never> {
    for (;;) {
      const signal = this.runState.needsAttention();
      if (!signal.aborted) await new Promise((wake) => signal.addEventListener("abort", wake));
      await this.runState.handlePauses();
    }
  }

  async #follow(url: string, untilLoaded: boolean): Promise<ProgramEnd> {
    const { runState } = this;
    while (!runState.leaveRequest) {
      const { status, code = 0 } = await runState.request("program", { url, untilLoaded });
      if (status === "ended") return { kind: "exit", code };
      if (status === "loaded") untilLoaded = false;
      if (status === "loaded" || !this.isShuttingDown) await runState.request("visit", {});
      else if (!await runState.request("shutDown", {})) return { kind: "shutDown" };
    }
    return { kind: "exit", code: 0 };
  }

  async #onPause(pause: Pause): Promise<boolean> {
    const { runState } = this;
    const { path, createConsole } = this.parts;
    const isOutermost = !this.#console;
    try {
      await this.question;
      this.#console ??= await createConsole?.(runState, pause);
      if (!runState.leaveRequest) await this.#console?.atPause(pause);
    } catch (error) {
      // A program that uses the library must go on, whatever has become of its console.
      if (path) throw error;
      runState.invocation.printer.line(`irt: ${messageOf(error)}`, "stderr");
    }
    if (!path && isOutermost) this.#console = void this.#console?.finish();
    runState.invocation.printer.flush();
    return runState.leaveRequest !== undefined;
  }
}
