// The host's side of `run_program`.

import { Buffer } from "node:buffer";
import { isInside } from "../../../shared/base/paths.ts";
import { messageOf, UserError } from "../../../shared/base/errors.ts";
import type { Question } from "../../../shared/protocol/events.ts";
import type { ProgramAnswers, ProgramExit, ScriptRun } from "../../../shared/protocol/programs.ts";
import type { EvaluatorSettings } from "../../../shared/protocol/requests.ts";
import { Subprocesses } from "../../os/subprocesses.ts";
import {
  EvaluatorClient,
  EvaluatorGone,
  type EvaluatorListener,
} from "../evaluator/evaluator_client.ts";
import { type EvaluatorOptions, policyFor } from "../evaluator/evaluator_command.ts";
import { startEvaluator } from "../evaluator/evaluator_process.ts";
import type { RunOptions } from "../run_options.ts";
import { ProgramFolder } from "./program_folder.ts";
import { decodeOutput } from "../../../shared/base/decode_text.ts";

/** The run whose code starts programs. It compiles their modules, and is told which files they read. */
export interface ProgramParent extends EvaluatorListener {
  readonly options: RunOptions;
  readonly evaluatorSettings: EvaluatorSettings;
  /** The session's own options. A trial has fewer permissions, and still gets its folder. */
  readonly invocation: { optionsFor(): RunOptions };
}

interface Running {
  folder?: ProgramFolder;
  client?: EvaluatorClient;
  exit?: ProgramExit;
}

const MAX_OUTPUT = 32 * 1024 * 1024;

function mayWrite(options: EvaluatorOptions, path: string): boolean {
  const covers = (scope: true | string[] = []): boolean =>
    scope === true || scope.some((folder) => isInside(folder, path));
  const { granted, denied } = policyFor(options) ?? { granted: "all", denied: {} };
  return (granted === "all" || covers(granted.write)) && !covers(denied.write);
}

/** The programs that one run has started, and their temporary folders. */
export class Programs {
  readonly #running = new Map<number, Running>();
  #lastId = 0;

  constructor(private readonly parent: ProgramParent) {}

  async start(
    { script, files }: Question & { type: "startProgram" },
  ): Promise<ProgramAnswers["startProgram"]> {
    const id = ++this.#lastId, program: Running = { folder: files && new ProgramFolder() };
    const { folder } = program;
    this.#running.set(id, program);
    try {
      if (folder && !mayWrite(this.parent.invocation.optionsFor().evaluator, folder.path)) {
        throw new UserError(
          "Requires write access to the temporary folder for `files`: run irt with --allow-write",
        );
      }
      folder?.fill(files!);
      if (script) await this.#startScript(program, { ...script, cwd: folder?.path ?? script.cwd });
    } catch (error) {
      this.#end(id);
      throw error;
    }
    return { id, folder: folder?.path };
  }

  poll({ id, kill }: Question & { type: "pollProgram" }): ProgramAnswers["pollProgram"] {
    const { folder, client, exit } = this.#running.get(id) ?? {};
    if (client && !exit && !kill) return undefined;
    try {
      return { exit, changed: kill ? undefined : folder?.changes() };
    } finally {
      this.#end(id);
    }
  }

  /** Kills what is still running, and removes the folders. */
  endAll(): void {
    for (const id of this.#running.keys()) this.#end(id);
  }

  #end(id: number): void {
    const { client, folder } = this.#running.get(id) ?? {};
    this.#running.delete(id);
    if (client && !client.gone) {
      const subprocesses = new Subprocesses();
      client.kill();
      client.quit().then(() => subprocesses.endOrphans());
    }
    folder?.remove();
  }

  async #startScript(program: Running, script: ScriptRun): Promise<void> {
    const parent = this.parent;
    const { evaluator, startup } = parent.options;
    const grants = program.folder && policyFor(evaluator)?.granted;
    const folderFlags = typeof grants === "object"
      ? ["read", "write"].map((kind) => `--allow-${kind}=${program.folder!.path}`)
      : [];
    const client = program.client = new EvaluatorClient(
      await startEvaluator({
        ...evaluator,
        args: script.args,
        stdin: { text: script.stdin },
        output: "piped",
        denoFlags: undefined,
        permissions: [...evaluator.permissions, ...folderFlags],
      }),
    );
    const exit: Pick<ProgramExit, "code" | "counts"> = { code: 1 };
    const printed = { stdout: [] as Uint8Array[], stderr: [] as Uint8Array[] };
    const sizes = { stdout: 0, stderr: 0 };
    const print = (stream: "stdout" | "stderr", chunk: Uint8Array | string): void => {
      printed[stream].push(Buffer.from(chunk));
      if ((sizes[stream] += chunk.length) > MAX_OUTPUT) client.kill();
    };
    client.listener = {
      onEvent(event): void {
        if (event.type === "counts") exit.counts = event.modules;
        else if (["needs", "trial", "probe"].includes(event.type)) parent.onEvent(event);
        else if (event.type === "output") print(event.stream, event.text);
      },
      onBytes: print,
      onQuestion: (question) => parent.onQuestion(question),
      onInvalidMessage: (reason) => parent.onInvalidMessage(reason),
      onGone(): void {},
    };
    const { countsCoverage, reportsFiles, backTraceLimit } = parent.evaluatorSettings;
    const settings = { countsCoverage, reportsFiles, backTraceLimit };
    // The script inherits its variables, and helper files are for tests only.
    client.request("open", {
      settings: { ...settings, allowsSessions: false, nonSettingCommands: [] },
      startup: { ...startup, preloads: [], environment: undefined, sandbox: false },
      hidesTerminal: false,
    }).then(() => client.request("script", script)).catch(async (error) => {
      if (error instanceof EvaluatorGone) exit.code = error.ending.code ?? 137;
      else print("stderr", `${messageOf(error)}\n`);
      await client.quit();
      const textOf = (chunks: Uint8Array[]): string => decodeOutput(Buffer.concat(chunks));
      program.exit = { ...exit, stdout: textOf(printed.stdout), stderr: textOf(printed.stderr) };
    });
  }
}
