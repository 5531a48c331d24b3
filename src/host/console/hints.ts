// What the user probably meant, after an entry that failed.
import { escapeControls } from "../../shared/base/text.ts";
import {
  builtInMethods,
  missingName,
  nearestAdvice,
  otherRunnerAdvice,
} from "../compiler/syntax/name_advice.ts";
import { findProgram } from "../os/external_command.ts";
import { statOf } from "../../shared/base/files.ts";
import { shareReadPermission } from "../run/type_context.ts";
import { askTypes } from "../types/type_service.ts";
import type { Session } from "./session.ts";
import { awaitTypes, importLine } from "./types.ts";

const MAX_IMPORT_HINTS = 3;

async function importAdvice(session: Session, name: string): Promise<string | undefined> {
  shareReadPermission(session.runState);
  const asking = askTypes("importable", name, session.runState.folder);
  const exact = (await awaitTypes(session, asking).catch(() => []))
    .filter((each) => each.name === name);
  const own = exact.filter(({ specifier }) => !specifier.startsWith("node:"));
  const lines = (own.length > 0 ? own : exact).filter(({ specifier }) => specifier !== "node:test")
    .slice(0, MAX_IMPORT_HINTS).map(importLine);
  return lines.length > 0 ? `To import it: ${lines.join("\n          or: ")}` : undefined;
}

/** After an error about a name, says how to import it, or else which name is nearest. */
export async function hintAtName(session: Session, headline: string): Promise<void> {
  const { name, owner } = missingName(headline) ?? {};
  // The error itself names `--dom`, and a package's export of such a name is something else.
  if (!name || (!owner && /^(window|document)$/.test(name))) return;
  const nearest = async (): Promise<string | undefined> => {
    const members = /^[\w$.]*$/.test(owner ?? "") ? await session.members(owner?.split(".")) : [];
    const names = members.map(({ text }) => text);
    if (owner) return nearestAdvice(name, names.length > 0 ? names : builtInMethods());
    return nearestAdvice(name, names.filter((each) => each !== name));
  };
  const ofName = owner ? undefined : otherRunnerAdvice(name) ?? await importAdvice(session, name);
  const advice = ofName ?? await nearest();
  if (advice) session.print(escapeControls(advice, "\n"), "muted");
}

/** Points to `sh` after a line that was meant for a shell. */
export function hintAtShell(session: Session, entry: string): void {
  const [, bang, line, program, argument] =
    /^(!\s*)?(([\w./-]+)(?: +([^\s=(){};+*<>]+)[^\n(){};]*)?)$/.exec(entry.trim()) ?? [];
  if (!(bang || argument) || !findProgram(program)) return;
  // irt's own `ls` lists a value's members, so `ls nope` may just be a misspelt variable.
  if (!bang && program === "ls" && !argument.startsWith("-") && !statOf(argument)) return;
  session.print(`To run that in the shell, type: sh ${escapeControls(line)}`, "muted");
}
