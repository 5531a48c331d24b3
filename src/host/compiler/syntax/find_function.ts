import { lineStart } from "../../../shared/base/lines.ts";
import { type AstNode, forEachChild, isFunction } from "./ast.ts";
import { parseModule } from "./parser.ts";
import { splitStatements } from "./split.ts";

/** A function or class in a text, with the declaration, method or property that names it. */
export interface WrittenFunction {
  name: string | undefined;
  isClass: boolean;
  start: number;
  end: number;
}

const CLASS = /^Class(Declaration|Expression)$/;
/** The nodes that only give a name to what they hold, by the field that holds it. */
const HOLDERS: Record<string, string> = {
  VariableDeclarator: "init",
  AssignmentExpression: "right",
  Property: "value",
  PropertyDefinition: "value",
  MethodDefinition: "value",
  ExportNamedDeclaration: "declaration",
  ExportDefaultDeclaration: "declaration",
  TSAsExpression: "expression",
  TSSatisfiesExpression: "expression",
};

function nameOf({ id, key, left }: AstNode): string | undefined {
  const node = id ?? key ?? left?.property ?? left;
  return node?.type === "PrivateIdentifier" ? `#${node.name}` : node?.name ?? node?.value;
}

function functionsIn(roots: AstNode[]): WrittenFunction[] {
  const found: WrittenFunction[] = [];
  const visit = (node: AstNode, holders: AstNode[]): void => {
    const chain = [...holders, node];
    if (isFunction(node) || CLASS.test(node.type)) {
      const name = chain.map(nameOf).findLast((name) => name !== undefined);
      const start = Math.min(...chain.map(({ start }) => start));
      found.push({ name, isClass: CLASS.test(node.type), start, end: chain[0].end });
    }
    const isLone = node.type === "VariableDeclaration" && node.declarations.length === 1;
    const holds = (field: string): boolean => isLone || HOLDERS[node.type] === field;
    forEachChild(node, (child, field) => visit(child, holds(field) ? chain : []));
  };
  for (const root of roots) visit(root, []);
  return found;
}

/**
 * The function that V8 places at `offset`. If the text has been edited since it ran, or no offset
 * is known, it is the nearest of that name. Throws if the text does not parse.
 */
export function findFunction(
  text: string,
  wanted: { name: string; isClass: boolean; offset?: number; isModule: boolean },
): WrittenFunction | undefined {
  const { offset } = wanted;
  const roots: AstNode[] = wanted.isModule ? parseModule(text).body : [...splitStatements(text)];
  const all = functionsIn(roots);
  const name = wanted.name.replace(/^((bound|get|set) )+/, "");
  const named = all.filter((each) => each.name === name);
  if (offset === undefined) return named[0];
  const covers = ({ start, end }: WrittenFunction): boolean => start <= offset && offset < end;
  const distance = ({ start }: WrittenFunction): number => Math.abs(start - offset);
  const innermost = all.findLast((each) => covers(each) && each.isClass === wanted.isClass);
  if (innermost && (innermost.name ?? name) === name) return innermost;
  return named.findLast(covers) ?? named.sort((a, b) => distance(a) - distance(b))[0] ?? innermost;
}

/** Where the doc comment directly above `start` begins, or else `start`. */
export function startOfDocComment(text: string, start: number): number {
  const before = text.slice(0, start).trimEnd();
  const open = before.lastIndexOf("/**");
  const isDoc = open >= 0 && before.endsWith("*/") &&
    before.indexOf("*/", open + 2) === before.length - 2 &&
    text.slice(lineStart(text, open), open).trim() === "";
  return isDoc ? open : start;
}
