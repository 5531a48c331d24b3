import { type AstNode, forEachChild } from "./ast.ts";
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
