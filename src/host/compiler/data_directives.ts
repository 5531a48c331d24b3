// Most of a test file is `desc("…")` and `_eql(literal)`. As JSON, these need no rewriting, and V8
// reads them several times faster than it compiles a function.
import type { StatementInfo } from "../../shared/code/compiled_code.ts";
import { TEST_DIRECTIVES } from "../../shared/code/directive_names.ts";
import type { AstNode } from "./syntax/ast.ts";

const MAX_DEPTH = 32;

/** The value of a literal that JSON carries unchanged, or `undefined`. */
function dataOf(node: AstNode | null, depth: number): unknown {
  if (!node || depth > MAX_DEPTH) return undefined;
  switch (node.type) {
    case "Literal":
      return node.regex || node.bigint || node.value === Infinity ? undefined : node.value;
    case "TemplateLiteral":
      return node.expressions.length === 0 ? node.quasis[0].value.cooked : undefined;
    case "UnaryExpression": {
      const operand = node.operator === "-" && dataOf(node.argument, depth + 1);
      return typeof operand === "number" && operand !== 0 ? -operand : undefined;
    }
    case "ArrayExpression":
      return listOf(node.elements, depth + 1);
    case "ObjectExpression":
      return objectOf(node.properties, depth + 1);
  }
}

function listOf(nodes: (AstNode | null)[], depth: number): unknown[] | undefined {
  const items = nodes.map((node) => dataOf(node, depth));
  return items.includes(undefined) ? undefined : items;
}

function objectOf(properties: AstNode[], depth: number): object | undefined {
  const object: Record<string, unknown> = {};
  for (const { type, computed, key, value } of properties) {
    if (type !== "Property" || computed) return undefined;
    const name = String(key.name ?? key.value);
    if (name === "__proto__" || (object[name] = dataOf(value, depth)) === undefined) return;
  }
  return object;
}

/** Describes a statement that calls `desc` or a test directive with plain data, and no other. */
export function directiveAsData(
  { type, expression, start, end }: AstNode,
): StatementInfo | undefined {
  if (type !== "ExpressionStatement" || expression.type !== "CallExpression") return undefined;
  const callee: string = expression.callee.name;
  if (callee !== "desc" && !TEST_DIRECTIVES.has(callee)) return undefined;
  const args = listOf(expression.arguments, 0);
  return args && { start, end, kind: "value", callee, args: JSON.stringify(args) };
}
