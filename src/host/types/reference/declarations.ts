// What a declaration says as it is written: its kind, its signature and its JSDoc.
import type { ts, TypeScript } from "../../compiler/syntax/typescript.ts";
import type { Overload } from "./entry.ts";

const MAX_SNIPPET = 400;
const MAX_VALUE = 80;
const ABOUT_THE_FILE = /^@(module|packageDocumentation|fileoverview|file)\b/m;

/** What one declaration says, and its kind. */
export type Declaration = Overload & { kind: string };

/** A declaration with any of the parts that its kind may have. */
type Written = ts.NamedDeclaration & {
  type?: ts.TypeNode;
  initializer?: ts.Expression;
  typeParameters?: readonly ts.Node[];
  heritageClauses?: readonly ts.Node[];
  questionToken?: ts.Node;
  asteriskToken?: ts.Node;
};

/** The JSDoc above a declaration or above its statement, without its stars. */
export function docOf(ts: TypeScript, node: ts.Node): string | undefined {
  const { text } = node.getSourceFile();
  const holder = (at: ts.Node): ts.Node => {
    const isPart = ts.isVariableDeclarationList(at.parent) && at.parent.declarations[0] === at ||
      ts.isVariableStatement(at.parent) || ts.isExpressionStatement(at.parent) ||
      ts.isBinaryExpression(at.parent) || ts.isExportAssignment(at.parent) ||
      (at.parent as Written).initializer === at;
    return isPart ? holder(at.parent) : at;
  };
  const { pos } = ts.isSourceFile(node) ? node : holder(node);
  const sameLine = pos > 0 && ts.getTrailingCommentRanges(text, pos) || [];
  return [...sameLine, ...ts.getLeadingCommentRanges(text, pos) ?? []]
    .map(({ pos, end }) => text.slice(pos, end))
    .filter((comment) => /^\/\*\*[^/]/.test(comment))
    .map((comment) =>
      comment.slice(3, -2).split(/\r\n?|\n/)
        .map((line) => line.replace(/^\s*\* ?/, "").trimEnd()).join("\n").trim()
    ).findLast((doc) => ABOUT_THE_FILE.test(doc) === ts.isSourceFile(node));
}

/** The value that a declaration or an assignment gives, inside any parentheses and casts. */
export function valueOf(ts: TypeScript, node: ts.Node): ts.Expression | undefined {
  const assignment = [node, node.parent].find((each) => each && ts.isBinaryExpression(each));
  let value = (node as Written).initializer ??
    (ts.isExportAssignment(node) ? node.expression : (assignment as ts.BinaryExpression)?.right);
  while (value && (ts.isParenthesizedExpression(value) || ts.isAssertionExpression(value))) {
    value = value.expression;
  }
  return value && ts.isSatisfiesExpression(value) ? value.expression : value;
}

function print(ts: TypeScript, node: ts.Node, limit = Infinity): string {
  const text = ts.createPrinter({ removeComments: true })
    .printNode(ts.EmitHint.Unspecified, node, node.getSourceFile())
    .replace(/(?<=\[)\s*\n\s*|\s*\n\s*(?=\])/g, "").replace(/\s*\n\s*/g, " ").trim();
  return text.length > limit ? `${text.slice(0, limit).toWellFormed()} …` : text;
}

/** Reads one declaration of the symbol `name`. A call or a constructor is shown under that name. */
export function readDeclaration(ts: TypeScript, node: Written, name: string): Declaration {
  const show = (part: ts.Node): string => print(ts, part);
  const flags = ts.getCombinedModifierFlags(node);
  const words = (["Static", "Async", "Readonly"] as const)
    .map((word) => flags & ts.ModifierFlags[word] ? `${word.toLowerCase()} ` : "").join("");
  const generics = node.typeParameters ? `<${node.typeParameters.map(show).join(", ")}>` : "";
  const member = `${name}${node.questionToken ? "?" : ""}`;
  const doc = docOf(ts, node);
  const as = (kind: string, signature: string): Declaration => ({ kind, signature, doc });

  if (ts.isSourceFile(node)) return as("module", "");
  if (ts.isModuleDeclaration(node)) {
    return ts.isIdentifier(node.name) ? as("namespace", `namespace ${name}`) : as("module", "");
  }
  if (ts.isEnumDeclaration(node)) return as("enum", `enum ${name}`);
  if (ts.isTypeAliasDeclaration(node)) {
    return as("type", `type ${name}${generics} = ${print(ts, node.type, MAX_SNIPPET)}`);
  }
  if (ts.isClassLike(node) || ts.isInterfaceDeclaration(node)) {
    const kind = ts.isClassLike(node) ? "class" : "interface";
    const heritage = node.heritageClauses?.map(show) ?? [];
    return as(kind, [kind, name + generics, ...heritage].join(" "));
  }
  if (ts.isFunctionLike(node)) {
    const lines = node.parameters.map((parameter) => `\n  ${show(parameter)},`).join("");
    const call = `${generics}(${lines && `${lines}\n`})${node.type ? `: ${show(node.type)}` : ""}`;
    const { Constructor, ConstructSignature, ConstructorType } = ts.SyntaxKind;
    if ([Constructor, ConstructSignature, ConstructorType].includes(node.kind)) {
      return as("constructor", `new ${name}${call}`);
    }
    if (ts.isAccessor(node)) {
      return as("property", `${words}${ts.isGetAccessor(node) ? "get" : "set"} ${name}${call}`);
    }
    const isFunction = ts.isFunctionDeclaration(node) || ts.isExpression(node);
    const keyword = `function${(node as Written).asteriskToken ? "*" : ""}`;
    if (isFunction) return as("function", `${words}${keyword} ${name}${call}`);
    return as("method", words + member + call);
  }

  const value = valueOf(ts, node);
  if (value && !node.type && (ts.isFunctionLike(value) || ts.isClassLike(value))) {
    return { ...readDeclaration(ts, value, name), doc };
  }
  const isVariable = ts.isVariableDeclaration(node) || ts.isBindingElement(node);
  const { Const, Let } = ts.NodeFlags;
  const scoping = ts.getCombinedNodeFlags(node);
  const keyword = scoping & Const ? "const" : scoping & Let ? "let" : "var";
  const isBlock = node.type
    ? ts.isTypeLiteralNode(node.type) && node.type.members.length > 0
    : value && ts.isObjectLiteralExpression(value);
  let rest = "";
  if (node.type) rest = `: ${isBlock ? "{ … }" : print(ts, node.type, MAX_SNIPPET)}`;
  else if (value) {
    rest = ` = ${isBlock ? "{ … }" : value.getWidth() > MAX_VALUE ? "…" : show(value)}`;
  }
  if (isVariable) return as("variable", `${keyword} ${name}${rest}`);
  return as("property", words + member + rest);
}
