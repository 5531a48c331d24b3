// For what only the TypeScript compiler turns into JavaScript: decorators, namespaces and JSX.
import { CELL_SUFFIX, RUNTIME } from "../../shared/code/generated_names.ts";
import type { Dialect } from "../../shared/protocol/modules.ts";
import { type AstNode, declaredNames, findNodes, hasNode, unwrapExport } from "./syntax/ast.ts";
import { Edits, originalOffset, Output } from "./syntax/edits.ts";
import { ParseError } from "./syntax/parser.ts";
import { splitStatements } from "./syntax/split.ts";
import { offsetTracer, transpile, type Transpiled } from "./syntax/transpile.ts";
import { keepDecoratorContext } from "./decorator_context.ts";
import { Rewriter } from "./rewriter.ts";
import { TestGuards } from "./test_guards.ts";
import { type Form, rewriteTopLevel } from "./top_level.ts";

const TOKEN = /[\w$]+|\S/g;

/** Whether this is how TypeScript runs a namespace's body: `(function (N) {…})(N || (N = {}))`. */
function isNamespaceCall({ type, callee, arguments: args }: AstNode): boolean {
  if (type !== "CallExpression" || callee.type !== "FunctionExpression") return false;
  const target = args[0]?.type === "AssignmentExpression" ? args[0].right : args[0];
  return callee.params[0]?.type === "Identifier" && target?.right?.right?.properties?.length === 0;
}

async function lower(node: AstNode, source: string, dialect: Dialect): Promise<Transpiled> {
  const hasJsx = hasNode(node, ({ type }) => type.startsWith("JSX"));
  const before = dialect.experimentalDecorators ? undefined : keepDecoratorContext;
  try {
    return await transpile(source, { ...dialect, hasJsx, before });
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
    throw new ParseError(error.message, node.start + error.pos);
  }
}

/** JSX's runtime is imported at its first use, since a function is declared ahead of any import. */
function lazyImports({ source, specifiers }: AstNode): string {
  const from = JSON.stringify(source.value);
  return specifiers.map(({ local, imported }: AstNode) =>
    `const ${local.name}${CELL_SUFFIX}=${RUNTIME}.importLazily(${from},"${imported.name}");`
  ).join("");
}

/** The compiler turns one statement into several, with helpers that must stay out of the scope. */
export async function lowerStatement(
  job: { text: string; node: AstNode; output: Output; interruptible: boolean },
  dialect: Dialect,
): Promise<{ rewriter: Rewriter; form: Form; emit(): void }> {
  const { node, output, interruptible } = job;
  const source = job.text.slice(node.start, node.end);
  // The statement is compiled alone, without the file's `/** @jsx h */`.
  const pragma = (name: string): string | undefined =>
    new RegExp(`\\* *@${name} +([^\\s*]+)`).exec(job.text.slice(0, 1000))?.[1];
  const transpiled = await lower(node, source, {
    ...dialect,
    jsxFactory: pragma("jsxImportSource") ? undefined : pragma("jsx") ?? dialect.jsxFactory,
    jsxFragmentFactory: pragma("jsxFrag") ?? dialect.jsxFragmentFactory,
    jsxImportSource: pragma("jsx")
      ? undefined
      : pragma("jsxImportSource") ?? dialect.jsxImportSource,
  });
  const { text } = transpiled;
  const origin = await offsetTracer(source, transpiled);
  const parts = [...splitStatements(text)];
  const own = declaredNames(node);
  const rewriter = new Rewriter(new Edits(text), interruptible);
  rewriter.guards = TestGuards.of(parts, text, node.start);
  rewriter.origin = (offset): number => node.start + origin(offset);
  const isHelper = (part: AstNode): boolean =>
    declaredNames(part).length > 0 && !declaredNames(part).some((name) => own.includes(name));
  rewriter.scope.declare(parts.filter(isHelper).flatMap(declaredNames));
  // A class may come out as several statements, and is declared once they have all run.
  const isClass = unwrapExport(node).type === "ClassDeclaration" && own.length > 0;
  if (isClass) rewriter.scope.declare(own);
  const isNamespace = unwrapExport(node).type === "TSModuleDeclaration";
  for (const call of isNamespace ? parts.flatMap((part) => findNodes(part, isNamespaceCall)) : []) {
    rewriter.namespaces.add(call.callee);
  }
  let form: Form = { kind: "other" };
  for (const part of parts) {
    const inner = unwrapExport(part);
    if (part.type === "ImportDeclaration") {
      rewriter.edits.replace(part.start, part.end, lazyImports(part));
    } else if (/^Export/.test(inner.type) || (inner !== part && inner.type === "Identifier")) {
      rewriter.edits.remove(part.start, part.end);
    } else if (isNamespace || isClass || isHelper(part)) {
      rewriter.edits.remove(part.start, inner.start);
      rewriter.visit(inner);
    } else form = rewriteTopLevel(part, rewriter);
  }
  if (unwrapExport(node).type === "ClassDeclaration") form = { ...form, kind: "other", callee: "" };
  if (isClass || isNamespace) form.binds = own;
  const emit = (): void => {
    const lowered = new Output();
    rewriter.edits.emit(0, text.length, lowered);
    let copied = 0;
    for (const token of lowered.code.matchAll(TOKEN)) {
      const end = token.index + token[0].length;
      output.add(lowered.code.slice(copied, token.index), node.start);
      output.add(token[0], node.start + origin(originalOffset(lowered.map, token.index)));
      copied = end;
    }
    if (isNamespace && own[0]) {
      output.add(`;${RUNTIME}.noteNamespace(${rewriter.cell(own[0])}.peek)`, node.end);
    }
    if (isClass) output.add(`;${rewriter.cell(own[0])}.let=${own[0]}`, node.end);
  };
  return { rewriter, form, emit };
}
