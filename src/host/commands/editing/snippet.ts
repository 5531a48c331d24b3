import { dirname } from "../../../shared/base/paths.ts";
import { attempt, UserError } from "../../../shared/base/errors.ts";
import { History } from "../../config/history.ts";
import type { Command, CommandSet } from "../../console/command.ts";
import { typingHelp } from "../../console/completion.ts";
import { evaluate } from "../../console/evaluate.ts";
import type { Session } from "../../console/session.ts";
import { inlineSnippet, snippetCall } from "../../compiler/syntax/snippet.ts";
import { makePrivateFolder } from "../../os/file_bytes.ts";

let history: History | undefined;
let snippet: string | undefined;

/** The snippets of this and earlier sessions. Those from a pipe are not stored. */
function snippetsOf(session: Session): History {
  const { snippetPath, settings } = session.invocation;
  const path = session.consoleState.input.isTerminal ? snippetPath : undefined;
  if (path) attempt(() => makePrivateFolder(dirname(path)));
  const onWarning = (text: string): void => session.print(text, "warning");
  return history ??= History.open({ path, size: settings.historySize, onWarning });
}

const latestSnippet = (session: Session): string | undefined =>
  snippet ?? snippetsOf(session).entries.at(-1);

async function readSnippet(session: Session, commands: CommandSet): Promise<string | undefined> {
  const { theme } = session.invocation;
  const entry = await session.consoleState.input.read({
    prompt: (line) => theme.paint(session.options.mode, line === 0 ? "snippet>> " : "snippet.. "),
    findCommand: () => undefined,
    ...typingHelp(session, { commands, declared: commands.names }),
    signal: session.runState.needsAttention(),
    history: snippetsOf(session),
  });
  return entry.kind === "entry" ? entry.text : undefined;
}

export const SNIPPET_COMMANDS: Command[] = [{
  names: ["ae"],
  usage: "[code]",
  summary: "Edit the snippet, which has a history of its own",
  async run(session, call): Promise<void> {
    const code = call.text || await readSnippet(session, call.commands);
    if (!code?.trim()) return;
    // A mistake in it is shown now, at its own column.
    await session.runState.sources.add(code, { folder: session.runState.folder, line: 1 });
    snippetsOf(session).add(snippet = code);
  },
}, {
  names: ["a"],
  usage: "[arguments]",
  summary: "Run the snippet, with the arguments in args",
  details: "Its value is that of its last expression, or what irt.break(value) is called with " +
    "at any depth. It sets _, and is recorded as a call of irt.snippet. a(…) also works " +
    "inside other code.",
  takes: "code",
  inline(session, code): string {
    const body = latestSnippet(session);
    return body ? inlineSnippet(code, "a", body) : code;
  },
  async run(session, { text }): Promise<void> {
    const code = latestSnippet(session);
    if (!code) {
      throw new UserError("There is no snippet to run (ae writes one), and no variable a");
    }
    await evaluate(session, snippetCall(code, text));
  },
}];
