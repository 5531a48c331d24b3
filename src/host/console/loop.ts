import { findPromptMode } from "../../shared/settings/prompt_modes.ts";
import { formatPrompt } from "../config/prompts.ts";
import { openBrackets } from "../compiler/syntax/typing.ts";
import { expectFreshInterrupt } from "../os/interrupts.ts";
import { noteChangedModules } from "./changed_modules.ts";
import type { CommandSet } from "./command.ts";
import { typingHelp } from "./completion.ts";
import type { Entry } from "./input/input.ts";
import { leaveSession } from "./jobs.ts";
import { commandFinder, declaredAmong, runEntry } from "./run_entry.ts";
import type { Session } from "./session.ts";

// After this many ends of input in a row the terminal has gone, whatever irt asks or ignores.
const MAX_ENDS = 10;
const MAX_SCANNED = 20_000;

function promptOf(session: Session): (lineIndex: number, textAbove: string) => string {
  const { invocation: { settings, theme, name }, options: { mode, label } } = session;
  if (session.options.isDebugger && settings.prompt !== "null") {
    return (lineIndex) => theme.paint(mode, lineIndex === 0 ? "debug >> " : "debug .. ");
  }
  const formats = findPromptMode(settings.prompt, settings.prompts);
  const showsNesting = !formats || formats.literal !== formats.continue ||
    /%-?\d*[il]/.test(formats.continue);
  return (lineIndex, textAbove) => {
    const nesting = lineIndex > 0 && showsNesting && textAbove.length < MAX_SCANNED
      ? openBrackets(textAbove)
      : undefined;
    const kind = lineIndex === 0 ? "first" : "continue";
    const main = mode === "inspect" ? label : "main";
    const line = session.line + lineIndex;
    return theme.paint(mode, formatPrompt(settings, { kind, line, name, main, ...nesting }));
  };
}

/** Brings the custom commands up to date, and calls `onSession` for a session that is new. */
async function runSessionHooks(session: Session, commands: CommandSet): Promise<void> {
  const { runState: { extensions }, options: { mode } } = session;
  commands.extend(extensions);
  if (session.hasRunHooks || session.options.isDebugger) return;
  session.hasRunHooks = true;
  if (extensions?.hasSessionHooks) await session.act("runSessionHooks", { options: { mode } });
}

async function readEntry(session: Session, commands: CommandSet): Promise<Entry> {
  const { runState, consoleState: { input } } = session;
  // The end of an entry depends on which names are commands, and the editor cannot wait to ask.
  const declared = await declaredAmong(session, commands.names);
  if (session.consoleState.current !== session) return { kind: "aborted" };
  return await input.read({
    prompt: promptOf(session),
    findCommand: commandFinder(commands, declared),
    ...typingHelp(session, { commands, declared }),
    signal: runState.needsAttention(),
  });
}

/** Reads, evaluates and prints, in whichever session has the prompt, until `opened` is closed. */
export async function runLoop(opened: Session, commands: CommandSet): Promise<void> {
  const { consoleState, runState, invocation } = opened;
  for (let ends = 0; !opened.isClosed;) {
    const session = consoleState.current!;
    await runSessionHooks(session, commands);
    const entry = await readEntry(session, commands);
    consoleState.wasInterrupted = false;
    expectFreshInterrupt();
    ends = entry.kind === "eof" ? ends + 1 : 0;
    if (entry.kind === "entry") {
      const isRepeat = !entry.text.trim() && session.repeated && consoleState.input.isTerminal;
      await noteChangedModules(session, entry.text);
      await runEntry(session, commands, isRepeat ? `.${session.repeated}` : entry.text);
    } else if (entry.kind === "aborted") {
      if (runState.client.gone) throw runState.client.gone;
      await runState.handlePauses();
    } else if (entry.kind === "eof") {
      if (!consoleState.input.isTerminal || ends >= MAX_ENDS) await consoleState.closeAll();
      else if (invocation.settings.ignoreEof) session.print("Type exit, or x, to leave.", "muted");
      else await leaveSession(session);
    }
    if (invocation.interrupted.aborted) await consoleState.closeAll();
  }
}
