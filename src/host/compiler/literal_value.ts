import { type AstNode, unwrapTypes } from "./syntax/ast.ts";

/** What {@link literalValue} returns for an expression that has to be run. */
export const NOT_LITERAL: unique symbol = Symbol("not a literal");

/** The key of an object literal's member. A spread or a computed key has none. */
export function keyName({ type, computed, key }: AstNode): string | undefined {
  return type === "Property" && !computed ? String(key.name ?? key.value) : undefined;
}

/** The value of an expression made only of plain literals. */
export function literalValue(expression: AstNode): unknown {
  const node = unwrapTypes(expression);
  switch (node.type) {
    case "Literal":
      return node.value;
    case "Identifier":
      return node.name === "undefined" ? undefined : NOT_LITERAL;
    case "UnaryExpression": {
      const operand = literalValue(node.argument);
      return node.operator === "-" && typeof operand === "number" ? -operand : NOT_LITERAL;
    }
    case "TemplateLiteral":
      return node.quasis.length === 1 ? node.quasis[0].value.cooked : NOT_LITERAL;
    case "ArrayExpression": {
      const items = node.elements.map((item?: AstNode) => item ? literalValue(item) : undefined);
      return items.includes(NOT_LITERAL) ? NOT_LITERAL : items;
    }
    case "ObjectExpression": {
      const pairs = (node.properties as AstNode[])
        .map((member) => [keyName(member), literalValue(member.value ?? member)]);
      const isPlain = pairs.every(([name, value]) => name !== undefined && value !== NOT_LITERAL);
      return isPlain ? Object.fromEntries(pairs) : NOT_LITERAL;
    }
    default:
      return NOT_LITERAL;
  }
}
