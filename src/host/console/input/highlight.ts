import { DIRECTIVES } from "../../../shared/code/directive_names.ts";
import type { Role } from "../../../shared/settings/colors.ts";
import type { Span } from "../../terminal/line_editor/read_options.ts";
import type { Theme } from "../../terminal/report/theme.ts";
import { type Token, tokenize } from "../../compiler/syntax/parser.ts";
import { commandLineAt, type FindCommand } from "../../compiler/syntax/pieces.ts";

// Words that are keywords only in their place, so the tokenizer calls them names.
const CONTEXTUAL = new Set(
  ("abstract as async await declare enum from implements interface keyof let namespace of " +
    "private protected public readonly satisfies static type using yield").split(" "),
);
const TYPES = new Set("any bigint boolean never number object string symbol unknown".split(" "));
const CONSTANTS = new Set("true false null undefined NaN Infinity".split(" "));

function roleOf({ kind, start, end }: Token, text: string): Role | undefined {
  if (kind !== "name" && kind !== "keyword") return kind === "punctuation" ? undefined : kind;
  if (text[start - 1] === "." && text[start - 2] !== ".") return undefined;
  const word = text.slice(start, end);
  if (CONSTANTS.has(word)) return "number";
  if (kind === "keyword") return kind;
  if (CONTEXTUAL.has(word) && /^ +[^\s=]|^ $|^$/.test(text.slice(end, end + 4))) return "keyword";
  if (DIRECTIVES.has(word)) return "command";
  return TYPES.has(word) || /^\p{Lu}/u.test(word) ? "type" : undefined;
}

/** The colours of an entry or of any other code. */
export function highlight(text: string, theme: Theme, findCommand?: FindCommand): Span[] {
  const span = (start: number, end: number, role: Role): Span => ({
    start,
    end,
    paint: (part) => theme.paint(role, part),
  });
  const line = findCommand && commandLineAt(text, 0);
  const takes = line && findCommand!(line);
  const from = takes ? line!.rest : 0;
  const spans = takes ? [span(0, from, "command")] : [];
  if (takes === "text" && !/^\s*["'`(]/.test(text.slice(from))) return spans;
  const code = text.slice(from);
  for (const token of tokenize(code)) {
    const role = roleOf(token, code);
    if (role && token.end > token.start) {
      spans.push(span(from + token.start, from + token.end, role));
    }
  }
  return spans;
}
