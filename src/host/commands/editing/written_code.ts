// Finds the text in which the user wrote what the evaluator is running.
import { orUndefined } from "../../../shared/base/errors.ts";
import { Lines } from "../../../shared/base/lines.ts";
import { isAbsolute } from "../../../shared/base/paths.ts";
import type { FunctionFacts } from "../../../shared/protocol/functions.ts";
import type { Session } from "../../console/session.ts";
import type { Source } from "../../run/sources.ts";
import { findFunction, type WrittenFunction } from "../../compiler/syntax/find_function.ts";
import { statOf } from "../../../shared/base/files.ts";
import { TextFile } from "../../os/text_file.ts";
import { approveFile } from "../trust.ts";

/** The text of a file or of a prompt entry. */
export interface Code {
  text: string;
  /** The number of its first line. */
  firstLine: number;
  /** Whether it is a module, and not split by irt's rules. */
  isModule: boolean;
}

// A bundle of this size takes seconds to parse, and its functions run as they are written.
const MAX_PARSED = 1_000_000;

function codeOfSource({ runState: { sources } }: Session, { id, text, origin }: Source): Code {
  if ("path" in origin) return { text, firstLine: 1, isModule: false };
  // A comment is a whole entry, so the doc comment of a typed function is the entry before it.
  const above = sources.find(id - 1);
  const comment = above?.compiled.statements.length === 0 ? `${above.text}\n` : "";
  const firstLine = origin.line - (comment.split("\n").length - 1);
  return { text: comment + text, firstLine, isModule: false };
}

/** A file as it is now, if it is an ordinary one. */
export function readCode(file: string): Code | undefined {
  if (!isAbsolute(file) || !statOf(file)?.isFile) return undefined;
  return { text: TextFile.read(file).text, firstLine: 1, isModule: !/\.irt$/i.test(file) };
}

/** The text that a place is in: as it ran if the host compiled it, and else as it is on disk. */
export async function codeAt(
  session: Session,
  { file, unit }: { file: string; unit?: number },
): Promise<Code | undefined> {
  const { sources, main } = session.runState;
  const source = unit !== undefined ? sources.find(unit) : file === main?.path ? main : undefined;
  if (source) return codeOfSource(session, source);
  if (statOf(file)) await approveFile(session, "show", file);
  return readCode(file);
}

/** Where a live function stands in the code that holds it, if that parses. */
export function functionIn(
  { text, firstLine, isModule }: Code,
  { name, isClass, place }: FunctionFacts,
): (WrittenFunction & { line: number }) | undefined {
  if (text.length > MAX_PARSED) return undefined;
  const { line, column = 1 } = place ?? {};
  const lines = new Lines(text);
  const offset = line && lines.offset({ line: line - firstLine + 1, column });
  const found = orUndefined(() => findFunction(text, { name, isClass, offset, isModule }));
  return found && { ...found, line: lines.position(found.start).line + firstLine - 1 };
}
