// The only module that knows acorn.
import { Parser, type Program, tokTypes } from "npm:acorn@8.19.2";
import { tsPlugin } from "npm:@sveltejs/acorn-typescript@1.0.13";
import { indentAt, lineEnd, lineStart } from "../../../shared/base/lines.ts";
import { type AstNode, findNodes, skipTrivia } from "./ast.ts";

export type { Program };

/** A syntax error at an offset. `unfinished` is set if more input could make the code valid. */
export class ParseError extends SyntaxError {
  constructor(message: string, readonly pos: number, readonly unfinished = false) {
    super(message);
  }
}

/** The parts of acorn's parser that its plugins rely on, and that its types leave out. */
declare class Internals {
  constructor(options: object, input: string);
  input: string;
  pos: number;
  start: number;
  type: { beforeExpr?: boolean };
  context: unknown[];
  scopeStack: unknown[];
  next(): void;
  nextToken(): void;
  getToken(): { type: { label: string; keyword?: string }; start: number; end: number };
  finishToken(type: unknown, value?: unknown): void;
  enterScope(flags: number): void;
  startNode(): AstNode;
  raise(pos: number, message: string): never;
  raiseRecoverable(pos: number, message: string): void;
  parse(): Program;
  parseExpression(): AstNode;
  isAbstractClass(): boolean;
  parseClass(node: AstNode, isStatement: string): AstNode;
  parseExportDefaultDeclaration(): AstNode;
  tsParseConstModifier: unknown;
  tsParseTypeParameters(parseModifiers?: unknown): AstNode;
  parseStatement(context: null, topLevel: boolean, exported: object): AstNode;
  parseExpressionStatement(node: AstNode, expression: AstNode): AstNode;
}

const OPTIONS = { ecmaVersion: "latest", sourceType: "module", checkPrivateFields: false };
const SCOPE_TOP = 1;
const UNTERMINATED = /^Unterminated (template|comment|JSX)/;

/** Acorn counts lines for each error, which is quadratic when TypeScript makes it backtrack. */
class FastFailingParser extends (Parser as unknown as typeof Internals) {
  /** The error of the parse attempt that got furthest, which is the most useful one. */
  furthest: ParseError | undefined;
  #furthestPos = -1;

  override raise(pos: number, message: string): never {
    this.#fail(pos, message);
  }

  override raiseRecoverable(pos: number, message: string): void {
    this.#fail(pos, message);
  }

  #fail(pos: number, message: string): never {
    const atEnd = this.start >= this.input.length;
    const ranOut = atEnd && pos >= this.start;
    const continuedString = message.startsWith("Unterminated string") &&
      this.pos >= this.input.length && /\\\r?\n?$/.test(this.input);
    const unfinished = ranOut || continuedString || UNTERMINATED.test(message) ||
      (atEnd && message.startsWith("Missing catch"));
    const error = new ParseError(ranOut ? "Unexpected end of input" : message, pos, unfinished);
    const reached = unfinished ? Infinity : this.pos;
    if (reached >= this.#furthestPos) [this.furthest, this.#furthestPos] = [error, reached];
    throw error;
  }
}

function withTypeScript(options: { jsx?: boolean }): typeof FastFailingParser {
  const Plugged = tsPlugin(options)(
    FastFailingParser as unknown as typeof Parser,
  ) as unknown as typeof FastFailingParser;
  return class extends Plugged {
    // The plugin forgets `<const T>` in the method signatures of an interface.
    override tsParseTypeParameters(parseModifiers: unknown = this.tsParseConstModifier): AstNode {
      return super.tsParseTypeParameters(parseModifiers);
    }

    // It also insists on a name in `export default abstract class`.
    override parseExportDefaultDeclaration(): AstNode {
      if (!this.isAbstractClass()) return super.parseExportDefaultDeclaration();
      const node = Object.assign(this.startNode(), { abstract: true });
      this.next();
      return this.parseClass(node, "nullableID");
    }
  };
}

/** A token that can either begin a statement or continue the one before it. */
const AMBIGUOUS_START = /[(\[`]|[+-](?!=)|\/(?!= )|<(?![<=\s])/y;

/** Adds irt's splitting rule: an unindented line ends the statement before it, if it is whole. */
function withSplitting(Base: typeof FastFailingParser) {
  return class extends Base {
    sawAngle = false;
    #split: boolean;
    readonly #topContext = this.context[0];
    #first = 0;
    #stopped = false;
    #asExpression = false;

    constructor(text: string, split: boolean) {
      super({ ...OPTIONS, locations: Base !== FastFailingParser }, text);
      this.#split = split;
    }

    read(start: number, asExpression: boolean): AstNode {
      this.pos = this.#first = start;
      this.#asExpression = asExpression;
      this.nextToken();
      return asExpression
        ? this.parseExpressionStatement(this.startNode(), this.parseExpression())
        : this.parseStatement(null, true, Object.create(null));
    }

    /** Prepares the reader for its next statement. */
    reset(): void {
      this.sawAngle = this.#stopped = false;
      // The token that it read ahead has left its mark, and the scope holds the names declared.
      Object.assign(this, { type: tokTypes.eof, exprAllowed: true, scopeStack: [] });
      this.context = [this.#topContext];
      this.enterScope(SCOPE_TOP);
    }

    override nextToken(): void {
      if (this.#endsHere()) {
        this.start = this.pos;
        this.#stopped = true;
        return this.finishToken(tokTypes.eof);
      }
      super.nextToken();
      this.sawAngle ||= this.input[this.start] === "<";
    }

    #endsHere(): boolean {
      const { input, pos } = this;
      if (pos === this.#first || this.context.length > 1 || this.scopeStack.length > 2) {
        return false;
      }
      if (this.#stopped && pos === this.start) return true;
      if (!this.#split || (this.type.beforeExpr && input[pos - 1] !== ">")) return false;
      const next = skipTrivia(input, pos);
      AMBIGUOUS_START.lastIndex = next;
      if (!AMBIGUOUS_START.test(input) || lineStart(input, next) <= pos) return false;
      if (indentAt(input, next).length > indentAt(input, this.#first).length) return false;
      return isWhole(input.slice(this.#first, pos), this.#asExpression);
    }
  };
}

type StatementReader = InstanceType<typeof JavaScriptReader>;
type Parsed = AstNode | ParseError;

const JavaScriptReader = withSplitting(FastFailingParser);
let spareReader: StatementReader | undefined;
let TypeScriptReader: typeof JavaScriptReader | undefined;
let JsxReader: typeof JavaScriptReader | undefined;

function attempt(reader: StatementReader, start: number, asExpression: boolean): Parsed {
  try {
    return reader.read(start, asExpression);
  } catch (error) {
    if (error instanceof RangeError) return new ParseError("The code is nested too deeply", start);
    return reader.furthest ?? new ParseError("Unexpected token", start);
  }
}

/** Making a reader takes longer than reading a short statement. */
function takeSpareReader(text: string): StatementReader | undefined {
  const reader = spareReader?.input === text ? spareReader : undefined;
  spareReader = undefined;
  reader?.reset();
  return reader;
}

/** `<div>` with its content on the next line, which nobody means as a type assertion. */
const OPENS_TAG = /^<[\w.-]+>[ \t]*\n/;
const HAS_TAG = /<\/|\/>|<>|<[\w.-]+\s+[\w-]+=|>\s*\{|>[ \t]*\n/;

/** Most statements are plain JavaScript, which parses several times faster than TypeScript. */
function readEither(text: string, start: number, asExpression: boolean, split: boolean): Parsed {
  const reader = (split ? takeSpareReader(text) : undefined) ?? new JavaScriptReader(text, split);
  const plain = attempt(reader, start, asExpression);
  if (!(plain instanceof ParseError) && !reader.sawAngle) {
    if (split && !reader.furthest) spareReader = reader;
    return plain;
  }
  TypeScriptReader ??= withSplitting(withTypeScript({}));
  const typed = attempt(new TypeScriptReader(text, split), start, asExpression);
  if (typed instanceof ParseError && !(plain instanceof ParseError)) return plain;
  const assertions = typed instanceof ParseError
    ? undefined
    : findNodes(typed, ({ type }) => type === "TSTypeAssertion");
  // JSX begins where JavaScript stops at a `<`, and TypeScript reads an assertion or fails too.
  if (!(plain instanceof ParseError) || assertions?.length === 0) return typed;
  if (!assertions && !text.slice(start, (typed as ParseError).pos + 1).includes("<")) return typed;
  JsxReader ??= withSplitting(withTypeScript({ jsx: true }));
  const jsx = attempt(new JsxReader(text, split), start, asExpression);
  if (!(jsx instanceof ParseError)) return jsx;
  const isMeant = assertions
    ? jsx.unfinished && assertions.some((node) => OPENS_TAG.test(text.slice(node.start, node.end)))
    : (jsx.unfinished || jsx.pos > (typed as ParseError).pos) && HAS_TAG.test(text.slice(start));
  return isMeant ? jsx : typed;
}

function isWhole(text: string, asExpression: boolean): boolean {
  const node = readEither(text, 0, asExpression, false);
  return !(node instanceof ParseError) && node.end === text.length;
}

/** Parses the top-level statement that begins at `start`. Braces are an object if they can be. */
export function parseStatementAt(text: string, start: number): AstNode {
  const asObject = text[start] === "{" ? readEither(text, start, true, true) : undefined;
  if (asObject && !(asObject instanceof ParseError)) return asObject;
  const node = readEither(text, start, false, true);
  // The parser leaves the decorators above `export class` out of the statement.
  if (!(node instanceof ParseError)) return Object.assign(node, { start });
  throw asObject && !node.unfinished && (asObject.unfinished || asObject.pos > node.pos)
    ? asObject
    : node;
}

/** A token. Brackets and operators are `punctuation`. */
export interface Token {
  kind: "name" | "keyword" | "string" | "number" | "regexp" | "comment" | "punctuation";
  start: number;
  end: number;
  /** Set on a string, template or comment that the text ends inside. */
  isOpen?: boolean;
}

const TOKEN_KINDS: Record<string, Token["kind"]> = {
  name: "name",
  privateId: "name",
  num: "number",
  regexp: "regexp",
  string: "string",
  template: "string",
  invalidTemplate: "string",
  "`": "string",
};

/** The tokens of code that may be unfinished or wrong, as it is while someone types it. */
export function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  const onComment = (_block: boolean, _text: string, start: number, end: number): void =>
    void tokens.push({ kind: "comment", start, end });
  const reader = new FastFailingParser({ ...OPTIONS, onComment }, text);
  for (;;) {
    const from = reader.pos;
    try {
      const { type, start, end } = reader.getToken();
      if (type === tokTypes.eof) return tokens;
      const kind = type.keyword ? "keyword" : TOKEN_KINDS[type.label] ?? "punctuation";
      tokens.push({ kind, start, end });
    } catch (error) {
      const { message, pos = from, unfinished } = error as ParseError;
      const start = Math.max(from, message.includes("regular") ? pos - 1 : pos);
      const kind = UNTERMINATED_KINDS[/^Unterminated (\w+)/.exec(message)?.[1] ?? ""];
      const reached = Math.min(text.length, Math.max(start + 1, reader.pos));
      const end = unfinished ? text.length : kind ? lineEnd(text, start) : reached;
      tokens.push({ kind: kind ?? "punctuation", start, end, isOpen: kind && end === text.length });
      if (end >= text.length) return tokens;
      Object.assign(reader, { pos: end, type: tokTypes.semi });
    }
  }
}

const UNTERMINATED_KINDS: Record<string, Token["kind"] | undefined> = {
  string: "string",
  template: "string",
  comment: "comment",
  regular: "regexp",
};

/** TypeScript may export a name that it has only declared, which leaves no variable behind. */
class ExportsAnyName extends FastFailingParser {
  checkLocalExport(): void {}
}

/** Parses JavaScript as a module, or else, unless `isModule` is set, as a CommonJS module. */
export function parseJavaScript(
  text: string,
  { wasTypeScript = false, isModule = false } = {},
): AstNode {
  const Reader = wasTypeScript ? ExportsAnyName : FastFailingParser;
  const parse = (sourceType: string): AstNode =>
    new Reader({ ...OPTIONS, sourceType, checkPrivateFields: true }, text).parse() as AstNode;
  try {
    return parse("module");
  } catch (asModule) {
    if (isModule) throw asModule;
    try {
      return parse("commonjs");
    } catch (asScript) {
      throw (asScript as ParseError).pos > (asModule as ParseError).pos ? asScript : asModule;
    }
  }
}

const moduleParsers: (typeof FastFailingParser)[] = [];

/** Parses a whole TypeScript module, with JSX or without, by the language's own rules. */
export function parseModule(text: string): Program {
  const parse = (jsx: boolean): Program => {
    const Reader = moduleParsers[Number(jsx)] ??= withTypeScript({ jsx });
    return new Reader({ ...OPTIONS, locations: true }, text).parse();
  };
  try {
    return parse(false);
  } catch (error) {
    if (HAS_TAG.test(text)) return parse(true);
    throw error;
  }
}
