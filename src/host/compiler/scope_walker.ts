import { LexicalScope } from "./lexical_scope.ts";
import { type AstNode, forEachChild, patternNames, TYPE_FIELDS } from "./syntax/ast.ts";

/** How a name is used. `const` and `let` declare it at the top level of a file or an entry. */
export type Use = "read" | "call" | "typeof" | "update" | "assign" | "const" | "let";

/** Whether a node is a destructuring pattern, or a part of one other than a plain target. */
export function isPattern({ type }: AstNode): boolean {
  return /Pattern$|^(Rest|TSParameter)|^Property$/.test(type);
}

/**
 * Walks code by JavaScript's scoping rules, and reports each use of a name. Statements of `.irt`
 * files and whole modules are both compiled by subclasses of this.
 */
export abstract class ScopeWalker {
  scope: LexicalScope = new LexicalScope();
  /** Whether the code awaits outside any function. */
  isAsync = false;
  /** The names declared at the top level. They are in no scope, so they count as outer names. */
  readonly topNames = new Set<string>();

  /** `isShorthand` is set if the name is both the key and the value, as in `{ name }`. */
  protected abstract reference(node: AstNode, use: Use, isShorthand?: boolean): void;

  visit(node: AstNode): void {
    switch (node.type) {
      case "Literal":
      case "MetaProperty":
        return;
      case "Identifier":
        return this.reference(node, "read");
      case "Property":
        return node.shorthand ? this.reference(node.value, "read", true) : this.visitChildren(node);
      case "CallExpression":
      case "TaggedTemplateExpression":
        return this.visitCall(node);
      case "UnaryExpression":
        return this.visitAs(node.argument, node.operator === "typeof" ? "typeof" : "read");
      case "UpdateExpression":
        return this.visitAs(node.argument, "update");
      case "AssignmentExpression": {
        this.visitTarget(node.left, "assign");
        // A name in parentheses is not given to a function.
        const names = /^(&&|\|\||\?\?)?=$/.test(node.operator) && node.left.start === node.start;
        return names ? this.visitNamed(node.left, node.right) : this.visit(node.right);
      }
      case "VariableDeclaration":
        return this.visitVariables(node, "statement");
      case "FunctionDeclaration":
      case "FunctionExpression":
      case "ArrowFunctionExpression":
        return this.#visitFunction(node);
      case "ClassDeclaration":
      case "ClassExpression":
        if (node.type === "ClassDeclaration") this.declare(patternNames(node.id));
        return this.within(patternNames(node.id), () => this.visitChildren(node));
      case "PropertyDefinition":
        if (node.computed) this.visit(node.key);
        // A field's value runs as a method does.
        if (node.value) this.within([], () => this.visit(node.value), { isAsync: false });
        return;
      case "StaticBlock":
        return this.within([], () => this.visitList(node.body), { isAsync: false });
      case "BlockStatement":
        return this.within([], () => this.visitList(node.body));
      case "SwitchStatement":
        this.visit(node.discriminant);
        return this.within([], () => node.cases.forEach((each: AstNode) => this.visit(each)));
      case "SwitchCase":
        if (node.test) this.visit(node.test);
        return this.visitList(node.consequent);
      case "CatchClause":
        return this.within(patternNames(node.param), () => {
          this.visitTarget(node.param, "read");
          this.visit(node.body);
        });
      case "ForStatement":
      case "ForInStatement":
      case "ForOfStatement":
      case "WhileStatement":
      case "DoWhileStatement":
        if (node.await) this.noteAwait();
        return this.within([], () => this.visitLoop(node));
      case "AwaitExpression":
        this.noteAwait();
        return this.visit(node.argument);
      default:
        return this.visitChildren(node);
    }
  }

  /** Runs `visit` inside a new scope that declares `names`. */
  within(names: string[], visit: () => void, asFunction?: { isAsync: boolean }): void {
    const { scope } = this;
    this.scope = new LexicalScope(scope, asFunction);
    this.scope.declare(names);
    visit();
    this.scope = scope;
  }

  noteAwait(): void {
    this.isAsync ||= !this.scope.owner;
  }

  /** Visits a pattern that is declared or assigned to. */
  visitTarget(node: AstNode | null, use: Use, isShorthand = false): void {
    if (!node) return;
    if (!isPattern(node)) {
      return isShorthand ? this.reference(node, use, true) : this.visitAs(node, use);
    }
    if (node.type === "Property") {
      if (node.computed) this.visit(node.key);
      return this.visitTarget(node.value, use, node.shorthand);
    }
    if (node.type === "AssignmentPattern") {
      this.visitTarget(node.left, use, isShorthand);
      return this.visitNamed(node.left, node.right);
    }
    for (const part of node.properties ?? node.elements ?? [node.argument ?? node.parameter]) {
      this.visitTarget(part, use);
    }
  }

  /** Visits an assigned value. An anonymous function takes its name from the target. */
  visitNamed(_target: AstNode, value: AstNode): void {
    this.visit(value);
  }

  protected declare(names: string[], scope: LexicalScope | undefined = this.scope): void {
    if (scope.parent) scope.declare(names);
    else for (const name of names) this.topNames.add(name);
  }

  /** Visits an expression whose use matters if it is a bare name. */
  protected visitAs(node: AstNode, use: Use): void {
    if (node.type === "Identifier") this.reference(node, use);
    else this.visit(node);
  }

  protected visitChildren(node: AstNode): void {
    forEachChild(node, (child, field) => {
      if (TYPE_FIELDS.has(field) || field === "label" || field === "id") return;
      if ((field === "key" || field === "property") && !node.computed) return;
      this.visit(child);
    });
  }

  protected visitCall(call: AstNode): void {
    this.visitAs(call.callee ?? call.tag, "call");
    for (const argument of call.arguments ?? [call.quasi]) this.visit(argument);
  }

  protected visitLoop(loop: AstNode): void {
    this.visitLoopStart(loop);
    for (const part of [loop.right, loop.test, loop.update, loop.body]) if (part) this.visit(part);
  }

  protected visitLoopStart({ init, left }: AstNode): void {
    const head: AstNode | undefined = init ?? left;
    if (head?.type === "VariableDeclaration") this.visitVariables(head, "loop");
    else if (left) this.visitTarget(left, "assign");
    else if (head) this.visit(head);
  }

  protected abstract visitList(statements: AstNode[]): void;
  protected abstract visitVariables(node: AstNode, place: "statement" | "loop"): void;

  /** Called inside a function's scope, before its parameters are visited. */
  protected enterFunction(_node: AstNode): void {}

  #visitFunction(node: AstNode): void {
    if (node.type === "FunctionDeclaration") this.declare(patternNames(node.id));
    const ownName = node.type === "FunctionExpression" ? patternNames(node.id) : [];
    this.within([...ownName, ...node.params.flatMap(patternNames)], () => {
      this.enterFunction(node);
      for (const parameter of node.params) this.visitTarget(parameter, "read");
      // The parameters' defaults cannot see the body's own variables.
      this.within([], () => this.visit(node.body), { isAsync: node.async });
    }, { isAsync: false });
  }
}
