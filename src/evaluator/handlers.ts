import { TEST_DIRECTIVES } from "../shared/code/directive_names.ts";
import { unpackStatements } from "../shared/code/packed_statements.ts";
import { fromFileUrl } from "../shared/base/paths.ts";
import { realPath } from "../shared/base/files.ts";
import type { EvaluatorSettings, Reply, Requests } from "../shared/protocol/requests.ts";
import { resumed, shield, type Soon, unshielded } from "../shared/shield/shield.ts";
import { resetStorage } from "./conditions/storage.ts";
import { hideTerminal } from "./conditions/terminal.ts";
import { isAppPrinting } from "./display/app_log.ts";
import type { Evaluator } from "./evaluator.ts";
import { nextTurn } from "../shared/deno/runtime.ts";
import { Halt, reportError } from "./errors/errors.ts";
import { FileState } from "./file_state.ts";
import { observers } from "./observers.ts";
import type { Serve } from "./channel/pauses.ts";
import { loadStartup } from "./project/preloads.ts";
import type { Program } from "./project/program.ts";
import { runFile } from "./run_file.ts";
import { Runtime } from "./scope/runtime.ts";

type Handlers = {
  [T in keyof Requests]: (
    evaluator: Evaluator,
    params: Requests[T],
  ) => Soon<Reply<T> | (Reply<T> extends undefined ? void : never)>;
};

// irt's own frames count toward V8's limit, though they are never shown.
const OWN_FRAMES = 16;
let program: Program | undefined;
let prompt: Prompt | undefined;

type Prompt = typeof import("./prompt.ts");

/** Calls code that only a prompt needs. A batch run loads it only if it comes to use it. */
function withPrompt<T>(use: (prompt: Prompt) => Soon<T>): Soon<T> {
  if (prompt) return use(prompt);
  return resumed(import("./prompt.ts")).then((loaded) => use(prompt = loaded));
}

function configure(evaluator: Evaluator, { settings }: { settings: EvaluatorSettings }): void {
  evaluator.settings = settings;
  evaluator.output.isFromApp = settings.marksAppLog ? isAppPrinting : undefined;
  // Sent at once, since the code may yet hang or crash.
  observers.needs = settings.reportsFiles
    ? (path): void => evaluator.channel.send({ type: "needs", path })
    : undefined;
  Error.stackTraceLimit = settings.backTraceLimit + OWN_FRAMES;
}

/** Runs clean-up functions, the last added first. One that fails does not stop the others. */
async function runCleanUps(evaluator: Evaluator, cleanUps: (() => unknown)[]): Promise<void> {
  for (let cleanUp = cleanUps.pop(); cleanUp; cleanUp = cleanUps.pop()) {
    try {
      const result = unshielded(cleanUp);
      if (result !== undefined && !evaluator.pauses.isSync) await evaluator.waits.race(result);
    } catch (thrown) {
      // The host has already said why it stopped the code.
      if (thrown instanceof Halt && thrown.reason === "interrupt") continue;
      evaluator.channel.send({ type: "error", error: reportError(thrown) });
    }
  }
}

const HANDLERS: Handlers = {
  configure,
  step: (evaluator, request) => withPrompt(({ step }) => step(evaluator, request)),
  act: (evaluator, request) => withPrompt(({ act }) => act(evaluator, request)),
  async open(evaluator, params) {
    configure(evaluator, params);
    evaluator.file = new FileState(evaluator.channel, evaluator.waits);
    evaluator.output.reset();
    if (!evaluator.loader.isEmbedded) resetStorage();
    if (params.hidesTerminal) hideTerminal();
    const { traces, allowsSessions, isolatesModules } = params.settings;
    // Nothing can load once a session has stopped synchronous code, or between isolated files.
    if (!prompt && (allowsSessions || traces || isolatesModules)) {
      await resumed(withPrompt(() => {}));
    }
    if (isolatesModules && !evaluator.isolation) {
      evaluator.loader.installNodeHooks();
      evaluator.isolation = new (await resumed(import("./project/isolation.ts"))).Isolation();
    }
    if (params.settings.countsCoverage) {
      observers.counter ??= new (await resumed(import("./diagnose/counter.ts"))).Counter();
      observers.counter.reset();
    }
    const tools = traces ? await resumed(prompt!.loadTools()) : undefined;
    const tracer = tools?.installTracer(evaluator);
    const extensions = await resumed(loadStartup(evaluator, params.startup));
    if (traces === true) tracer!.keepOn();
    return extensions;
  },
  extend: loadStartup,
  async program(evaluator, { url, untilLoaded = false }) {
    program ??= new (await resumed(import("./project/program.ts"))).Program(evaluator, url!);
    return await resumed(program.wait(untilLoaded));
  },
  script: async (evaluator, script) =>
    (await resumed(import("./effects/script.ts"))).runScript(evaluator, script),
  shutDown: () => program!.shutDown(),
  async visit({ file, pauses }) {
    file.suspend()(await resumed(pauses.pause({ reason: "irt", scope: 0 })));
  },
  async run(evaluator, { unit: packed, pauseOnFailure, from, to }) {
    const { file } = evaluator;
    const unit = { ...packed, statements: unpackStatements(packed.statements) };
    file.pauseOnFailure = pauseOnFailure;
    file.inserting[0] = realPath(fromFileUrl(unit.url));
    const runtime = new Runtime(unit, file.scope, evaluator);
    runtime.isMain = true;
    await resumed(runFile(evaluator, runtime, { from, to }));
    evaluator.lateErrors.release();
    if (file.halt?.reason === "exit") {
      evaluator.channel.queue({ type: "error", error: reportError(file.halt, file.current?.site) });
    }
    return file.halt ? "stopped" : "finished";
  },
  declared: ({ file }, { scope, names }) =>
    names.filter((name) => file.getScope(scope).declares(name)),
  members: (evaluator, { scope, path, literal }) =>
    withPrompt(({ listMembers }) => listMembers(evaluator.file.getScope(scope), path, literal)),
  leave(evaluator, { scope }) {
    const done = runCleanUps(evaluator, evaluator.file.removeScope(scope));
    if (!evaluator.pauses.isSync) return done;
  },
  shareTerminal: (evaluator) => evaluator.output.takeNodeStreams(),
  close(evaluator) {
    const { file } = evaluator;
    const settle = (): Reply<"close"> => {
      file.stubs?.end();
      file.conditions.end();
      file.guards.close();
      file.tester.close();
      const hidden = [...TEST_DIRECTIVES].filter((name) => file.scope.declares(name));
      const { sharedPackages = [] } = evaluator.isolation ?? {};
      return { exitCode: Deno.exitCode, hidden, sharedPackages };
    };
    const finish = async (): Promise<Reply<"close">> => {
      file.tester.failure = undefined;
      await resumed(runCleanUps(evaluator, file.exitHooks));
      await resumed(runCleanUps(evaluator, file.scope.disposers));
      // A rejection from the last hook is reported on the next turn.
      await resumed(nextTurn());
      return settle();
    };
    file.halt ??= new Halt("stop", "The file has ended");
    return file.exitHooks.length + file.scope.disposers.length > 0 ? finish() : settle();
  },
};

/**
 * Makes the function that carries out each request and replies, at once if nothing is awaited. A
 * caller that cannot wait for the prompt's code to load passes it in.
 */
export function createServer(evaluator: Evaluator, loadedPrompt?: Prompt): Serve {
  prompt = loadedPrompt;
  return shield(({ id, name, params }) => {
    const succeed = (value: unknown): void => evaluator.channel.send({ type: "reply", id, value });
    const fail = (thrown: unknown): void =>
      evaluator.channel.send({ type: "reply", id, failure: reportError(thrown) });
    try {
      const result = HANDLERS[name](evaluator, params as never);
      if (!(result instanceof Promise)) return succeed(result);
      return resumed(resumed(result).then(succeed)).catch(fail);
    } catch (thrown) {
      fail(thrown);
    }
  });
}
