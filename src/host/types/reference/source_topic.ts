import type { ts, TypeScript } from "../../compiler/syntax/typescript.ts";
import { valueOf } from "./declarations.ts";
import type { Topic, Topics } from "./topics.ts";

interface Candidate extends Topic {
  name: string;
  first: number;
  last: number;
  isTopLevel: boolean;
}

/** What `toString()` gives for an anonymous function or a method, as a statement. */
export function asStatement(ts: TypeScript, text: string, name = "anonymous"): string | undefined {
  const parse = (code: string): ts.Statement | undefined => {
    const file = ts.createSourceFile("a.ts", code, ts.ScriptTarget.Latest);
    return file.statements.length === 1 ? file.statements[0] : undefined;
  };
  const bound = `const ${/^[\w$]+$/.test(name) ? name : "anonymous"} = ${text}`;
  const statement = parse(bound);
  const value = statement && ts.isVariableStatement(statement) &&
    statement.declarationList.declarations[0].initializer;
  if (value && (ts.isFunctionLike(value) || ts.isClassLike(value))) return bound;
  return parse(`({ ${text}\n})`) && `({ ${text}\n})`;
}

/**
 * The declaration in a file that has this name, is at this line, or both. With neither, or among
 * several of one name, it is the last one at the top level.
 */
export function sourceTopic(
  topics: Topics,
  file: ts.SourceFile,
  { name, line }: { name?: string; line?: number },
): Topic | undefined {
  const candidates = candidatesIn(topics, file);
  const named = candidates.filter((each) => !name || each.name === name || each.title === name);
  if (line === undefined) {
    return named.findLast((each) => each.isTopLevel) ?? (name ? named.at(-1) : undefined);
  }
  const innermost = (among: Candidate[]): Topic | undefined =>
    among.filter(({ first, last }) => first <= line && line <= last)
      .sort((a, b) => b.first - a.first)[0];
  return innermost(named) ?? (name ? named.at(-1) : undefined) ?? innermost(candidates);
}

function candidatesIn({ ts, checker }: Topics, file: ts.SourceFile): Candidate[] {
  const lineAt = (offset: number): number => file.getLineAndCharacterOfPosition(offset).line + 1;
  const found: Candidate[] = [];
  // A list, not recursion: generated code holds very deep expressions.
  const queue: [node: ts.Node, prefix: string, depth: number][] = [[file, "", 0]];
  for (const [node, prefix, depth] of queue) {
    const value = valueOf(ts, node);
    const isCode = value && (ts.isFunctionLike(value) || ts.isClassLike(value));
    const isAssignment = ts.isBinaryExpression(node) && isCode;
    const isDeclaration = ts.isClassLike(node) || ts.isClassElement(node) ||
      ts.isFunctionDeclaration(node) || ts.isFunctionExpression(node) ||
      ts.isParameter(node) && ts.isParameterPropertyDeclaration(node, node.parent) ||
      (ts.isVariableDeclaration(node) || ts.isPropertyAssignment(node)) && isCode;
    const declared = isDeclaration ? ts.getNameOfDeclaration(node as ts.Declaration) : undefined;
    const name = (isAssignment ? node.left : declared)?.getText().replace(/^.*\./s, "");
    const isStatic = isDeclaration &&
      ts.getCombinedModifierFlags(node as ts.Declaration) & ts.ModifierFlags.Static;
    const title = prefix + (prefix && !isStatic ? "prototype." : "") + name;
    const symbol = name && (isAssignment ? checker.getTypeAtLocation(value) : undefined)?.symbol ||
      (node as { symbol?: ts.Symbol }).symbol;
    if (name && symbol) {
      const [first, last] = [lineAt(node.getStart()), lineAt(node.end)];
      const declarations = overloadsAround(ts, node, symbol.declarations ?? []);
      found.push({ title, name, symbol, declarations, first, last, isTopLevel: depth === 0 });
    }
    const inner = ts.isClassLike(node) ? `${name ?? "default"}.` : "";
    const keepsPrefix = ts.isConstructorDeclaration(node);
    const deeper = depth + Number(ts.isFunctionLike(node) || ts.isClassLike(node));
    ts.forEachChild(node, (child) => {
      queue.push([child, keepsPrefix && ts.isParameter(child) ? prefix : inner, deeper]);
    });
  }
  return found;
}

/** A declaration with its overloads, and without another that replaces it or that it replaces. */
function overloadsAround(ts: TypeScript, node: ts.Node, all: ts.Declaration[]): ts.Declaration[] {
  const index = all.indexOf(node as ts.Declaration);
  if (index < 0) return all;
  const isSignature = (each: ts.Node): boolean =>
    ts.isFunctionLike(each) && !("body" in each && each.body);
  const from = all.findLastIndex((each, at) => at < index && !isSignature(each)) + 1;
  const to = all.findIndex((each, at) => at >= index && !isSignature(each));
  return all.slice(from, to < 0 ? undefined : to + 1);
}
