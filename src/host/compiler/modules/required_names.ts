// `const { send } = require("./mailer")` copies a value. To let a stub reach it, the module hands
// the evaluator a function that assigns to such variables.
import { CELL_SUFFIX, hidden, RUNTIME } from "../../../shared/code/generated_names.ts";
import { type AstNode, declaredNames } from "../syntax/ast.ts";
import type { Edits } from "../syntax/edits.ts";

type Binding = [local: string, exported: string | null];

const ASSIGN = `${RUNTIME}assign`;

/** The call of `require` in a declarator, and the variables that take its value or its members. */
function requiredBindings(
  { id, init }: AstNode,
): { call: AstNode; bindings: Binding[] } | undefined {
  const isMember = init?.type === "MemberExpression" && !init.computed;
  const call = isMember ? init.object : init;
  if (call?.type !== "CallExpression" || call.callee.name !== "require") return undefined;
  if (id.type === "Identifier") {
    return { call, bindings: [[id.name, isMember ? init.property.name : null]] };
  }
  const properties: AstNode[] = isMember ? [] : id.properties ?? [];
  const bindings = properties.flatMap(({ key, value, computed }): Binding[] => {
    const { name } = value?.left ?? value ?? {};
    return name && !computed ? [[name, key.name ?? String(key.value)]] : [];
  });
  return bindings.length > 0 ? { call, bindings } : undefined;
}

/**
 * Makes the top-level variables that are read from `require` follow the exports' slots, unless the
 * module assigns to them itself. Returns the code to put at the module's end.
 */
export function followRequires(program: AstNode, edits: Edits, written: Set<string>): string {
  const locals: string[] = [];
  for (const node of program.body as AstNode[]) {
    const { kind, declarations, start } = node;
    if (!/^(const|let|var)$/.test(kind)) continue;
    const required = (declarations as AstNode[]).flatMap((each) => requiredBindings(each) ?? []);
    if (required.length === 0 || declaredNames(node).some((name) => written.has(name))) continue;
    if (kind === "const") edits.replace(start, start + kind.length, "let  ");
    for (const { call, bindings } of required) {
      edits.insert(call.start, hidden(`${RUNTIME}.required(`));
      edits.insert(call.end, hidden(`,${ASSIGN},${JSON.stringify(bindings)})`));
      locals.push(...bindings.map(([local]) => local));
    }
  }
  const [name, value] = [`name${CELL_SUFFIX}`, `value${CELL_SUFFIX}`];
  const cases = locals.map((local) => `if(${name}==="${local}")${local}=${value};`).join("");
  return cases && `;function ${ASSIGN}(${name},${value}){${cases}}`;
}
