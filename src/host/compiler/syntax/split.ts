import { lineEnd, lineStart } from "../../../shared/base/lines.ts";
import { type AstNode, skipTrivia, unwrapExport } from "./ast.ts";
import { ParseError, parseStatementAt } from "./parser.ts";
import { rubyAdvice } from "./ruby_advice.ts";

/** The largest file could hold ten times as many, which would take minutes to load. */
export const MAX_STATEMENTS = 1_000_000;

/** The top-level statements of a text, in order. Throws a `ParseError` at the first syntax error. */
export function* splitStatements(text: string): Generator<AstNode> {
  let start = skipTrivia(text, text.startsWith("#!") ? lineEnd(text, 0) : 0);
  while (start < text.length) {
    const node = readStatement(text, start);
    if (node.type !== "EmptyStatement") yield node;
    start = skipTrivia(text, node.end);
  }
}

/** The statement that begins at `start`. */
export function readStatement(text: string, start: number): AstNode {
  try {
    return parseStatementAt(text, start);
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
    for (const from of [start, skipTrivia(text, lineStart(text, error.pos))]) {
      const advice = rubyAdvice(text.slice(from, lineEnd(text, from)));
      if (advice) throw new ParseError(advice, from);
    }
    if (error.pos < text.length) throw error;
    throw new ParseError(`${error.message}: this statement is never finished`, start, true);
  }
}

/** Whether a statement is a function's signature with no `;`, whose body may be on the next line. */
export function isSignatureWithoutBody(text: string, node: AstNode): boolean {
  const declaration = unwrapExport(node);
  return declaration.type === "TSDeclareFunction" && !declaration.declare &&
    text[node.end - 1] !== ";";
}
