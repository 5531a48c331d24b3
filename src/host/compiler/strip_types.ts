import { matchAt } from "../../shared/base/text.ts";
import { type AstNode, patternNames, skipClosers, skipTrivia } from "./syntax/ast.ts";
import type { Edits } from "./syntax/edits.ts";

const TYPE_ONLY = new Set([
  "TSInterfaceDeclaration",
  "TSTypeAliasDeclaration",
  "TSDeclareFunction",
  "TSIndexSignature",
  "TSNamespaceExportDeclaration",
]);

const MODIFIER = /\b(?:public|private|protected|readonly|override|abstract)\b/g;

/** Whether a statement or class member leaves nothing behind in JavaScript. */
export function isTypeOnly(node: AstNode): boolean {
  if (node.declare || node.importKind === "type" || TYPE_ONLY.has(node.type)) return true;
  if (node.type === "MethodDefinition") return !node.value.body;
  return node.abstract === true && node.type === "PropertyDefinition";
}

/** Whether only the TypeScript compiler can turn this node into JavaScript. */
export function needsCompiler(node: AstNode): boolean {
  return node.type === "TSModuleDeclaration" || node.type.startsWith("JSX") ||
    node.decorators?.length > 0 ||
    node.accessor === true || node.type === "AccessorProperty";
}

const NAME = /(?:[\p{ID_Continue}$\u200c\u200d]|\\u\{?[0-9a-f]+\}?)+/iuy;

/** Where an identifier's name ends; its node also spans its type. */
export function nameEnd(text: string, identifier: AstNode): number {
  if (!identifier.typeAnnotation && !identifier.optional) return identifier.end;
  return identifier.start + matchAt(NAME, text, identifier.start)![0].length;
}

/** Removes the TypeScript that belongs to one node, apart from what is inside its children. */
export function stripTypes(node: AstNode, edits: Edits): void {
  const { text } = edits;
  switch (node.type) {
    case "TSAsExpression":
    case "TSSatisfiesExpression":
      return edits.remove(skipClosers(text, node.expression.end), node.end);
    case "TSNonNullExpression":
      return edits.remove(node.end - 1, node.end);
    case "TSTypeAssertion":
      // The caller closes this parenthesis, which keeps `() => <T>{}` an object.
      edits.replace(node.start, skipClosers(text, node.typeAnnotation.end) + 1, "(");
      return;
    case "Identifier":
      if (node.optional) removeMark(edits, nameEnd(text, node));
      break;
    case "VariableDeclarator":
      if (node.definite) removeMark(edits, nameEnd(text, node.id));
      break;
    case "TSParameterProperty":
      return edits.remove(node.start, (node.parameter.left ?? node.parameter).start);
    case "MethodDefinition":
    case "PropertyDefinition":
      stripMember(node, edits);
      break;
    case "ClassDeclaration":
    case "ClassExpression":
      stripClass(node, edits);
      break;
    case "ArrowFunctionExpression":
      return stripArrow(node, edits);
    case "FunctionDeclaration":
    case "FunctionExpression":
      stripThisParameter(node, edits);
      break;
  }
  const before = node.typeParameters ?? node.typeArguments;
  if (before) edits.remove(before.start, before.end);
  const after = node.typeAnnotation ?? node.returnType;
  if (after) edits.remove(after.start, after.end);
}

/** The line breaks around its types go too: JavaScript allows none after `async` or before `=>`. */
function stripArrow(
  { start, async, typeParameters, params, returnType }: AstNode,
  edits: Edits,
): void {
  const { text } = edits;
  const opening = skipTrivia(text, typeParameters?.end ?? start + (async ? "async".length : 0));
  if (typeParameters) edits.remove(typeParameters.start, opening);
  if (!returnType) return;
  let end = params.at(-1)?.end ?? opening + 1;
  for (let next; (next = skipTrivia(text, end)) < returnType.start;) end = next + 1;
  edits.remove(end, skipTrivia(text, returnType.end));
}

/** Removes the `?` or `!` that follows a name. */
function removeMark(edits: Edits, from: number): void {
  const mark = skipTrivia(edits.text, from);
  if (edits.text[mark] === "?" || edits.text[mark] === "!") edits.remove(mark, mark + 1);
}

function stripMember(member: AstNode, edits: Edits): void {
  for (const word of edits.text.slice(member.start, member.key.start).matchAll(MODIFIER)) {
    edits.remove(member.start + word.index, member.start + word.index + word[0].length);
  }
  if (member.optional || member.definite) {
    const { key, computed } = member;
    removeMark(edits, computed ? skipClosers(edits.text, key.end) + 1 : key.end);
  }
}

function stripClass(node: AstNode, edits: Edits): void {
  const { text } = edits;
  if (text.startsWith("abstract", node.start)) {
    edits.remove(node.start, skipTrivia(text, node.start + "abstract".length));
  }
  const superTypes = node.superTypeParameters ?? node.superTypeArguments;
  if (superTypes) edits.remove(superTypes.start, superTypes.end);
  if (node.implements?.length) {
    edits.remove(text.lastIndexOf("implements", node.implements[0].start - 1), node.body.start);
  }
  const constructor = node.body.body.find((member: AstNode) =>
    member.kind === "constructor" && member.value.body
  );
  if (constructor) addParameterProperties(node, constructor.value, edits);
}

function addParameterProperties(owner: AstNode, constructor: AstNode, edits: Edits): void {
  const names: string[] = constructor.params
    .filter((parameter: AstNode) => parameter.type === "TSParameterProperty").flatMap(patternNames);
  if (names.length === 0) return;
  edits.insert(owner.body.start + 1, names.map((name) => `${name};`).join(""));
  const superCall = constructor.body.body.find((statement: AstNode) =>
    statement.expression?.callee?.type === "Super"
  );
  const assignments = names.map((name) => `this.${name}=${name};`).join("");
  edits.insert(superCall?.end ?? constructor.body.start + 1, `;${assignments}`);
}

function stripThisParameter({ params: [first] }: AstNode, edits: Edits): void {
  if (first?.name !== "this") return;
  const next = skipTrivia(edits.text, first.typeAnnotation?.end ?? first.end);
  edits.remove(first.start, edits.text[next] === "," ? next + 1 : next);
}
