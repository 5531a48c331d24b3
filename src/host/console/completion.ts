import { expandHome, resolve } from "../../shared/base/paths.ts";
import type { Candidate, Completion, Hint } from "../terminal/line_editor/read_options.ts";
import { commandLineAt } from "../compiler/syntax/pieces.ts";
import { completionTarget } from "../compiler/syntax/typing.ts";
import { unlessAborted } from "../types/type_service.ts";
import type { Command, CommandSet } from "./command.ts";
import type { EntryRequest } from "./input/input.ts";
import type { Session } from "./session.ts";
import { type Code, completeWithTypes, signatureHint } from "./typed_completion.ts";
import { entriesIn, isFolderIn } from "../../shared/base/files.ts";

/** What tells commands from code in an entry. */
interface Vocabulary {
  commands: CommandSet;
  /** The command names that the user has declared. */
  declared: readonly string[];
}

const KEYWORDS =
  ("async await break case catch class const continue default delete else enum export extends " +
    "false finally for function if import instanceof interface let new null return satisfies switch " +
    "this throw true try type typeof using void while yield").split(" ");

function offer(text: string, prefix: string, candidates: Candidate[]): Completion {
  const seen = new Set<string>();
  const matching = candidates.filter(({ text }) =>
    text.startsWith(prefix) && !seen.has(text) && seen.add(text)
  );
  // What every object has is only noise beside anything more particular.
  const particular = matching.filter(({ kind }) => kind !== "inherited");
  const shown = (particular.length > 0 ? particular : matching).sort((a, b) =>
    a.text < b.text ? -1 : 1
  );
  return { from: text.length - prefix.length, candidates: shown };
}

function completePath(text: string, typed: string, base: string): Completion {
  const name = typed.slice(typed.lastIndexOf("/") + 1);
  const folder = resolve(base, expandHome(typed.slice(0, typed.length - name.length)));
  const candidates = entriesIn(folder)
    .filter((entry) => !entry.name.startsWith(".") || name.startsWith("."))
    .map((entry): Candidate =>
      isFolderIn(folder, entry)
        ? { text: `${entry.name}/`, kind: "folder" }
        : { text: entry.name, kind: "file" }
    );
  return offer(text, name, candidates);
}

/** What the live values and the disk have to offer at the end of some code. */
async function completeLive(
  session: Session,
  text: string,
  extra: Candidate[],
): Promise<Completion | undefined> {
  const { runState, options: { scope } } = session;
  const [, owner, typed] = /(?<![\w$.])([\w$.]+?)(?:\?\.)?\[["']([^"'\\\n]*)$/.exec(text) ?? [];
  if (owner) {
    const keys = await runState.client.request("members", { scope, path: owner.split(".") });
    const isPlain = ({ text, kind }: Candidate): boolean =>
      kind !== "method" && !/["'\\\p{C}]/u.test(text);
    return offer(text, typed, keys.filter(isPlain));
  }
  const target = completionTarget(text);
  if (!target) return undefined;
  if (target.kind === "string") {
    return completePath(text, target.prefix, target.isSpecifier ? runState.folder : Deno.cwd());
  }
  const { prefix, path, literal } = target;
  // Not through the run's state: a session must not open while the editor holds the terminal.
  const members = await runState.client.request("members", { scope, path, literal });
  const words = path.length > 0 || literal
    ? []
    : [...extra, ...KEYWORDS.map((text) => ({ text, kind: "keyword" }))];
  return offer(text, prefix, [...members.filter(({ kind }) => kind !== "key"), ...words]);
}

/** Joins a command's own completions, which stand for its whole argument, to those of code. */
function merge(text: string, own: Completion, code: Completion | undefined): Completion {
  if (!code?.candidates.length || code.candidates[0].lineAbove && own.candidates.length) return own;
  if (own.candidates.length === 0) return code;
  const rest = own.candidates.map((each) => ({ text: each.text.slice(code.from - own.from) }));
  return { ...code, ...offer(text, text.slice(code.from), [...code.candidates, ...rest]) };
}

/** The paths that continue what was typed, each in full. */
export function pathsFrom(typed: string): string[] {
  const { from, candidates } = completePath(typed, typed, Deno.cwd());
  return candidates.map(({ text }) => typed.slice(0, from) + text);
}

/** The command that an entry begins with, if the cursor is past its name, and where the rest begins. */
function commandIn(
  { commands, declared }: Vocabulary,
  before: string,
): { command?: Command; start: number } {
  const line = commandLineAt(before, 0);
  const isCommand = line && line.rest < before.length &&
    (line.isDotted || !declared.includes(line.name));
  const found = isCommand ? commands.find(line.name) : undefined;
  const command = found?.onlyWith?.test(line!.args) === false ? undefined : found;
  return {
    command,
    start: command ? before.length - before.slice(line!.rest).trimStart().length : 0,
  };
}

/** The code in an entry. Arguments go in brackets, so that `{` begins an object. */
function codeIn(text: string, cursor: number, start: number): Code {
  return start === 0
    ? { text, cursor }
    : { text: `${"[".padEnd(start)}${text.slice(start)}`, cursor };
}

async function completeEntry(
  session: Session,
  vocabulary: Vocabulary,
  { text: whole, cursor }: Code,
  hurry: AbortSignal,
): Promise<Completion | undefined> {
  const text = whole.slice(0, cursor);
  const { commands } = vocabulary;
  const names = commands.listedNames.map((text) => ({ text, kind: "command" }));
  if (/^\s*\.\w*$/.test(text)) return offer(text, text.trim().slice(1), names);
  const { command, start } = commandIn(vocabulary, text);
  const completeCode = async (): Promise<Completion | undefined> => {
    const code = codeIn(whole, cursor, start);
    const extra = /^\s*\w*$/.test(text) ? names : [];
    const live = await completeLive(session, code.text.slice(0, cursor), extra);
    return await completeWithTypes(session, code, live, hurry);
  };
  if (!command) return await completeCode();
  const args = text.slice(start);
  const takesCode = command.takes === "code" || command.mayTakeCode;
  if (command.complete) {
    const asked = command.complete(args, commands, session);
    const words = Array.isArray(asked) ? asked : await unlessAborted(asked, hurry).catch(() => []);
    const own = offer(text, args, words.map((text) => ({ text })));
    return takesCode ? merge(text, own, await completeCode()) : own;
  }
  if (takesCode || /^["'(]/.test(args)) return await completeCode();
  return command.takes === "path"
    ? completePath(text, args.slice(args.lastIndexOf(" ") + 1), Deno.cwd())
    : undefined;
}

/** Completion and signature help for the entries of a session. None of the user's code runs. */
export function typingHelp(
  session: Session,
  vocabulary: Vocabulary,
): Pick<EntryRequest, "complete" | "hint"> {
  return {
    complete: (text, cursor, hurry) => completeEntry(session, vocabulary, { text, cursor }, hurry),
    async hint(text, cursor): Promise<Hint[]> {
      const { command, start } = commandIn(vocabulary, text.slice(0, cursor));
      if (command && command.takes !== "code" && !command.mayTakeCode) return [];
      return await signatureHint(session, codeIn(text, cursor, start), command?.mayTakeCode);
    },
  };
}
