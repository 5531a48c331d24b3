// What mutants and branch probes share: finding the code that runs, and putting text around it.
import { orUndefined } from "../../../shared/base/errors.ts";
import { type AstNode, forEachChild, LOOP, TYPE_FIELDS } from "../syntax/ast.ts";
import { parseJavaScript, parseModule } from "../syntax/parser.ts";
import { Edits } from "../syntax/edits.ts";

/** A node, and where it stands in its parent. */
export interface PlacedNode {
  node: AstNode;
  parent: AstNode;
  field: string;
}

/** Text to put around a node. */
export interface Wrapping {
  node: AstNode;
  before: string;
  after: string;
}

/** Types never run, and the compiler needs enums, decorators and imports as they are. */
const NOT_RUN =
  /^(TS(Interface|TypeAlias|Enum|ImportEquals)Declaration|TSDeclare|Decorator|Import(Declaration|Attribute)|Export(All|Specifier))/;

/** The nodes of a module's source that run, parents first. Throws if it does not parse. */
export function runningNodes(path: string, source: string): PlacedNode[] {
  const found: PlacedNode[] = [];
  const visit = (parent: AstNode): void =>
    forEachChild(parent, (node, field) => {
      if (NOT_RUN.test(node.type) || TYPE_FIELDS.has(field) || node.declare) return;
      found.push({ node, parent, field });
      visit(node);
    });
  const plain = /\.[cm]?js$/.test(path) && orUndefined(() => parseJavaScript(source));
  visit(plain || parseModule(source));
  return found;
}

/** Whether a node is the body of a loop. */
export function isLoopBody({ parent, field }: PlacedNode): boolean {
  return field === "body" && LOOP.test(parent.type);
}

/** The source with the wrappings in it. They must be listed outermost first. */
export function wrap(source: string, wrappings: Wrapping[]): string {
  // At one offset, what closes comes first and from the inside out.
  const edits = new Edits(source);
  for (const { node, after } of wrappings.toReversed()) edits.insert(node.end, after);
  for (const { node, before } of wrappings) edits.insert(node.start, before);
  return edits.toString();
}
