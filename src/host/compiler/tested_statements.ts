import {
  CHECK_CALLER,
  isSurelyDirective,
  TEST_DIRECTIVES,
} from "../../shared/code/directive_names.ts";
import { hidden } from "../../shared/code/generated_names.ts";
import {
  type AstNode,
  calleeName,
  endOfCode,
  findNodes,
  forEachChild,
  hasNode,
  patternNames,
} from "./syntax/ast.ts";
import type { Edits } from "./syntax/edits.ts";
import { isTestCall } from "./syntax/saved_value.ts";

const knownChecks = new WeakMap<AstNode, AstNode[]>();

/** The checks in some code, without those of the functions that it declares. */
function checksIn(node: AstNode): AstNode[] {
  if (isTestCall(node)) return [node];
  if (/Function|Class|Literal$/.test(node.type)) return [];
  let checks = knownChecks.get(node);
  if (!checks) {
    knownChecks.set(node, checks = []);
    forEachChild(node, (child) => checks!.push(...checksIn(child)));
  }
  return checks;
}

function mentions(code: AstNode, names: string[]): boolean {
  return hasNode(code, ({ type, name }) => type === "Identifier" && names.includes(name));
}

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
 * statement before it. Returns each statement that sets `_`, and where its value starts.
 */
export function testedStatements(statements: AstNode[]): Map<AstNode, number> | undefined {
  if (!statements.some((each) => checksIn(each).length > 0)) return undefined;
  const tested = new Map<AstNode, number>();
  for (const statement of statements) {
    const value = givesValue(statement) && checksIn(statement).length === 0
      ? statement
      : statement.declarations?.at(-1).init;
    if (value) tested.set(statement, value.start);
  }
  return tested;
}

/**
 * Keeps a check inside an expression from testing an older `_`. In `total(), _eql(1)` the first part
 * sets `_`. A callback that is handed values, and does not expect them of `_`, starts with none.
 * Returns each part of `node` to wrap, and the code that opens its parenthesis.
 */
export function testedParts(node: AstNode, runtime: string): [part: AstNode, opening: string][] {
  if (node.type === "SequenceExpression") {
    const parts: AstNode[] = node.expressions;
    return parts.slice(0, Math.max(0, parts.findLastIndex((part) => checksIn(part).length > 0)))
      .filter((expression) => givesValue({ ...node, type: "ExpressionStatement", expression }))
      .map((part) => [part, `${runtime}.last=(`]);
  }
  const given: AstNode[] = node.arguments ?? [];
  return given.filter(({ params, body }) =>
    params?.length > 0 &&
    checksIn(body).some((check) => !mentions(check, params.flatMap(patternNames)))
  ).map((callback) => [callback, `(${runtime}.hasLast=false,`]);
}

/** Makes the functions of a helper module set `_` for their checks, as those of a `.irt` file do. */
export function markTestedValues(program: AstNode, edits: Edits): void {
  const wrap = (start: number, end: number, opening: string): void => {
    edits.insert(start, hidden(opening));
    edits.insert(end, hidden(")"));
  };
  for (const node of findNodes(program, () => true)) {
    const list: AstNode[] = node.type === "SwitchCase"
      ? node.consequent
      : /^(BlockStatement|StaticBlock)$/.test(node.type)
      ? node.body
      : [];
    for (const [statement, start] of testedStatements(list) ?? []) {
      const later = list.slice(list.indexOf(statement) + 1);
      const names = statement.declarations?.flatMap(({ id }: AstNode) => patternNames(id)) ?? [];
      // A variable that is used later helps to build the expected value, and is not the tested one.
      if (later.some((each) => mentions(each, names))) continue;
      if (statement.directive || later.flatMap(checksIn).length === 0) continue;
      wrap(start, endOfCode(edits.text, statement), `${CHECK_CALLER}.last=(`);
    }
    for (const [{ start, end }, opening] of testedParts(node, CHECK_CALLER)) {
      wrap(start, end, opening);
    }
  }
}

/** The statements of a block that may throw without leaving it, if its next test is skipped. */
export function skippableStatements(statements: AstNode[]): Map<AstNode, { isTest: boolean }> {
  const isTest = (statement: AstNode): boolean => TEST_DIRECTIVES.has(calleeOf(statement));
  return new Map(
    statements.slice(0, statements.findLastIndex(isTest) + 1)
      .filter(({ type }) => type === "ExpressionStatement")
      .map((statement) => [statement, { isTest: isTest(statement) }]),
  );
}
