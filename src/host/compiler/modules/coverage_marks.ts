import { type AstNode, findNodes, hasNode, unwrapExport } from "../syntax/ast.ts";

const CAN_SKIP = /^(LogicalExpression|ConditionalExpression|ChainExpression|AssignmentPattern)$/;

function canSkipAwait(statement: AstNode): boolean {
  const canSkipOperand = ({ type, operator }: AstNode): boolean =>
    CAN_SKIP.test(type) || /^(&&|\|\||\?\?)=$/.test(operator);
  const suspends = ({ type }: AstNode): boolean => /^(Await|Yield)Expression$/.test(type);
  return /^(ExpressionStatement|VariableDeclaration)$/.test(statement.type) &&
    hasNode(statement, (node) => canSkipOperand(node) && hasNode(node, suspends));
}

/**
 * The offsets after which V8 needs a new coverage counter. It gives the code after an `await` the
 * count of that `await`, which is too low where it can be skipped, as in `n ??= await load()`.
 */
export function endsOfSkippableAwaits(program: AstNode, text: string): number[] {
  if (!/\b(await|yield)\b/.test(text)) return [];
  const statementsOf = ({ type, body, consequent }: AstNode): AstNode[] =>
    type === "SwitchCase" ? consequent : /^(Program|BlockStatement)$/.test(type) ? body : [];
  return findNodes(program, (node) => statementsOf(node).length > 1)
    .flatMap((node) => statementsOf(node).slice(0, -1))
    .filter((statement) => canSkipAwait(unwrapExport(statement)))
    .map(({ end }) => end);
}
