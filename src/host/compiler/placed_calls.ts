import { AWAITED_DIRECTIVES } from "../../shared/code/directive_names.ts";
import { hidden, RUNTIME } from "../../shared/code/generated_names.ts";
import { type AstNode, dottedName } from "./syntax/ast.ts";
import type { Rewriting } from "./rewriting.ts";
import { isTestCall } from "./syntax/saved_value.ts";

/** Whether this calls a directive that needs to know its position in the file. */
export function needsCallSite(call: AstNode, { scope, ownCall }: Rewriting): boolean {
  const name: string = call.callee?.name ?? call.tag?.name ?? "";
  const isSpecial = (call.callee && AWAITED_DIRECTIVES.has(name)) ||
    (call !== ownCall && isTestCall(call));
  return isSpecial && !scope.has(name) && !call.optional;
}

/** Keeps a direct `eval` direct, and passes its code through the runtime first. */
export function rewriteDirectEval(call: AstNode, rewriter: Rewriting): void {
  const { edits } = rewriter;
  rewriter.isDynamic = rewriter.callsEval = true;
  rewriter.visit(call.callee);
  call.arguments.forEach((argument: AstNode, index: number) => {
    const isCode = index === 0 && argument.type !== "SpreadElement";
    if (isCode) edits.insert(argument.start, hidden(`${RUNTIME}.evalCode((`));
    rewriter.visit(argument);
    if (isCode) edits.insert(argument.end, hidden("))"));
  });
}

/** Passes such a call through the runtime, with its offset and any locals that it may see. */
export function rewriteDirectiveCall(call: AstNode, rewriter: Rewriting): void {
  const { edits, scope } = rewriter;
  const callee: AstNode = call.callee ?? call.tag;
  const name = dottedName(callee)!;
  const isTest = isTestCall(call);
  const canWait = AWAITED_DIRECTIVES.has(name) && (scope.owner?.isAsync ?? true);
  rewriter.isDynamic ||= !isTest;
  const site = edits.insert(call.start, "");
  rewriter.visit(callee);
  edits.insert(callee.end, hidden(")"));
  for (const argument of call.arguments ?? [call.quasi]) rewriter.visit(argument);
  if (canWait) {
    rewriter.noteAwait();
    edits.insert(call.end, hidden(")"));
  }
  const seesLocals = name === "irt" && call.arguments.length > 0;
  rewriter.whenScopesAreKnown(() => {
    if (isTest && !scope.has(name)) rewriter.testCalls.add(call);
    const locals = seesLocals
      ? `{names:${JSON.stringify(scope.visibleNames())},evaluate:${RUNTIME}c=>eval(${RUNTIME}c)}`
      : "undefined";
    const opening = `${RUNTIME}.at(${rewriter.origin(call.start)},${canWait},${locals},`;
    edits.setText(site, hidden(canWait ? `(await ${opening}` : opening));
  });
}
