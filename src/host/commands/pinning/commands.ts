// `mutate` and `record_calls` at the prompt.
import { escapeControls } from "../../../shared/base/text.ts";
import { basename, join, resolve, toFileUrl } from "../../../shared/base/paths.ts";
import { UserError } from "../../../shared/base/errors.ts";
import { realPath, statOf } from "../../../shared/base/files.ts";
import type { CommandCall } from "../../console/command.ts";
import { evaluate } from "../../console/evaluate.ts";
import type { Session } from "../../console/session.ts";
import { showTest } from "../../console/test_text.ts";
import { onInterrupt } from "../../os/interrupts.ts";
import { isUnderTest, moduleMatcher } from "../../run/coverage/module_names.ts";
import { replayInstrumented } from "../../console/replay.ts";
import { CallRecording } from "./call_recording.ts";
import { Mutation } from "./mutation.ts";
import { reportMutation, runWithProgress } from "./mutation_report.ts";

/** Where the session's steps stand when they run out of sight. No file is there. */
function hiddenPath({ runState }: Session): string {
  if (runState.mode.kind === "program") {
    throw new UserError("This does not work inside a program. Use irt --record or irt --mutate.");
  }
  return join(runState.folder, "(session).irt");
}

/** Carries out `mutate`. */
export async function mutate(session: Session, call: CommandCall): Promise<void> {
  const { invocation, runState, recorder } = session;
  const path = hiddenPath(session), wanted = call.text.replace(/^(["'`])(.*)\1$/, "$2");
  const isNamed = moduleMatcher(runState.folder, wanted), interruption = new AbortController();
  using _ctrlC = onInterrupt(() => interruption.abort());
  const mutation = new Mutation({
    invocation,
    files: [{ path, text: recorder.saver.preview(path), recordings: runState.effects?.exchanges }],
    isTarget: (module) => isUnderTest(module) && (!wanted || isNamed(module)),
    jobs: navigator.hardwareConcurrency,
    signal: interruption.signal,
  });
  await mutation.runUnchanged();
  if (mutation.mutants.length === 0 && !interruption.signal.aborted) {
    const what = wanted ? `named ${escapeControls(wanted)}` : "of the project";
    throw new UserError(`No module ${what} with code to change has loaded: import it first`);
  }
  await runWithProgress(mutation, invocation);
  reportMutation(mutation, invocation);
}

/** Carries out `record_calls`. */
export async function recordCalls(asking: Session, call: CommandCall): Promise<void> {
  const [, , quoted, bare, code] =
    /^(?:(["'`])(.+?)\1|([^\s,"'`]+)(?=[\s,]))[\s,]*([^\s,].*)$/s.exec(call.text) ?? [];
  if (!code) {
    throw new UserError(
      'record_calls takes a module and code, as in: record_calls "./price.ts", main()',
    );
  }
  asking.requireAnchor();
  const path = hiddenPath(asking), { invocation, runState } = asking;
  const module = realPath(resolve(runState.folder, quoted ?? bare));
  if (!statOf(module)?.isFile) {
    throw new UserError(`There is no module ${escapeControls(quoted ?? bare)}`);
  }
  const known = runState.options.instrumentation;
  const isWatched = known instanceof CallRecording && known.module === module;
  const recording = isWatched ? known : new CallRecording(module);
  const question = "The module has to load again, with probes in it. Replay the session?";
  const session = isWatched ? asking : await replayInstrumented(asking, recording, question);
  if (!session) return;
  await session.act("watchCalls", { options: { url: toFileUrl(module) } });
  try {
    await evaluate(session, code, { record: false, echo: false });
  } finally {
    if (!runState.client.gone) await session.act("watchCalls", { options: {} });
  }
  const interruption = new AbortController();
  using _ctrlC = onInterrupt(() => interruption.abort(new UserError("Interrupted")));
  const stem = (name = ""): string => basename(name).replace(/\..*/, "");
  // Importing one of this module's names again changes nothing.
  const others = (await session.act("variables"))
    .filter(({ name, origin }) =>
      origin?.exported !== name || stem(origin.specifier) !== stem(module)
    );
  const taken = new Set(others.map(({ name }) => name)), { signal } = interruption;
  const { blocks, notes } = await recording.takeTests({ invocation, path, taken, signal });
  for (const text of blocks) {
    showTest(session, text);
    await evaluate(session, text, { echo: false });
  }
  session.print(notes.join("\n"), "muted");
}
