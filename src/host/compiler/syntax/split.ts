import { lineEnd, lineStart } from "../../../shared/base/lines.ts";
import { type AstNode, skipTrivia, unwrapExport } from "./ast.ts";
import { ParseError, parseStatementAt } from "./parser.ts";

/** The largest file could hold ten times as many, which would take minutes to load. */
const MAX_STATEMENTS = 1_000_000;

/** The top-level statements of a text, in order. Throws a `ParseError` at the first syntax error. */
export function* splitStatements(text: string): Generator<AstNode> {
  let start = skipTrivia(text, text.startsWith("#!") ? lineEnd(text, 0) : 0);
  for (let count = 0; start < text.length;) {
    const node = readStatement(text, start);
    if (node.type !== "EmptyStatement") {
      if (++count > MAX_STATEMENTS) {
        throw new ParseError("A file may hold a million statements", start);
      }
      yield node;
    }
    start = skipTrivia(text, node.end);
  }
}

/** The first syntax error of a text, if it has one. */
export function parseFault(text: string): ParseError | undefined {
  try {
    for (const _ of splitStatements(text));
  } catch (error) {
    return error as ParseError;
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

const RUBY_CALL =
  /^(_eql|_yaml_eql|_throws|desc|insert_file|eval_file|irt|require|puts)(\?\s*|\s+(?=[\w"'`]))(.*)$/;

/** For a line that did not parse and is spelled as in Ruby's irt, the call to write instead. */
function rubyAdvice(line: string): string | undefined {
  if (/^#(\s|$)/.test(line)) return `Comments begin with //. Write: //${line.slice(1)}`;
  const [, name, , rest] = RUBY_CALL.exec(line.trim()) ?? [];
  if (!name) return undefined;
  let argument = rest.replace(/;$/, "");
  if (/^\(.*\)$/.test(argument)) argument = argument.slice(1, -1);
  if (name === "_yaml_eql" && !/^["'`]/.test(argument)) argument = "`…`";
  return `This is Ruby's spelling. Write: ${name === "puts" ? "console.log" : name}(${argument})`;
}
