import { TEST_DIRECTIVES, withoutGlobalThis } from "../../../shared/code/directive_names.ts";
import { type AstNode, dottedName, findNodes, unwrapTypes } from "./ast.ts";
import { readStatement } from "./split.ts";

/** A call of a test directive. */
export interface TestCall {
  node: AstNode;
  /** The directive's own name, without any `globalThis.` before it. */
  name: AstNode;
  /** The saved value; an empty call has none. */
  argument: AstNode | undefined;
  isTagged: boolean;
}

/** Whether a call or a tagged template names a test directive, with or without `globalThis.`. */
function callsTestDirective({ type, callee, tag }: AstNode): boolean {
  return (type === "CallExpression" || type === "TaggedTemplateExpression") &&
    TEST_DIRECTIVES.has(withoutGlobalThis(dottedName(callee ?? tag)));
}

/** The same, for a call that is sure to be made. */
export function isTestCall(node: AstNode): boolean {
  return callsTestDirective(node) && !node.optional;
}

/** The test directives that a statement calls by name, by the offset at which each call begins. */
export function testCallsIn(statement: AstNode): Map<number, TestCall> {
  const calls = new Map<number, TestCall>();
  for (const node of findNodes(statement, callsTestDirective)) {
    const callee = unwrapTypes(node.callee ?? node.tag);
    const name = callee.property ?? callee, argument = node.quasi ?? node.arguments[0];
    calls.set(node.start, { node, name, argument, isTagged: node.quasi !== undefined });
  }
  return calls;
}

/** The test directive whose call begins at an offset of a source. */
export function testCallAt(
  source: { text: string; statementAt(offset: number): { start: number } },
  offset: number,
): TestCall | undefined {
  return testCallsIn(readStatement(source.text, source.statementAt(offset).start)).get(offset);
}

/** The text of a string, or of a template without substitutions. */
export function staticText(wrapped: AstNode): string | undefined {
  const node = unwrapTypes(wrapped);
  if (node.type === "Literal") return typeof node.value === "string" ? node.value : undefined;
  const isStatic = node.type === "TemplateLiteral" && node.expressions.length === 0;
  return isStatic ? node.quasis[0].value.cooked ?? undefined : undefined;
}

/** Says which global names a saved value can rely on. */
export interface Globals {
  isBuiltInClass(name: string): boolean;
  isShadowed(name: string): boolean;
}

const CONSTANT = /^(undefined|NaN|Infinity|Symbol\.\w+)$/;
const MAKER = /^(_match|_near|_ordered|_partial|Object|Symbol\.for|Temporal\.\w+\.from)$/;

/** Whether an expression only spells out a value, as opposed to computing one. */
export function isLiteral(root: AstNode, { isBuiltInClass, isShadowed }: Globals): boolean {
  const globalName = (node: AstNode): string => {
    const name = dottedName(node) ?? "";
    return isShadowed(name.split(".")[0]) ? "" : name;
  };
  const check = (wrapped: AstNode | null): boolean => {
    if (wrapped === null) return true; // A hole.
    const node = unwrapTypes(wrapped);
    switch (node.type) {
      case "Literal":
        return true;
      case "TemplateLiteral":
        return node.expressions.length === 0;
      case "Identifier":
        return CONSTANT.test(globalName(node));
      case "UnaryExpression":
        return "-+".includes(node.operator) && check(node.argument);
      case "ArrayExpression":
        return node.elements.every(check);
      case "ObjectExpression":
        return node.properties.every(check);
      case "Property":
        return (!node.computed || check(node.key)) && check(node.value);
      case "MemberExpression":
        return CONSTANT.test(globalName(node)) ||
          (!node.computed && node.property.name === "buffer" &&
            node.object.type === "NewExpression" && check(node.object));
      case "NewExpression":
        return isBuiltInClass(globalName(node.callee)) && node.arguments.every(check);
      case "CallExpression":
        return globalName(node.callee) === "_any"
          ? node.arguments.every((each: AstNode) => dottedName(each) || check(each))
          : MAKER.test(globalName(node.callee)) && node.arguments.every(check);
      default:
        return false;
    }
  };
  return check(root);
}
