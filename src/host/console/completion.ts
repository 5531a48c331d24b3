import { expandHome, resolve } from "../../shared/base/paths.ts";
import type { Completion } from "../line_editor/read_options.ts";
import { commandLineAt } from "../syntax/pieces.ts";
import { completionTarget } from "../syntax/typing.ts";
import { attempt, statOf } from "../os/file_bytes.ts";
import type { Command, CommandSet } from "./command.ts";
import type { Session } from "./session.ts";

type Candidate = Completion["candidates"][number];

/** A command whose argument is a line of text that may be code, and so completes as code too. */
export interface MixedCommand extends Command {
  mayTakeCode: true;
}

/** What there is to complete from. */
export interface CompletionContext {
  commands: CommandSet;
  /** The command names that the user has declared. */
  declared: readonly string[];
  /** The entry, as far as the cursor. */
  text: string;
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
  const candidates: Candidate[] = [];
  attempt(() => {
    for (const entry of Deno.readDirSync(folder)) {
      if (entry.name.startsWith(".") && !name.startsWith(".")) continue;
      const isFolder = entry.isSymlink
        ? statOf(resolve(folder, entry.name))?.isDirectory
        : entry.isDirectory;
      candidates.push(
        isFolder ? { text: `${entry.name}/`, kind: "folder" } : { text: entry.name, kind: "file" },
      );
    }
  });
  return offer(text, name, candidates);
}

async function completeCode(
  session: Session,
  text: string,
  { code, extra = [] }: { code: string; extra?: Candidate[] },
): Promise<Completion | undefined> {
  const { runState, options: { scope } } = session;
  const target = completionTarget(code);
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
  return offer(text, prefix, [...members, ...words]);
}

/** Joins a command's own completions, which stand for its whole argument, to those of code. */
function merge(text: string, own: Completion, code: Completion | undefined): Completion {
  if (!code?.candidates.length) return own;
  const rest = own.candidates.map((each) => ({ text: each.text.slice(code.from - own.from) }));
  return offer(text, text.slice(code.from), [...code.candidates, ...rest]);
}

/** The paths that continue what was typed, each in full. */
export function pathsFrom(typed: string): string[] {
  const { from, candidates } = completePath(typed, typed, Deno.cwd());
  return candidates.map(({ text }) => typed.slice(0, from) + text);
}

/** Completes a name, member, command or path. None of the user's code runs for it. */
export async function completeEntry(
  session: Session,
  { commands, declared, text }: CompletionContext,
): Promise<Completion | undefined> {
  const names = commands.names.map((text) => ({ text, kind: "command" }));
  if (/^\s*\.\w*$/.test(text)) return offer(text, text.trim().slice(1), names);
  const line = commandLineAt(text, 0);
  const command =
    line && line.rest < text.length && (line.isDotted || !declared.includes(line.name))
      ? commands.find(line.name)
      : undefined;
  if (!command) {
    return await completeCode(session, text, {
      code: text,
      extra: /^\s*\w*$/.test(text) ? names : [],
    });
  }
  const args = text.slice(line!.rest).trimStart();
  if (command.complete) {
    const words = await command.complete(args, commands);
    const own = offer(text, args, words.map((text) => ({ text })));
    if (command.takes !== "code" && !("mayTakeCode" in command)) return own;
    return merge(text, own, await completeCode(session, text, { code: args }));
  }
  if (command.takes === "code" || /^["'(]/.test(args)) {
    return await completeCode(session, text, { code: args });
  }
  return command.takes === "path"
    ? completePath(text, args.slice(args.lastIndexOf(" ") + 1), Deno.cwd())
    : undefined;
}
