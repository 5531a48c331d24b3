import { isSurelyDirective, TEST_DIRECTIVES } from "../../shared/code/directive_names.ts";
import { type AstNode, calleeName } from "./syntax/ast.ts";

function calleeOf({ type, expression }: AstNode): string {
  return (type === "ExpressionStatement" && calleeName(expression)) || "";
}

/** Whether a statement is an expression other than a directive or a `console` call. */
export function givesValue(statement: AstNode): boolean {
  const callee = calleeOf(statement);
  return statement.type === "ExpressionStatement" && !isSurelyDirective(callee) &&
    !callee.startsWith("console.");
}

/**
 * A block that holds tests sets `_` as the top level does, so that a test in a loop checks the
 * statement before it. Gives each statement that sets `_`, and where its value starts.
 */
export function testedStatements(statements: AstNode[]): Map<AstNode, number> | undefined {
  if (!statements.some((each) => TEST_DIRECTIVES.has(calleeOf(each)))) return undefined;
  const tested = new Map<AstNode, number>();
  for (const statement of statements) {
    const value = givesValue(statement) ? statement : statement.declarations?.at(-1).init;
    if (value) tested.set(statement, value.start);
  }
  return tested;
}

/** The statements of a block that may throw without leaving it, if its next test is skipped. */
export function excusableStatements(statements: AstNode[]): Map<AstNode, { isTest: boolean }> {
  const isTest = (statement: AstNode): boolean => TEST_DIRECTIVES.has(calleeOf(statement));
  return new Map(
    statements.slice(0, statements.findLastIndex(isTest) + 1)
      .filter(({ type }) => type === "ExpressionStatement")
      .map((statement) => [statement, { isTest: isTest(statement) }]),
  );
}
