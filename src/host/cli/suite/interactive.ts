// All that sessions need. A run that opens none never loads this.
import { VERSION } from "../../../shared/base/version.ts";
import { builtInCommands } from "../../commands/registry.ts";
import { History } from "../../config/history.ts";
import { Console } from "../../console/console.ts";
import type { Sessions } from "../../run/file_run.ts";
import type { Input } from "../../console/input/input.ts";
import { PlainInput } from "../../console/input/plain_input.ts";
import type { RunState } from "../../run/run_state.ts";
import { hasJournal, type RecoveredJournal } from "../../recording/journal.ts";
import type { Host } from "../host.ts";
import { isAtTerminal } from "../../os/standard_input.ts";
import { trustNote } from "./folder_trust.ts";

let input: Input | undefined;
let hasGreeted = false;
let lastConsole: Console | undefined;

/** A reader of stdin, with the history that is kept at a path. */
export async function createInput(host: Host, path = host.historyPath): Promise<Input> {
  if (!Deno.stdin.isTerminal()) return new PlainInput(false, host.printer);
  const { flags } = host.options;
  const size = host.settings.historySize;
  const history = History.open({ path, size, onWarning: (text) => host.warn(text) });
  const isPlain = !isAtTerminal() || Deno.env.get("TERM") === "dumb" || flags.nomultiline ||
    flags["inf-ruby-mode"];
  if (isPlain) return new PlainInput(true, host.printer, history);
  const { EditorInput } = await import("../../console/input/editor_input.ts");
  return new EditorInput(host, history, !flags.noautocomplete);
}

/** The one reader of stdin. */
export async function inputOf(host: Host): Promise<Input> {
  return input ??= await createInput(host);
}

/** Readies the sessions of one file's run. */
export async function createSessions(
  host: Host,
  runState: RunState,
  recovered?: RecoveredJournal,
): Promise<Sessions> {
  const reader = await inputOf(host);
  const { flags } = host.options;
  const firstEntry = flags.eval ? { text: flags.eval, isLast: Boolean(flags.batch) } : undefined;
  // Its steps are in the file that `rr` runs, if they were saved.
  if (!flags.batch && host.options.paths.length === 0) delete flags.eval;
  if (!hasGreeted && reader.isTerminal && host.settings.prompt !== "null" && !flags.batch) {
    hasGreeted = true;
    const hints = [`irt ${VERSION}. Type hh for help, tt to record a test, x to leave.`];
    const note = host.options.paths.length === 0 && trustNote(host);
    if (note) hints.push(note);
    if (!recovered && hasJournal(Deno.cwd())) {
      hints.push("An earlier session left unsaved steps; irt --recover reopens them.");
    }
    host.print(hints.join("\n"), "muted");
  }
  // The user's names pass to the run that `rr` starts, and not to the next file of a suite.
  const userNames = lastConsole?.runState.leaveRequest ? lastConsole.userNames : undefined;
  const commands = builtInCommands();
  const options = { input: reader, commands, recovered, firstEntry, userNames };
  return lastConsole = new Console(runState, options);
}
