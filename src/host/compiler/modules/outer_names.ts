import { LexicalScope } from "../lexical_scope.ts";
import { type AstNode, forEachChild, patternNames } from "../syntax/ast.ts";

/** One use of a name. */
export interface Reference {
  node: AstNode;
  use: "read" | "call" | "typeof" | "write";
  /** Whether it is both the key and the value of a property, as in `{ name }`. */
  isShorthand: boolean;
  scope: LexicalScope;
}

/** What a module's code does with names, and the few other things that its wrapper must know. */
export class NameSurvey {
  /** The names that the module declares at its top level, its imports among them. */
  readonly top = new LexicalScope();
  /** Every `import()`, `import.meta` and `irt(binding)`, with whether it may await. */
  readonly special: { node: AstNode; parent: AstNode; isInAsync: boolean }[] = [];
  /** The statements that follow one with no semicolon, and so might be taken to carry it on. */
  readonly unguarded: AstNode[] = [];
  /** The `catch` clauses that name what they catch. */
  readonly catches: AstNode[] = [];
  awaitsAtTop = false;
  readonly #references: Reference[] = [];
  readonly #text: string;
  #scope = new LexicalScope();

  constructor(program: AstNode, text: string) {
    this.#text = text;
    this.#visitList(program.body, program);
  }

  /** The uses of the module's top-level names, and of globals. */
  get outerReferences(): Reference[] {
    return this.#references.filter(({ node, scope }) => !scope.has(node.name));
  }

  #declare(names: string[], scope: LexicalScope | undefined = this.#scope): void {
    (scope.parent ? scope : this.top).declare(names);
  }

  #within(names: string[], visit: () => void, asFunction?: { isAsync: boolean }): void {
    const outer = this.#scope;
    this.#scope = new LexicalScope(outer, asFunction);
    this.#scope.declare(names);
    visit();
    this.#scope = outer;
  }

  #visitList(statements: AstNode[], parent: AstNode): void {
    statements.forEach((statement, index) => {
      const isOpen = index > 0 && this.#text[statements[index - 1].end - 1] !== ";";
      if (isOpen && statement.type === "ExpressionStatement") this.unguarded.push(statement);
      this.#visit(statement, parent);
    });
  }

  #visitChildren(node: AstNode): void {
    forEachChild(node, (child, field) => {
      const isName = field === "label" || field === "id" ||
        ((field === "key" || field === "property") && !node.computed);
      if (!isName) this.#visit(child, node);
    });
  }

  #visit(node: AstNode, parent: AstNode, use: Reference["use"] = "read"): void {
    const scope = this.#scope;
    if (node.await || node.type === "AwaitExpression" || node.kind === "await using") {
      this.awaitsAtTop ||= !scope.owner;
    }
    switch (node.type) {
      case "Literal":
      case "ExportAllDeclaration":
        return;
      case "Identifier":
        return void this.#references.push({ node, use, scope, isShorthand: parent.shorthand });
      case "ImportDeclaration":
        return this.top.declare(node.specifiers.map(({ local }: AstNode) => local.name));
      case "ExportNamedDeclaration":
        return node.declaration && this.#visit(node.declaration, node);
      case "VariableDeclaration":
        for (const { id, init } of node.declarations) {
          this.#declare(
            patternNames(id),
            node.kind === "var" ? scope.owner?.scope ?? this.top : scope,
          );
          this.#visit(id, node);
          if (init) this.#visit(init, node);
        }
        return;
      case "FunctionDeclaration":
      case "FunctionExpression":
      case "ArrowFunctionExpression":
        return this.#visitFunction(node);
      case "ClassDeclaration":
        this.#declare(patternNames(node.id));
        return this.#visitChildren(node);
      case "CatchClause":
        if (node.param?.type === "Identifier") this.catches.push(node);
        return this.#within(patternNames(node.param), () => this.#visitChildren(node));
      case "ClassExpression":
      case "ForStatement":
        return this.#within(patternNames(node.id), () => this.#visitChildren(node));
      case "ForInStatement":
      case "ForOfStatement":
        return this.#within([], () => {
          this.#visit(node.left, node, "write");
          for (const part of [node.right, node.body]) this.#visit(part, node);
        });
      case "PropertyDefinition":
        return this.#within([], () => this.#visitField(node, scope), { isAsync: false });
      case "StaticBlock":
        return this.#within([], () => this.#visitList(node.body, node), { isAsync: false });
      case "BlockStatement":
        return this.#within([], () => this.#visitList(node.body, node));
      case "SwitchStatement":
        this.#visit(node.discriminant, node);
        return this.#within(
          [],
          () => node.cases.forEach((each: AstNode) => this.#visit(each, node)),
        );
      case "SwitchCase":
        if (node.test) this.#visit(node.test, node);
        return this.#visitList(node.consequent, node);
      case "Property":
        if (node.computed) this.#visit(node.key, node);
        return this.#visit(node.value, node, use);
      case "AssignmentExpression":
      case "AssignmentPattern":
        this.#visit(node.left, parent.shorthand ? parent : node, node.operator ? "write" : use);
        return this.#visit(node.right, node);
      case "ArrayPattern":
      case "ObjectPattern":
      case "RestElement":
        return forEachChild(node, (child) => this.#visit(child, node, use));
      case "UpdateExpression":
        return this.#visit(node.argument, node, "write");
      case "UnaryExpression":
        return this.#visit(node.argument, node, node.operator === "typeof" ? "typeof" : "read");
      case "TaggedTemplateExpression":
        this.#visit(node.tag, node, "call");
        return this.#visit(node.quasi, node);
      case "CallExpression":
        if (node.callee.name === "irt" && node.arguments[0]?.name === "binding") {
          this.special.push({ node, parent, isInAsync: scope.owner?.isAsync ?? false });
        }
        this.#visit(node.callee, node, "call");
        return node.arguments.forEach((argument: AstNode) => this.#visit(argument, node));
      case "ImportExpression":
      case "MetaProperty":
        if (node.meta?.name !== "new") this.special.push({ node, parent, isInAsync: false });
        return node.meta ? undefined : this.#visitChildren(node);
      default:
        return this.#visitChildren(node);
    }
  }

  /** A field's value runs as a method does. Its key is worked out with the class. */
  #visitField(field: AstNode, outer: LexicalScope): void {
    if (field.value) this.#visit(field.value, field);
    this.#scope = outer;
    if (field.computed) this.#visit(field.key, field);
  }

  #visitFunction(node: AstNode): void {
    const own = patternNames(node.id);
    if (node.type === "FunctionDeclaration") this.#declare(own.splice(0));
    this.#within([...own, ...node.params.flatMap(patternNames)], () => {
      for (const parameter of node.params) this.#visit(parameter, node);
      // The body's own variables are not in sight of the parameters' defaults.
      this.#within([], () => this.#visit(node.body, node), { isAsync: node.async });
    }, { isAsync: false });
  }
}
