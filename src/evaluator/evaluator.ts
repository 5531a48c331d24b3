import type { EvaluatorSettings } from "../shared/protocol/requests.ts";
import { Channel } from "./channel/channel.ts";
import { Halt, reportError, tidy } from "./errors/errors.ts";
import { FileState } from "./file_state.ts";
import { LateErrors } from "./errors/late_errors.ts";
import { Output } from "./display/output.ts";
import { Pauses } from "./channel/pauses.ts";
import type { Pipes } from "./channel/pipes.ts";
import { Loader } from "./modules/loader.ts";
import type { Isolation } from "./project/isolation.ts";
import type { Call, RuntimeHost } from "./scope/runtime.ts";
import { Waits } from "./channel/waits.ts";

/** The parts of one evaluator. */
export class Evaluator implements RuntimeHost {
  readonly channel: Channel;
  readonly waits: Waits;
  readonly loader: Loader;
  readonly output: Output;
  readonly pauses: Pauses;
  readonly lateErrors: LateErrors;
  /** The real `Deno.exit`. The one that code sees only ends the file. */
  readonly exitProcess = Deno.exit;
  settings: EvaluatorSettings = {
    allowsSessions: false,
    backTraceLimit: 16,
    nonSettingCommands: [],
  };
  file: FileState;
  call: Call | undefined;
  /** Set under `--isolate modules`. */
  isolation: Isolation | undefined;
  /** Offered each uncaught error first; says whether it has taken it. */
  onUncaught: ((thrown: unknown) => boolean) | undefined;

  /** `quit` is called when the host has gone or has no more use for the evaluator. */
  constructor(pipes: Pipes, quit: () => never) {
    this.channel = new Channel(pipes, quit);
    this.waits = new Waits(this.channel);
    this.loader = new Loader(this.channel);
    this.output = new Output(this.channel);
    this.pauses = new Pauses(this.channel, this.waits, quit);
    this.file = new FileState(this.channel, this.waits);
    this.lateErrors = new LateErrors((thrown) => {
      if (thrown instanceof Halt || this.onUncaught?.(thrown)) return;
      tidy(thrown);
      this.file.scope.lastError = thrown;
      this.channel.send({ type: "error", error: reportError(thrown), late: true });
    });
    this.waits.onWait = (stage): void => {
      if (stage === "pending") this.lateErrors.release();
      this.file.conditions.onWait(stage);
    };
  }

  /** Where the running directive was called: its own place if known, else its statement's. */
  get caller(): Call | undefined {
    return this.call ?? (this.file.current && { ...this.file.current, canWait: false });
  }
}
