import { RUNTIME } from "../../shared/code/generated_names.ts";
import { isVariableName } from "../../shared/base/variable_names.ts";
import type { AstNode } from "./syntax/ast.ts";
import type { Rewriting } from "./rewriting.ts";

const ADD = `${RUNTIME}add`;
const SELF = `${RUNTIME}enum`;

/**
 * Turns an enum into a call that builds it, with each member in scope for those after it.
 * `head` takes the result, and `earlier` is the enum of that name that this one may extend.
 */
export function rewriteEnum(
  node: AstNode,
  rewriter: Rewriting,
  head: string,
  earlier: string,
): void {
  const { edits } = rewriter;
  const members: AstNode[] = node.members ?? node.body.members;
  const names: string[] = members.map(({ id }) => id.name ?? id.value);
  const startsAtZero = members.length > 0 && !members[0].initializer;
  let pending = `${head}${RUNTIME}.enumerate(${earlier},${JSON.stringify(names)},${startsAtZero},`;
  pending += `(${node.id.name},${ADD},${SELF})=>{{`;
  let position = node.start;
  rewriter.within([node.id.name, ...names.filter(isVariableName)], () => {
    rewriter.scope.container = SELF;
    members.forEach(({ id, initializer, end }, index) => {
      const name = names[index];
      pending += `${isVariableName(name) ? `const ${name}=` : ""}${ADD}(${JSON.stringify(name)}`;
      if (initializer) {
        edits.replace(position, edits.text.indexOf("=", id.end) + 1, `${pending},`);
        rewriter.visit(initializer);
        [pending, position] = ["", end];
      }
      pending += ");";
    });
  }, { isAsync: false });
  edits.replace(position, node.end, `${pending}}});`);
}
