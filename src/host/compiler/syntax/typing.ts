// Analyses incomplete code, for indentation and completion.
import { indentAt } from "../../../shared/base/lines.ts";
import { type Token, tokenize } from "./parser.ts";

const INDENT = 2;
const OPENERS = new Set(["(", "[", "{", "${"]);
const CLOSERS = new Set([")", "]", "}"]);

function scan(text: string): { open: Token[]; last: Token | undefined; literal: string } {
  const tokens = tokenize(text);
  const open: Token[] = [];
  for (const token of tokens) {
    const word = token.kind === "punctuation" ? text.slice(token.start, token.end) : "";
    if (OPENERS.has(word)) open.push(token);
    else if (CLOSERS.has(word)) open.pop();
  }
  const last = tokens.at(-1);
  const start = last?.start ?? 0, mark = text[start];
  const isQuote = /["']/.test(mark) && text[start - 1] !== "`";
  const opener = last?.kind === "comment" ? "*" : isQuote ? mark : "`";
  const literal = last?.isOpen ? opener : "";
  return { open, last: tokens.findLast(({ kind }) => kind !== "comment"), literal };
}

/** How many brackets are open at the end of a text, and what opened a literal that it ends in. */
export function openBrackets(text: string): { indent: number; literal: string } {
  const { open, literal } = scan(text);
  return { indent: open.length, literal };
}

/** The indentation of a line that would start after this text. */
export function indentFor(text: string): number {
  const { open, last, literal } = scan(text);
  // Spaces inside a template would become part of its value.
  if (literal) return 0;
  const bracket = open.at(-1);
  if (bracket) return indentAt(text, bracket.start).length + INDENT;
  return last?.kind === "punctuation" && !/[;}\])]/.test(text[last.start]) ? INDENT : 0;
}

/** What is being completed at the cursor. */
export type CompletionTarget =
  | { kind: "member"; prefix: string; path: string[]; literal?: string }
  | { kind: "string"; prefix: string; isSpecifier: boolean };

/** The name being typed, with the chain of plain members before it. The chain cannot pass through a call. */
export function completionTarget(text: string): CompletionTarget | undefined {
  const tokens = tokenize(text);
  const wordOf = (token: Token | undefined): string =>
    token ? text.slice(token.start, token.end) : "";
  const isWord = (token: Token | undefined): boolean =>
    token?.kind === "name" || token?.kind === "keyword";
  const last = tokens.at(-1);
  if (last?.isOpen && /^["']/.test(wordOf(last))) {
    const before = wordOf(tokens.at(wordOf(tokens.at(-2)) === "(" ? -3 : -2));
    const isSpecifier = /^(from|import|require)$/.test(before);
    return { kind: "string", prefix: wordOf(last).slice(1), isSpecifier };
  }
  if (last && last.end === text.length && !isWord(last) && last.kind !== "punctuation") {
    return undefined;
  }
  const prefix = isWord(last) && last!.end === text.length ? wordOf(tokens.pop()) : "";
  const path: string[] = [];
  while (/^\??\.$/.test(wordOf(tokens.at(-1)))) {
    tokens.pop();
    if (wordOf(tokens.at(-1)) === "!") tokens.pop();
    const owner = tokens.pop();
    if (isWord(owner)) {
      path.unshift(wordOf(owner));
      continue;
    }
    if (owner?.kind === "string" || owner?.kind === "regexp" || owner?.kind === "number") {
      return { kind: "member", prefix, path, literal: owner.kind };
    }
    if (wordOf(owner) !== "]") return undefined;
    const inside: Token[] = [];
    for (let depth = 1; tokens.length > 0;) {
      const token = tokens.pop()!;
      depth += wordOf(token) === "]" ? 1 : wordOf(token) === "[" ? -1 : 0;
      if (depth === 0) break;
      inside.push(token);
    }
    const isIndex = tokens.at(-1)?.kind === "name" || /^[)\]]$/.test(wordOf(tokens.at(-1)));
    if (!isIndex) return { kind: "member", prefix, path, literal: "array" };
    const [key] = inside;
    if (inside.length !== 1 || (key.kind !== "number" && key.kind !== "string")) return undefined;
    path.unshift(key.kind === "number" ? wordOf(key) : wordOf(key).slice(1, -1));
    // An index is one more step of the path, so the loop goes on as if a dot stood before it.
    const dot = text.lastIndexOf(".");
    tokens.push({ kind: "punctuation", start: dot, end: dot + 1 });
  }
  return { kind: "member", prefix, path };
}
