import type { ts, TypeScript } from "../syntax/typescript.ts";
import type { Declaration, DeclarationKind, Reference } from "./declaration.ts";

const MAX_SNIPPET = 400;

/** Reads the parts of one parsed file's nodes: names, signatures, JSDoc and references. */
export class NodeReader {
  readonly ts: TypeScript;
  readonly file: ts.SourceFile;
  readonly #printer: ts.Printer;

  constructor(typescript: TypeScript, text: string, fileName: string) {
    this.ts = typescript;
    this.file = typescript.createSourceFile(fileName, text, {
      languageVersion: typescript.ScriptTarget.Latest,
      jsDocParsingMode: typescript.JSDocParsingMode.ParseNone,
    }, true);
    this.#printer = typescript.createPrinter({ removeComments: true });
  }

  /** Starts a declaration with the position and the JSDoc of `node`. */
  declare(node: ts.Node, kind: DeclarationKind, name: string, signature = ""): Declaration {
    const lineAt = (at: number): number => this.file.getLineAndCharacterOfPosition(at).line + 1;
    const [line, endLine] = [lineAt(node.getStart()), lineAt(node.end)];
    return { kind, name, signature, line, endLine, doc: this.docs(node).at(-1) };
  }

  /** Each JSDoc comment before `node`, without its stars. */
  docs(node: ts.Node): string[] {
    const { text } = this.file;
    const sameLine = node.pos > 0 && this.ts.getTrailingCommentRanges(text, node.pos) || [];
    return [...sameLine, ...this.ts.getLeadingCommentRanges(text, node.pos) ?? []]
      .map(({ pos, end }) => text.slice(pos, end))
      .filter((comment) => /^\/\*\*[^/]/.test(comment))
      .map((comment) =>
        comment.slice(3, -2).split(/\r\n?|\n/)
          .map((line) => line.replace(/^\s*\* ?/, "").trimEnd()).join("\n").trim()
      );
  }

  /** The node as one line of code, without comments. */
  print(node: ts.Node): string {
    return this.#printer.printNode(this.ts.EmitHint.Unspecified, node, this.file)
      .replace(/(?<=\[)\s*\n\s*|\s*\n\s*(?=\])/g, "").replace(/\s*\n\s*/g, " ");
  }

  /** Like `print`, for what may run to pages. */
  snippet(node: ts.Node): string {
    const text = this.print(node);
    return text.length > MAX_SNIPPET ? `${text.slice(0, MAX_SNIPPET).toWellFormed()} …` : text;
  }

  name(name: ts.Node | undefined): string {
    if (!name) return "";
    return this.ts.isIdentifier(name) || this.ts.isStringLiteralLike(name)
      ? name.text
      : name.getText();
  }

  has(node: ts.Node, modifier: keyof typeof ts.SyntaxKind): boolean {
    return this.ts.canHaveModifiers(node) &&
      (node.modifiers ?? []).some(({ kind }) => kind === this.ts.SyntaxKind[modifier]);
  }

  typeParameters(node: { typeParameters?: readonly ts.Node[] }): string {
    const list = node.typeParameters?.map((parameter) => this.print(parameter));
    return list ? `<${list.join(", ")}>` : "";
  }

  /** `<T>(parameters): Result`, with a line for each parameter. */
  callSignature(node: ts.SignatureDeclaration): string {
    const lines = node.parameters.map((parameter) => `\n  ${this.print(parameter)},`).join("");
    const result = node.type ? `: ${this.print(node.type)}` : "";
    return `${this.typeParameters(node)}(${lines && `${lines}\n`})${result}`;
  }

  /** The expression inside any parentheses, `as` and `satisfies`. */
  unwrap(node: ts.Expression): ts.Expression {
    const { ts } = this;
    const wraps = ts.isParenthesizedExpression(node) || ts.isAsExpression(node) ||
      ts.isSatisfiesExpression(node) || ts.isNonNullExpression(node);
    return wraps ? this.unwrap(node.expression) : node;
  }

  /** What a dotted name, a `require("x").y` or an `import("x").Y` refers to. */
  reference(node: ts.Node): Reference | undefined {
    const { ts } = this;
    if (ts.isIdentifier(node)) return { path: [node.text] };
    if (ts.isQualifiedName(node) || ts.isPropertyAccessExpression(node)) {
      const [left, right] = ts.isQualifiedName(node)
        ? [node.left, node.right]
        : [node.expression, node.name];
      const owner = this.reference(left);
      return owner && { ...owner, path: [...owner.path, right.text] };
    }
    if (ts.isExternalModuleReference(node)) return { from: this.name(node.expression), path: [] };
    if (ts.isImportTypeNode(node) && ts.isLiteralTypeNode(node.argument)) {
      const path = node.qualifier && this.reference(node.qualifier)?.path;
      return { from: this.name(node.argument.literal), path: path ?? [] };
    }
    const isRequire = ts.isCallExpression(node) && ts.isIdentifier(node.expression) &&
      node.expression.text === "require";
    return isRequire ? { from: this.name(node.arguments[0]), path: [] } : undefined;
  }
}
