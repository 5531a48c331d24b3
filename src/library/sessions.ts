import { isVariableName } from "../shared/base/variable_names.ts";
import type { Evaluator } from "../evaluator/evaluator.ts";
import { stopInDebugger } from "../evaluator/observers.ts";
import { bindingScope, type Locals } from "../evaluator/scope/outer_scopes.ts";
import { Scope } from "../evaluator/scope/scope.ts";
import { callerFrames } from "../evaluator/errors/stack_traces.ts";
import type { ConsoleStyle } from "../shared/protocol/thread_ports.ts";
import { HostThread } from "./host_thread.ts";

/** What a project's own console looks like, and what is in its scope. */
export interface ConsoleOptions extends ConsoleStyle {
  /** Each property is a variable. */
  context?: Record<string, unknown>;
}

let thread: HostThread | undefined;
let turn: Promise<unknown> = Promise.resolve();

function inTurn(open: () => Promise<void>): Promise<void> {
  // One that is typed into an open session cannot wait for that session to end.
  if (thread?.evaluator.file.typedDepth) return open();
  const opened = turn.then(open);
  turn = opened.catch(() => {});
  return opened;
}

function isDisabled(): boolean {
  return thread?.evaluator.settings.skipsStops ?? false;
}

type MakePause = (evaluator: Evaluator) => Parameters<Evaluator["pauses"]["pause"]>[0];

/** Captures the caller's stack now, and returns a function that builds the pause. */
function bindingPause(evaluate: Locals["evaluate"]): MakePause {
  if (typeof evaluate !== "function") {
    throw new TypeError("irt needs a way into the caller's variables: irt((code) => eval(code))");
  }
  thread ??= new HostThread();
  using _visit = thread.visit();
  const frames = callerFrames();
  return ({ file }) => ({
    reason: "binding",
    frames,
    scope: file.addScope(bindingScope({ evaluate, file: frames[0]?.file }, file.scope)),
  });
}

async function hold(makePause: MakePause, look: ConsoleStyle = {}): Promise<void> {
  thread ??= new HostThread();
  using _visit = thread.visit(look);
  const { evaluator } = thread;
  if (await evaluator.pauses.pause(makePause(evaluator))) Deno.exit();
}

/** `await irt(…)` */
export async function openBinding(evaluate: Locals["evaluate"]): Promise<void> {
  if (isDisabled() || stopInDebugger()) return;
  const makePause = bindingPause(evaluate);
  await inTurn(() => isDisabled() ? Promise.resolve() : hold(makePause));
}

/** `irt.sync(…)` */
export function openBindingSync(evaluate: Locals["evaluate"]): void {
  if (isDisabled() || stopInDebugger()) return;
  const makePause = bindingPause(evaluate);
  using _visit = thread!.visit({});
  const { evaluator } = thread!;
  if (evaluator.pauses.pauseSync(makePause(evaluator))) Deno.exit();
}

/** `startConsole(…)` */
export async function openConsole(options: ConsoleOptions): Promise<void> {
  const { context: variables = {}, name, prompt, historyFile } = options;
  for (const [key, value] of Object.entries({ name, prompt, historyFile })) {
    if (value !== undefined && typeof value !== "string") {
      throw new TypeError(`startConsole's ${key} must be a string, and is ${Deno.inspect(value)}`);
    }
  }
  const makePause: MakePause = ({ file }) => {
    const scope = new Scope({ parent: file.scope });
    for (const key of Object.keys(variables).filter(isVariableName)) {
      scope.cell(key).let = variables[key];
    }
    return { reason: "irt", scope: file.addScope(scope) };
  };
  await inTurn(() => hold(makePause, { name, prompt, historyFile }));
}
