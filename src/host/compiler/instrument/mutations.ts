// The small changes that `--mutate` makes.
import { orUndefined } from "../../../shared/base/errors.ts";
import { type AstNode, dottedName, skipClosers } from "../syntax/ast.ts";
import type { PlacedNode } from "./wrapping.ts";

/** What stands for a statement or a `case` that is left out. */
export const REMOVED = "";

const OPERATORS: Record<string, string[]> = {
  "<": ["<=", ">="],
  "<=": ["<", ">"],
  ">": [">=", "<="],
  ">=": [">", "<"],
  "===": ["!=="],
  "!==": ["==="],
  "==": ["!="],
  "!=": ["=="],
  "+": ["-"],
  "-": ["+"],
  "*": ["/"],
  "/": ["*"],
  "%": ["*"],
  "&&": ["||"],
  "||": ["&&"],
  "+=": ["-="],
  "-=": ["+="],
  "*=": ["/="],
  "/=": ["*="],
  "??=": ["="],
  "||=": ["="],
};
const OPPOSITES = new Map(
  ["min max", "floor ceil", "round floor", "some every", "startsWith endsWith", "padStart padEnd"]
    .map((pair) => pair.split(" ")).flatMap(([a, b]) => [[b, a], [a, b]] as const).reverse(),
);
/** Methods whose result is like what they are called on, so that the call can be left out. */
const REMOVABLE =
  /^(trim(Start|End)?|to(Locale)?(Lower|Upper)Case|filter|slice|sub(str|string)|sort|toSorted|reverse|toReversed|replace(All)?|normalize|flat|concat)$/;
const EXPORTING = /^(module\.)?exports\b/;

function isText({ type, value, operator, left, right }: AstNode): boolean {
  return type === "TemplateLiteral" || typeof value === "string" ||
    (operator === "+" && left && (isText(left) || isText(right)));
}

function isCondition({ type, operator }: AstNode): boolean {
  return /^(Binary|Unary)Expression$/.test(type) && /^([<>!=]|in)/.test(operator);
}

/** Whether a literal names something, or is needed as it is. */
function isFixed({ parent, field }: PlacedNode): boolean {
  return (field === "key" && !parent.computed) || /^(source|quasi|id|exported)$/.test(field) ||
    parent.directive !== undefined || parent.type === "JSXAttribute" ||
    /^(require|Symbol)\b/.test(parent.callee && dottedName(parent.callee)) ||
    (field === "right" && EXPORTING.test(dottedName(parent.left) ?? ""));
}

/** A pattern without one of its anchors, quantifiers or flags. */
function weakerPatterns({ pattern, flags }: { pattern: string; flags: string }): string[] {
  const parts = [...pattern.matchAll(/\\.|\[(?:\\.|[^\]])*\]|\(\?|([$^]|[+*?]\??)/g)];
  return [
    ...parts.filter((part) => part[1]).map(({ 0: part, index }) => [
      pattern.slice(0, index) + pattern.slice(index + part.length),
      flags,
    ]),
    ...["g", "i"].filter((flag) => flags.includes(flag))
      .map((flag) => [pattern, flags.replace(flag, "")]),
  ].flatMap(([source, kept]) => orUndefined(() => String(new RegExp(source, kept))) ?? []);
}

function literalChanges({ value, regex }: AstNode): string[] {
  if (regex) return weakerPatterns(regex);
  if (typeof value === "string") return [value ? '""' : '"mutated"'];
  if (typeof value === "number") return value + 1 === value ? [] : [String(value + 1)];
  return typeof value === "boolean" ? [String(!value)] : [];
}

function callChanges({ callee, arguments: args, start, end }: AstNode, source: string): string[] {
  if (dottedName(callee) === "Math.abs" && args[0]) {
    return [source.slice(args[0].start, args[0].end)];
  }
  const { object, property, computed } = callee;
  if (!property || computed || object.type === "Super") return [];
  if (REMOVABLE.test(property.name)) return [source.slice(object.start, object.end)];
  const opposite = OPPOSITES.get(property.name);
  return opposite
    ? [source.slice(start, property.start) + opposite + source.slice(property.end, end)]
    : [];
}

function isInChain({ optional, callee, object }: AstNode): boolean {
  return optional || ((callee ?? object) !== undefined && isInChain(callee ?? object));
}

function ownChanges(placed: PlacedNode, source: string): string[] {
  const { node } = placed, { type, start, end, operator, left, argument, expression } = node;
  const textOf = (part: AstNode): string => source.slice(part.start, part.end);
  switch (type) {
    case "BinaryExpression":
    case "LogicalExpression":
    case "AssignmentExpression": {
      if (operator === "??") return [textOf(left)];
      if (operator[0] === "+" && (isText(left) || isText(node.right))) return [];
      const at = skipClosers(source, left.end);
      const [head, tail] = [source.slice(start, at), source.slice(at + operator.length, end)];
      return OPERATORS[operator]?.map((other) =>
        `${head.replace(/ $/, "")} ${other} ${tail.replace(/^ /, "")}`
      ) ?? [];
    }
    case "UnaryExpression":
      return operator === "!" || operator === "-" ? [textOf(argument)] : [];
    case "UpdateExpression": {
      const other = operator === "++" ? "--" : "++";
      return [node.prefix ? other + textOf(node).slice(2) : textOf(node).slice(0, -2) + other];
    }
    case "Literal":
      return isFixed(placed) ? [] : literalChanges(node);
    case "TemplateLiteral":
      return isFixed(placed) || end - start === 2 ? [] : ['""'];
    case "ArrayExpression":
      return node.elements.length > 0 && !isFixed(placed) ? ["[]"] : [];
    case "ObjectExpression":
      return node.properties.length > 0 && !isFixed(placed) ? ["{}"] : [];
    case "CallExpression":
      // Within `a?.b.c()`, a probe would end the short circuit.
      return isInChain(node) ? [] : callChanges(node, source);
    case "ExpressionStatement": {
      const isNeeded = node.directive !== undefined || expression.callee?.type === "Super" ||
        EXPORTING.test(source.slice(start, start + 20));
      return isNeeded ? [] : [REMOVED];
    }
    default:
      return /^(Return|Throw|Break|Continue)Statement$/.test(type) ? [REMOVED] : [];
  }
}

/** The texts that can take a node's place. */
export function mutationsOf(placed: PlacedNode, source: string): string[] {
  const { node, parent, field } = placed;
  if (field === "test" && parent.type === "SwitchCase") return [REMOVED];
  const changes = ownChanges(placed, source);
  if (field === "test") {
    changes.push(...parent.consequent ? ["true", "false"] : ["false"]);
  } else if (/^(&&|\|\|)$/.test(parent.operator) && isCondition(node)) {
    changes.push(String(parent.operator === "&&"));
  }
  return [...new Set(changes)].filter((text) => text !== source.slice(node.start, node.end));
}
