import { type AstNode, findNodes, forEachChild, isName, skipClosers } from "./ast.ts";
import { splitStatements } from "./split.ts";

function awaits(node: AstNode): boolean {
  if (/Function/.test(node.type)) return false;
  let found = node.type === "AwaitExpression" || node.await === true || node.kind === "await using";
  forEachChild(node, (child) => found ||= awaits(child));
  return found;
}

/** The statement that runs a snippet on some arguments, and gives its last expression's value. */
export function snippetCall(snippet: string, args: string): string {
  const nodes = [...splitStatements(snippet)];
  // The prompt's rules split the statements, so each is closed here as the prompt would close it.
  const body = nodes.map((node, index) => {
    const code = snippet.slice(node.start, node.end).replace(/;?$/, ";");
    const isResult = index === nodes.length - 1 && node.type === "ExpressionStatement";
    return `  ${isResult ? "return " : ""}${code}\n`;
  });
  const [wait, kind] = nodes.some(awaits) ? ["await ", "async "] : ["", ""];
  const end = args.includes("//") ? "\n" : "";
  return `${wait}irt.snippet(${kind}(...args) => {\n${body.join("")}}${args && `, ${args}${end}`})`;
}

/** Turns each call of `name` in some code into a run of the snippet, unless the code binds that name. */
export function inlineSnippet(code: string, name: string, snippet: string): string {
  const nodes = [...splitStatements(code)].flatMap((node) => findNodes(node, () => true));
  const calls = nodes.filter((node) => node.type === "CallExpression" && isName(node.callee, name));
  const keys = nodes.filter((node) => !node.computed && isName(node.key ?? node.property, name));
  const uses = nodes.filter((node) => isName(node, name));
  if (calls.length === 0 || uses.length > calls.length + keys.length) return code;
  const { start, end, callee } = calls.at(-1)!;
  const call = snippetCall(snippet, code.slice(skipClosers(code, callee.end) + 1, end - 1).trim());
  const inlined = code.slice(0, start) + (call.startsWith("await") ? `(${call})` : call);
  return inlineSnippet(inlined + code.slice(end), name, snippet);
}
