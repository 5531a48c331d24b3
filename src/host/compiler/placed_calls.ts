import { AWAITED_DIRECTIVES, TEST_DIRECTIVES } from "../../shared/code/directive_names.ts";
import { hidden, RUNTIME } from "../../shared/code/generated_names.ts";
import type { AstNode } from "../syntax/ast.ts";
import type { Rewriting } from "./rewriting.ts";

/** Whether a call is of `eval` or of a directive, which must be told where it is called from. */
export function needsItsPlace(call: AstNode, { scope, ownCall }: Rewriting): boolean {
  const name: string = call.callee.type === "Identifier" ? call.callee.name : "";
  const isSpecial = name === "eval" || AWAITED_DIRECTIVES.has(name) ||
    (TEST_DIRECTIVES.has(name) && call !== ownCall);
  return isSpecial && !scope.has(name) && !call.optional;
}

/** Passes such a call through the runtime, with its offset and any locals that it may see. */
export function rewritePlacedCall(call: AstNode, rewriter: Rewriting): void {
  const { edits, scope } = rewriter;
  const name: string = call.callee.name;
  const canWait = AWAITED_DIRECTIVES.has(name) && (scope.owner?.isAsync ?? true);
  rewriter.isDynamic ||= !TEST_DIRECTIVES.has(name);
  const site = edits.insert(call.start, "");
  rewriter.visit(call.callee);
  edits.insert(call.callee.end, hidden(")"));
  call.arguments.forEach((argument: AstNode) => rewriter.visit(argument));
  if (canWait) {
    rewriter.noteAwait();
    edits.insert(call.end, hidden(")"));
  }
  const seesLocals = name === "eval" || (name === "irt" && call.arguments.length > 0);
  rewriter.whenScopesAreKnown(() => {
    const locals = seesLocals
      ? `{names:${JSON.stringify(scope.visibleNames())},evaluate:${RUNTIME}c=>eval(${RUNTIME}c)}`
      : "undefined";
    const opening = `${RUNTIME}.at(${call.start},${canWait},${locals},`;
    edits.setText(site, hidden(canWait ? `(await ${opening}` : opening));
  });
}
