import { type AstNode, declaredNames } from "./syntax/ast.ts";
import type { Rewriting } from "./rewriting.ts";
import { stripTypes } from "./strip_types.ts";

/** Rewrites a declaration inside a statement. Outside any function, a `var` is the file's. */
export function rewriteNestedVariables(
  node: AstNode,
  rewriter: Rewriting,
  place: "statement" | "loop" = "statement",
): void {
  const { edits, scope } = rewriter;
  const names = declaredNames(node);
  const isFileVariable = node.kind === "var" && !scope.owner && !names.every((n) => scope.has(n));
  if (node.kind === "await using") rewriter.noteAwait();
  if (isFileVariable) names.forEach((name) => rewriter.vars.add(name));
  else (node.kind === "var" ? scope.owner?.scope ?? scope : scope).declare(names);
  const onlyAssigns = isFileVariable || rewriter.guards?.onlyAssigns(node);
  if (onlyAssigns) {
    edits.replace(node.start, node.start + "var".length, place === "loop" ? "" : "0,");
  }
  for (const declarator of node.declarations) {
    const needsParentheses = onlyAssigns && declarator.init;
    if (needsParentheses) edits.insert(declarator.start, "(");
    stripTypes(declarator, edits);
    rewriter.visitTarget(declarator.id, "read");
    if (declarator.init) rewriter.visitNamed(declarator.id, declarator.init);
    if (needsParentheses) edits.insert(declarator.end, ")");
  }
}
