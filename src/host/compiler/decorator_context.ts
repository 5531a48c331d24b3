import type { ts } from "./syntax/typescript.ts";

/** Functions that stand in for `this` and `arguments`. A constructor has no `this` before `super`. */
const STAND_INS = { this: "$irt$this", arguments: "$irt$arguments" } as const;
type Keyword = keyof typeof STAND_INS;

/**
 * TypeScript moves the decorators of members into a static block, where `this` is the class and
 * `arguments` is an error. This runs first, and has them read those of the function around the class.
 */
export function keepDecoratorContext(api: typeof ts): ts.TransformerFactory<ts.SourceFile> {
  const { factory: make } = api;
  const keywordOf = (node: ts.Node): Keyword | undefined => {
    if (node.kind === api.SyntaxKind.ThisKeyword) return "this";
    if (!api.isIdentifier(node) || node.text !== "arguments") return undefined;
    return (node.parent as ts.NamedDeclaration)?.name === node ? undefined : "arguments";
  };
  const declare = (keyword: Keyword): ts.Statement => {
    const value = keyword === "this" ? make.createThis() : make.createIdentifier(keyword);
    const read = make.createArrowFunction(undefined, undefined, [], undefined, undefined, value);
    return make.createVariableStatement(undefined, [
      make.createVariableDeclaration(STAND_INS[keyword], undefined, undefined, read),
    ]);
  };
  return (context) => (file) => {
    /** `used` belongs to the nearest function's body, if `this` is that function's. */
    const visit = (node: ts.Node, used?: Set<Keyword>, isInDecorator = false): ts.Node => {
      const keyword = used && isInDecorator && keywordOf(node);
      if (keyword) {
        used.add(keyword);
        return make.createCallExpression(make.createIdentifier(STAND_INS[keyword]), undefined, []);
      }
      const hasOwnThis = (api.isFunctionLike(node) && !api.isArrowFunction(node)) ||
        api.isClassElement(node);
      return api.visitEachChild(node, (child) => {
        if (api.isDecorator(child)) return visit(child, used, true);
        if (!hasOwnThis || api.isComputedPropertyName(child)) {
          return visit(child, used, isInDecorator);
        }
        if (!api.isBlock(child)) return visit(child);
        const own = new Set<Keyword>();
        const body = visit(child, own) as ts.Block;
        if (own.size === 0) return body;
        return make.updateBlock(body, [...[...own].map(declare), ...body.statements]);
      }, context);
    };
    return visit(file) as ts.SourceFile;
  };
}
