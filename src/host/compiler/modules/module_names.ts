import type { LexicalScope } from "../lexical_scope.ts";
import { ScopeWalker, type Use } from "../scope_walker.ts";
import { type AstNode, patternNames } from "../syntax/ast.ts";

/** One use of a name. */
export interface Reference {
  node: AstNode;
  use: Use;
  isShorthand: boolean;
  scope: LexicalScope;
}

/** Whether a use of a name changes its variable. */
export function isWrite({ use }: Reference): boolean {
  return use === "assign" || use === "update";
}

/** What a module's code does with names, and the few other things that its wrapper must know. */
export class ModuleNames extends ScopeWalker {
  /** Every `import()` and `import.meta`. */
  readonly importSyntax: AstNode[] = [];
  /** Every `irt(binding)`, and whether it is awaited or is a statement that could be. */
  readonly sessionCalls: { call: AstNode; isAwaited: boolean; canAwait: boolean }[] = [];
  /** The statements that follow one with no semicolon, and so might be read as its continuation. */
  readonly afterOpenStatement: AstNode[] = [];
  /** The `catch` clauses that name what they catch. */
  readonly catches: AstNode[] = [];
  /** Each `a(…)`, `a.b(…)` and `new a(…)`, by the node of that `a`. */
  readonly calls = new Map<AstNode, AstNode>();
  readonly #references: Reference[] = [];
  readonly #ancestors: AstNode[] = [];

  constructor(program: AstNode, private readonly text: string) {
    super();
    this.visitList(program.body);
  }

  /** The uses of the module's top-level names, and of globals. */
  get outerReferences(): Reference[] {
    return this.#references.filter(({ node, scope }) => !scope.has(node.name));
  }

  override visit(node: AstNode): void {
    const { type } = node;
    if (type === "ImportDeclaration") {
      return this.declare(node.specifiers.map(({ local }: AstNode) => local.name));
    }
    if (type.startsWith("Export")) return node.declaration && this.visit(node.declaration);
    if (type === "ImportExpression" || node.meta?.name === "import") this.importSyntax.push(node);
    if (type === "CatchClause" && node.param?.type === "Identifier") this.catches.push(node);
    if (node.callee?.name === "irt" && node.arguments[0]?.name === "binding") {
      const parent = this.#ancestors.at(-1)?.type;
      const canAwait = parent === "ExpressionStatement" && this.scope.owner?.isAsync === true;
      this.sessionCalls.push({ call: node, isAwaited: parent === "AwaitExpression", canAwait });
    }
    if (node.callee && !this.#ancestors.some(({ type }) => type === "ChainExpression")) {
      let root = node.callee;
      while (root.type === "MemberExpression") root = root.object;
      if (root.type === "Identifier") this.calls.set(root, node);
    }
    this.#ancestors.push(node);
    super.visit(node);
    this.#ancestors.pop();
  }

  protected reference(node: AstNode, use: Use, isShorthand = false): void {
    this.#references.push({ node, use, isShorthand, scope: this.scope });
  }

  protected visitList(statements: AstNode[]): void {
    statements.forEach((statement, index) => {
      const isOpen = index > 0 && this.text[statements[index - 1].end - 1] !== ";";
      if (isOpen && statement.type === "ExpressionStatement") {
        this.afterOpenStatement.push(statement);
      }
      this.visit(statement);
    });
  }

  protected visitVariables({ kind, declarations }: AstNode): void {
    if (kind === "await using") this.noteAwait();
    let scope = this.scope;
    while (kind === "var" && scope.parent && scope !== scope.owner?.scope) scope = scope.parent;
    for (const { id, init } of declarations) {
      this.declare(patternNames(id), scope);
      this.visitTarget(id, "let");
      if (init) this.visit(init);
    }
  }
}
