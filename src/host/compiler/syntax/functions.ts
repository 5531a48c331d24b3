// Finds the functions of the JavaScript that V8 runs: a transpiled module, or compiled code.
import { CELL_SUFFIX, MODULE_OPENING, RUNTIME } from "../../../shared/code/generated_names.ts";
import { type AstNode, forEachChild, isFunction, patternNames } from "./ast.ts";
import { parseJavaScript } from "./parser.ts";

/** One function of a script. */
export interface FunctionInfo {
  node: AstNode;
  /** As a stack trace would give it, such as `Cart.add`; empty if it has none. */
  name: string;
  /** A `statement` is one of a `.irt` file, and what is `generated` is none of the user's. */
  kind: "user" | "statement" | "generated";
}

function keyName({ key, computed }: AstNode): string {
  if (key.type === "Literal") return String(key.value);
  return computed ? "" : `${key.type === "PrivateIdentifier" ? "#" : ""}${key.name}`;
}

/** The name that a function or class gets from what it is assigned to. */
function nameFrom(parent: AstNode, field: string, className: string): string {
  if (field === "value" && parent.key) {
    if (parent.kind === "constructor") return `new ${className}`.trim();
    const name = keyName(parent);
    return parent.type === "Property" || !className || !name ? name : `${className}.${name}`;
  }
  const target = field === "init"
    ? parent.id
    : field === "right" && !/^(Binary|Logical)/.test(parent.type) && parent.left;
  if (target?.object?.name?.endsWith(CELL_SUFFIX)) return "";
  return target?.name ?? (target?.property && !target.computed ? target.property.name : "");
}

/** Whether a function that is called at once is what Deno makes of an enum. */
function buildsEnum({ id, params, body: { body } }: AstNode): boolean {
  const name = params[0]?.name;
  const setsMember = ({ expression }: AstNode): boolean =>
    expression?.left?.computed && expression.left.object.name === name;
  return !id && params.length === 1 && Array.isArray(body) &&
    body.at(-1)?.argument?.name === name &&
    body.slice(0, -1).every(setsMember);
}

function kindOf(node: AstNode, depth: number, isUnit: boolean): FunctionInfo["kind"] {
  const names: string[] = node.params.flatMap(patternNames);
  const isOwn = names.some((name) => name.includes(CELL_SUFFIX));
  if (!isUnit) return isOwn ? "generated" : "user";
  // A unit is a function around a function that returns the statements.
  if (depth < 2 || isOwn) return "generated";
  return depth === 2 ? "statement" : "user";
}

/** The functions of a script, outer before inner. It has none if it does not parse. */
export function listFunctions(code: string): FunctionInfo[] {
  const isUnit = code.startsWith(`(function(${RUNTIME})`);
  // The two functions around a module stand for its top level.
  const outermost = code.startsWith(MODULE_OPENING) ? 2 : 0;
  const found: FunctionInfo[] = [];
  const visit = (parent: AstNode, depth: number, className: string): void =>
    forEachChild(parent, (node, field) => {
      const isClass = /^Class(Declaration|Expression)$/.test(node.type);
      if (!isClass && !isFunction(node)) return visit(node, depth, className);
      const name = node.id?.name.replace(CELL_SUFFIX, "") ?? nameFrom(parent, field, className);
      if (isClass) return visit(node, depth, name);
      const isEnum = field === "callee" && buildsEnum(node);
      const kind = isEnum ? "generated" : kindOf(node, depth, isUnit);
      if (depth >= outermost) found.push({ node, name, kind });
      visit(node, depth + 1, className);
    });
  try {
    visit(parseJavaScript(code), 0, "");
  } catch {
    return [];
  }
  return found;
}
