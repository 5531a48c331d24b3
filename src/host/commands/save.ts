import { countOf } from "../../shared/base/count_of.ts";
import { escapeControls } from "../../shared/base/escape_controls.ts";
import { basename } from "../../shared/base/paths.ts";
import { UserError } from "../../shared/base/user_error.ts";
import { fileText } from "../report/problem_view.ts";
import type { CommandCall, CommandGroup } from "../console/command.ts";
import type { Session } from "../console/session.ts";
import { realTarget } from "../os/atomic_write.ts";
import { statOf } from "../os/file_bytes.ts";
import { EditConflict } from "../run/edited_file.ts";
import { pathArgument, required } from "./arguments.ts";

async function targetOf(session: Session, call: CommandCall): Promise<string | undefined> {
  const path = await pathArgument(session, call);
  if (path && statOf(path)?.isDirectory) {
    throw new UserError(`${fileText(path)} is a folder. Name a file in it.`);
  }
  // A folder's run finds only `.irt` files.
  return path && !basename(path).includes(".") ? `${path}.irt` : path;
}

async function save(session: Session, path: string | undefined): Promise<void> {
  const { saver, recorder, runState } = session.consoleState;
  const { unsaved } = runState.log;
  const tests = recorder.unsavedTests.length;
  let changed = path ? [path] : [];
  try {
    if (!path || (saver.path && realTarget(path) === realTarget(saver.path))) {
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
    names: ["undo"],
    summary: "Drop the last recorded step",
    details: "_ and the variables that the step set go back too. Changes inside objects stay.",
    async run(session): Promise<void> {
      session.requireAnchor();
      const step = session.runState.log.undo();
      if (!step) throw new UserError("There is no recorded step to undo");
      session.consoleState.recorder.sync();
      if (step.key) await session.act("undo", { options: { step: step.key } });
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
