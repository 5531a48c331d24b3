import { countOf } from "../../shared/base/count_of.ts";
import { escapeControls } from "../../shared/base/escape_controls.ts";
import { basename } from "../../shared/base/paths.ts";
import { UserError } from "../../shared/base/user_error.ts";
import { fileText } from "../terminal/report/problem_view.ts";
import type { CommandCall, CommandGroup } from "../console/command.ts";
import { evaluate } from "../console/evaluate.ts";
import type { ConsoleState, Session } from "../console/session.ts";
import { showTest } from "../console/test_text.ts";
import { realTarget } from "../os/atomic_write.ts";
import { statOf } from "../os/file_bytes.ts";
import { EditConflict } from "../run/edited_file.ts";
import { effectOf } from "../compiler/syntax/effects.ts";
import type { SavedFile } from "./trial/verify.ts";
import { pathArgument, required } from "./arguments.ts";

async function targetOf(session: Session, call: CommandCall): Promise<string | undefined> {
  const path = await pathArgument(session, call);
  if (path && statOf(path)?.isDirectory) {
    throw new UserError(`${fileText(path)} is a folder. Name a file in it.`);
  }
  // A folder's run finds only `.irt` files.
  return path && !basename(path).includes(".") ? `${path}.irt` : path;
}

/** The file that each console has last saved. */
const lastSaved = new WeakMap<ConsoleState, SavedFile>();

const loadTrial = () => import("./trial/verify.ts");

async function tryOut(session: Session, path: string, isChanged: boolean): Promise<void> {
  const { consoleState, invocation } = session;
  const { saver, recorder } = consoleState;
  const rewrite = (): void => {
    if (path === saver.path) saver.save();
    else if (saver.hasWritten(path)) saver.saveAs(path, { replace: true });
    else throw new UserError(`${fileText(path)} has changed on disk, and is left as it is`);
    recorder.sync();
  };
  lastSaved.set(consoleState, { path, rewrite });
  if (consoleState.sessions[0].options.anchor?.side !== "end") await session.act("keepLast");
  if (isChanged && invocation.settings.verifyOnSave) {
    await (await loadTrial()).verify(session, { path, rewrite });
  }
}

async function verifyInFull(session: Session): Promise<void> {
  const { consoleState, runState: { log, path } } = session;
  const file = lastSaved.get(consoleState) ?? (path && { path, rewrite: (): void => {} });
  if (!file || log.unsaved.length > 0) {
    throw new UserError("verify replays a saved file. Type save first.");
  }
  const question = `Run ${
    fileText(file.path)
  } with this session's permissions, on another date? Its effects will happen again.`;
  if (!await session.confirm(question)) return session.print("Not run.", "muted");
  await (await loadTrial()).verify(session, file, { isHarmless: false });
}

async function freeze(session: Session): Promise<void> {
  session.requireAnchor();
  if (await (await loadTrial()).applyOffered(session, "freeze")) return;
  const { freezingSteps } = await import("./trial/cures.ts");
  for (const step of await freezingSteps(session)) {
    if (await evaluate(session, step)) showTest(session, step, []);
  }
}

async function save(session: Session, path: string | undefined): Promise<void> {
  const { saver, recorder, runState } = session.consoleState;
  const { unsaved } = runState.log;
  const tests = recorder.unsavedTests.length;
  let changed = path ? [path] : [];
  const isOwn = !path || (saver.path !== undefined && realTarget(path) === realTarget(saver.path));
  try {
    if (isOwn) {
      changed = saver.save();
    } else {
      const replace = statOf(path) !== undefined;
      if (
        replace && !saver.hasWritten(path) &&
        !await session.confirm(`${fileText(path)} exists. Replace it?`)
      ) {
        return session.print("Not saved.", "warning");
      }
      saver.saveAs(path, { replace });
    }
  } catch (error) {
    if (!(error instanceof EditConflict)) throw error;
    throw new UserError(
      `${error.message}. Your steps are kept: save_as writes them to another file, and cll copies them.`,
    );
  } finally {
    recorder.sync();
  }
  const what = unsaved.length > 0
    ? `${countOf(unsaved.length - tests, "step")} and ${countOf(tests, "test")} to `
    : "";
  session.print(
    changed.length > 0
      ? `Saved ${what}${changed.map(fileText).join(" and ")}`
      : "There is nothing new to save.",
    "ok",
  );
  await tryOut(session, isOwn ? saver.path! : path, changed.length > 0);
}

export const SAVE_COMMANDS: CommandGroup = {
  title: "Save",
  commands: [{
    names: ["save"],
    usage: "[path]",
    summary: "Put the recorded steps into the running file, where the session opened",
    details: "A scratch session needs a path the first time. With another path, this is save_as.",
    takes: "path",
    run: async (session, call) => save(session, await targetOf(session, call)),
  }, {
    names: ["save_as", "sa"],
    usage: "path",
    summary: "Write the running file and the recorded steps as a new file",
    takes: "path",
    run: async (session, call) => save(session, required(await targetOf(session, call), call)),
  }, {
    names: ["verify"],
    summary: "Replay the saved file with this session's permissions, on another date",
    details: "It asks first, since the file's effects happen again. The trial after save has none.",
    run: verifyInFull,
  }, {
    names: ["freeze"],
    summary: "Record freeze_time with the present moment and zone, and seed_random",
    details: "Where a trial has just offered it, they go first and the values are recorded again.",
    keepsValueInSight: true,
    run: freeze,
  }, {
    names: ["undo"],
    summary: "Drop the last recorded step",
    details: "_ and the names that the step set go back too. Changes inside objects stay.",
    async run(session): Promise<void> {
      session.requireAnchor();
      const step = session.runState.log.undo();
      if (!step) throw new UserError("There is no recorded step to undo");
      session.consoleState.recorder.sync();
      if (step.key) await session.act("undo", { options: { step: step.key } });
      if (step.kind === "code" && effectOf(step.text) !== "none") {
        session.runState.log.leaveOut({
          text: step.text,
          reason: "it was undone",
          changesState: false,
        });
      }
      if (session.lastMaker === step) session.lastMaker = undefined;
      session.print(
        `Dropped: ${escapeControls(step.text.trim(), "\n\t")}${
          step.isSaved ? "\nThe next save takes it out of the file." : ""
        }`,
        "muted",
      );
    },
  }],
};
