import { lineEnd, lineStart } from "../../../shared/base/lines.ts";
import { matchAt } from "../../../shared/base/text.ts";
import { skipTrivia } from "./ast.ts";
import type { ParseError } from "./parser.ts";
import { isSignatureWithoutBody, parseFault, readStatement } from "./split.ts";

/** A line that begins like a command. Whether it is one depends on what the user has declared. */
export interface CommandLine {
  name: string;
  /** A leading dot always means the command. */
  isDotted: boolean;
  /** Where the text after the name begins. */
  rest: number;
  /** That text, to the end of the line. */
  args: string;
}

/** What a command was given. */
export interface Arguments {
  text: string;
  /** Whether they stood in parentheses, as in `vd(a, b)`. */
  isCall: boolean;
}

/** The next command or run of code in the prompt's input. It ends at a line end. */
export type Piece =
  | { kind: "code" | "unfinished"; end: number }
  | { kind: "command"; name: string; args: Arguments; end: number };

/** Says how a command reads its arguments, or nothing if the name is not a command here. */
export type FindCommand = (line: CommandLine) => "code" | "text" | undefined;

const COMMAND = /[ \t]*(\.?)([\p{ID_Start}_$][\p{ID_Continue}$]*!?)(?=$|[\s("'`;])/uy;
const ASSIGNS = /[ \t]*(?:(?:[-+*/%&|^]|\*\*|<<|>>>?|&&|\|\||\?\?)?=(?!=)|(?:\+\+|--)[ \t]*;?$)/my;
const OPENS_SESSION = /irt\s*\(\s*(?:binding\s*)?\)/y;

/** Reads the start of the line at `offset` as a command's name, unless it assigns to that name. */
export function commandLineAt(text: string, offset: number): CommandLine | undefined {
  const found = matchAt(COMMAND, text, offset);
  if (!found) return undefined;
  const [whole, dot, name] = found;
  const rest = offset + whole.length;
  const isCode = matchAt(ASSIGNS, text, rest) || matchAt(OPENS_SESSION, text, rest - name.length);
  if (isCode && !dot) return undefined;
  return { name, isDotted: dot !== "", rest, args: text.slice(rest, lineEnd(text, rest)).trim() };
}

/** The source of an array that holds a command's arguments. */
export function argumentList(args: string): string {
  return `[${args}\n]`;
}

function withoutSemicolon(text: string): string {
  return text.trim().replace(/\s*;$/, "");
}

function readArguments(text: string): Arguments {
  const bare = withoutSemicolon(text);
  if (text.startsWith("(") && !parseFault(`f${bare}`)) {
    const { expression: call } = readStatement(`f${bare}`, 0);
    const isCall = call?.type === "CallExpression" && call.callee.type === "Identifier";
    if (isCall && call.end > bare.length) return { text: bare.slice(1, -1).trim(), isCall };
  }
  return { text: text.trim().endsWith("\\;") ? text.trim() : bare, isCall: false };
}

/** A quoted text, an escape, or a comment. `//host/share` is a path. */
const QUOTED_OR_COMMENT =
  /"(?:\\.|[^"\\\n])*"|'[^'\n]*'|`[^`]*`|\\.|(?<=^|[\s;)])(\/\/(?![\w.-]+\/\S).*)$/g;

/** Reads the arguments of a command's line, as they are without a comment at its end. */
export function readBeforeComment(line: string): Arguments & { onlyBeginsAsCall: boolean } {
  const rest = line.slice(commandLineAt(line, 0)!.rest)
    .replace(QUOTED_OR_COMMENT, (found, comment) => comment ? "" : found);
  const args = readArguments(rest);
  return { ...args, onlyBeginsAsCall: rest.startsWith("(") && !args.isCall };
}

function commandPiece(text: string, { name, rest }: CommandLine, takes: "code" | "text"): Piece {
  let end = lineEnd(text, rest);
  const isCode = takes === "code" || text[rest] === "(";
  while (isCode && parseFault(`[${withoutSemicolon(text.slice(rest, end))}`)?.unfinished) {
    const fault = parseFault(argumentList(withoutSemicolon(text.slice(rest, end))));
    if (!fault) break;
    if (end >= text.length) return { kind: "unfinished", end };
    end = lineEnd(text, end + 1);
  }
  return { kind: "command", name, args: readArguments(text.slice(rest, end)), end };
}

const DOT_LINE = /\n(?=\.[\w!]+(?:$|[ \t]))/gm;

/** A dotted command on the line below a statement would otherwise read as a member of it. */
function endBeforeDotCommand(
  text: string,
  start: number,
  end: number,
  find: FindCommand,
): number | undefined {
  for (const { index } of text.slice(start, end).matchAll(DOT_LINE)) {
    const line = commandLineAt(text, start + index + 1);
    if (line && find(line) && !parseFault(text.slice(start, start + index))) return start + index;
  }
}

function codePiece(text: string, from: number, find: FindCommand): Piece {
  let position = from;
  try {
    for (;;) {
      const end = lineEnd(text, position);
      const start = skipTrivia(text.slice(0, end), position);
      if (start >= end) return { kind: "code", end };
      if (text.startsWith("/*", start) && text.includes("*/", start + 2)) {
        position = text.indexOf("*/", start + 2) + 2;
        continue;
      }
      const node = readStatement(text, start);
      const cut = endBeforeDotCommand(text, start, lineEnd(text, node.end), find);
      if (cut !== undefined) return { kind: "code", end: cut };
      position = isSignatureWithoutBody(text, node) ? skipTrivia(text, node.end) : node.end;
      if (position >= text.length && isSignatureWithoutBody(text, node)) {
        return { kind: "unfinished", end: text.length };
      }
    }
  } catch (error) {
    const { pos, unfinished } = error as ParseError;
    // The parser looks one token ahead, so the fault may belong to the entry after this one.
    const faultLine = lineStart(text, pos);
    const cut = faultLine > from && !parseFault(text.slice(from, faultLine))
      ? faultLine - 1
      : endBeforeDotCommand(text, from, unfinished ? text.length : lineEnd(text, pos), find);
    if (cut !== undefined) return { kind: "code", end: cut };
    if (unfinished) return { kind: "unfinished", end: text.length };
    return { kind: "code", end: lineEnd(text, pos) };
  }
}

/** The command or code that begins at the line start `from`. Lines end with `\n` alone. */
export function nextPiece(text: string, from: number, find: FindCommand): Piece {
  const line = commandLineAt(text, from);
  const takes = line && (find(line) ?? (line.isDotted ? "text" : undefined));
  return takes ? commandPiece(text, line!, takes) : codePiece(text, from, find);
}

/** Whether an entry can run as it is, if only to show a syntax error. */
export function isCompleteEntry(text: string, find: FindCommand): boolean {
  for (let from = 0; from < text.length;) {
    const piece = nextPiece(text, from, find);
    if (piece.kind === "unfinished") return false;
    from = piece.end + 1;
  }
  return true;
}
