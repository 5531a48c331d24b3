import { CELL_SUFFIX } from "../../shared/code/generated_names.ts";
import { type AstNode, forEachChild } from "../syntax/ast.ts";
import { parseModule } from "../syntax/parser.ts";

const EVALUATOR = `(code${CELL_SUFFIX}) => eval(code${CELL_SUFFIX})`;

function isBindingCall({ type, callee, arguments: args }: AstNode): boolean {
  return type === "CallExpression" && callee.name === "irt" && args.length === 1 &&
    args[0].name === "binding";
}

/**
 * Gives each `irt(binding)` in a module a way into its caller's variables, and makes it wait
 * without blocking where that caller is async. No line moves.
 */
export function exposeBindings(module: string): string {
  let result = "";
  let copied = 0;
  const visit = (node: AstNode, parent: AstNode | undefined, isAsync: boolean): void => {
    if (!isBindingCall(node)) {
      const inner = /Function|StaticBlock|PropertyDefinition/.test(node.type)
        ? Boolean(node.async)
        : isAsync;
      return forEachChild(
        node,
        (child, field) => visit(child, node, inner && field !== "params"),
      );
    }
    const isAwaited = parent?.type === "AwaitExpression";
    const gainsAwait = isAsync && parent?.type === "ExpressionStatement";
    const end = node.arguments[0].end;
    result += module.slice(copied, node.start) + (gainsAwait ? "await " : "") +
      `${module.slice(node.start, end)}, ${EVALUATOR}, ${isAwaited || gainsAwait}`;
    copied = end;
  };
  visit(parseModule(module) as unknown as AstNode, undefined, false);
  return result + module.slice(copied);
}
