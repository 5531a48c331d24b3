import { countOf, escapeControls } from "../../shared/base/text.ts";
import { offerOverwrittenSteps } from "../console/jobs.ts";
import { countWork, type SaveResult } from "../recording/recorder.ts";
import { basename, shownPath } from "../../shared/base/paths.ts";
import { UserError } from "../../shared/base/errors.ts";
import type { Command, CommandCall } from "../console/command.ts";
import { evaluate } from "../console/evaluate.ts";
import type { Session } from "../console/session.ts";
import { showTest } from "../console/test_text.ts";
import { statOf } from "../../shared/base/files.ts";
import { statementName } from "../terminal/report/statement_name.ts";
import { pathArgument, required } from "./arguments.ts";

async function targetOf(session: Session, call: CommandCall): Promise<string | undefined> {
  const path = await pathArgument(session, call);
  if (path && statOf(path)?.isDirectory) {
    throw new UserError(`${shownPath(path)} is a folder. Name a file in it.`);
  }
  // A folder's run finds only `.irt` files.
  return path && !basename(path).includes(".") ? `${path}.irt` : path;
}

const loadTrial = () => import("./trial/after_save.ts");

async function verify(session: Session): Promise<void> {
  const { recorder, runState } = session;
  const path = recorder.lastSavedPath ?? runState.path;
  if (!path || runState.log.unsaved.length > 0) {
    throw new UserError("verify replays a saved file. Type save first.");
  }
  const caution = "Its effects will happen again.";
  const question = `Run ${shownPath(path)} with this session's permissions? ${caution}`;
  if (!await session.confirm(question)) return session.print("Not run.", "muted");
  await (await loadTrial()).checkSavedFile(session, path, { isHarmless: false });
}

async function freeze(session: Session): Promise<void> {
  session.requireAnchor();
  if (await session.consoleState.memory.applyRemedy?.("freeze")) return;
  const { freezingSteps } = await import("./trial/remedies.ts");
  for (const step of await freezingSteps(session)) {
    if (await evaluate(session, step)) showTest(session, step);
  }
}

const MAX_NAMED_LOOKS = 3;

function reportSave(session: Session, { paths, written, omitted }: SaveResult): void {
  const what = written.length > 0 ? `${countWork(written, "statement")} to ` : "";
  if (paths.length === 0) session.print("There is nothing new to save.", "ok");
  else session.print(`Saved ${what}${paths.map(shownPath).join(" and ")}`, "ok");
  if (omitted.length === 0) return;
  const names = omitted.slice(0, MAX_NAMED_LOOKS).map(({ text }) => statementName(text, 30));
  const list = [...names, ...omitted.length > names.length ? ["…"] : []].join("; ");
  const looks = countOf(omitted.length, "look");
  session.print(`Left out ${looks} whose value nothing uses: ${escapeControls(list)}`, "muted");
}

async function save(session: Session, path: string | undefined): Promise<void> {
  const { recorder, runState, consoleState, invocation } = session;
  const replace = path !== undefined && recorder.saver.wouldReplace(path);
  if (replace && !await session.confirm(`${shownPath(path)} exists. Replace it?`)) {
    return session.print("Not saved.", "warning");
  }
  await offerOverwrittenSteps(session, "Write again what is missing?");
  let result: SaveResult;
  try {
    result = recorder.save(path, { replace });
  } catch (error) {
    if (!(error instanceof UserError) || !(path ?? recorder.path)) throw error;
    const advice = /32 MiB|a million/.test(error.message)
      ? "undo drops the last one"
      : "save_as writes them to another file";
    throw new UserError(`${error.message}. Your steps are kept: ${advice}, and cll copies them.`);
  }
  reportSave(session, result);
  if (path && !/\.(irt|md)$/.test(path)) {
    session.print("  Note: A folder's run takes only the files that end in .irt.", "warning");
  }
  if (consoleState.sessions[0].options.anchor?.side !== "end") await session.act("keepLast");
  if (result.paths.length === 0) return;
  if (invocation.settings.verifyOnSave) {
    const { checkSavedFile } = await loadTrial();
    return await checkSavedFile(session, recorder.lastSavedPath!, { isHarmless: true });
  }
  const failing = runState.log.steps.filter(({ isFailing }) => isFailing);
  if (failing.length === 0) return;
  session.print(`${countWork(failing)} ${failing.length > 1 ? "fail" : "fails"} now.`, "warning");
}

export const SAVE_COMMANDS: Command[] = [{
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
  summary: "Replay the saved file with this session's permissions",
  details:
    "It asks first, since the file's effects happen again. The automatic trial after save has no side effects.",
  run: verify,
}, {
  names: ["freeze"],
  summary: "Record freeze_time with the present moment and zone, and seed_random",
  details: "Where a trial has just offered it, they go first and the values are recorded again.",
  keepsLastValue: true,
  run: freeze,
}, {
  names: ["wait"],
  summary: "Record a wait for the timer that the trial has named",
  async run({ consoleState }): Promise<void> {
    if (await consoleState.memory.applyRemedy?.("wait")) return;
    throw new UserError("No trial has named a timer. To let time pass, see ri fake_timers.");
  },
  onlyWith: /^$/,
}, {
  names: ["undo"],
  summary: "Drop the last recorded step",
  details: "_ and the names that the step set go back too. Changes inside objects stay.",
  async run(session): Promise<void> {
    session.requireAnchor();
    const dropped = session.recorder.undo(), step = dropped.at(-1);
    if (!step) throw new UserError("There is no recorded step to undo");
    if (step.runId) await session.act("undo", { options: { step: step.runId } });
    if (session.lastValueStep === step) session.lastValueStep = undefined;
    if (session.recentDiffs?.isTyped) session.recentDiffs = undefined;
    const text = dropped.map(({ text }) => text.trim()).join("\n");
    const note = step.saved ? "\nThe next save takes it out of the file." : "";
    session.print(`Dropped: ${escapeControls(text, "\n\t")}${note}`, "muted");
  },
}];
