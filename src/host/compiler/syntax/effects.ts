import { type AstNode, findNodes } from "./ast.ts";
import { splitStatements } from "./split.ts";

/** Whether code has side effects: visibly, possibly through a call, or not at all. */
export type Effect = "evident" | "possible" | "none";

const RUNS_CODE = /^(Call|New|Await|TaggedTemplate|Import)Expression$|^SpreadElement$/;
const MUTATOR =
  /^(push|pop|shift|unshift|splice|sort|reverse|fill|copyWithin|set|add|delete|clear|next)$/;

function isVariablePart(node: AstNode): boolean {
  return node.type === "MemberExpression"
    ? isVariablePart(node.object)
    : node.type === "Identifier" || node.type === "ThisExpression";
}

function mutates({ type, operator, callee }: AstNode): boolean {
  if (type === "CallExpression") {
    return MUTATOR.test(callee.property?.name) && isVariablePart(callee);
  }
  return type === "AssignmentExpression" || type === "UpdateExpression" || operator === "delete";
}

/** Whether a node, not counting what is in it, may change anything. */
export function mayHaveEffect(node: AstNode): boolean {
  return RUNS_CODE.test(node.type) || mutates(node);
}

/** The effect of some code. If it threw, its outermost operation is taken not to have happened. */
export function effectOf(code: string, { threw = false } = {}): Effect {
  const statements = [...splitStatements(code)];
  const inFunctions = new Set(
    statements.flatMap((each) => findNodes(each, ({ type }) => type.includes("Function")))
      .flatMap((each) => findNodes(each, mutates)),
  );
  const nodes = statements.flatMap((each) => findNodes(each, mayHaveEffect));
  const isEvident = (node: AstNode): boolean =>
    mutates(node) && !inFunctions.has(node) && !(threw && node === statements[0].expression);
  return nodes.some(isEvident) ? "evident" : nodes.length > 0 ? "possible" : "none";
}
