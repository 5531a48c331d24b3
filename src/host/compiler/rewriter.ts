import { hidden, RUNTIME } from "../../shared/code/generated_names.ts";
import { type AstNode, endOfCode, forEachChild, patternNames, unwrapTypes } from "./syntax/ast.ts";
import type { Edits } from "./syntax/edits.ts";
import { excusableStatements, testedStatements } from "./tested_statements.ts";
import { rewriteEnum } from "./enums.ts";
import { LexicalScope } from "./lexical_scope.ts";
import { isLoop, LoopChecks } from "./loop_checks.ts";
import { rewriteNestedVariables } from "./nested_variables.ts";
import { needsItsPlace, rewriteDirectEval, rewritePlacedCall } from "./placed_calls.ts";
import { Rewriting, type Use } from "./rewriting.ts";
import { isTypeOnly, nameEnd, needsCompiler, stripTypes, TYPE_FIELDS } from "./strip_types.ts";

/** Thrown when a statement has to go through the TypeScript compiler first. */
export class NeedsCompiler extends Error {}

const NEVER_REWRITTEN = new Set(["undefined", "arguments", "eval", "this"]);
const NAMING_OPERATORS = new Set(["=", "&&=", "||=", "??="]);
const ANONYMOUS = new Set(["ArrowFunctionExpression", "FunctionExpression", "ClassExpression"]);

/** A key in an object literal. With a computed one, V8 names a class over its own `static name`. */
function keyFor(name: string): string {
  return name === "__proto__" ? '["__proto__"]' : name;
}

/** Reads a name from the first enum or namespace that has such a member, or else as usual. */
function readThrough(containers: string[], name: string, usual: string): string {
  if (containers.length === 0) return usual;
  const tries = containers.map((each) => `${RUNTIME}.holds(${each},"${name}")?${each}.${name}:`);
  return hidden(`(${tries.join("")}`) + usual + hidden(")");
}

/**
 * Rewrites the code inside one top-level statement: it strips types, and points every name that the
 * statement does not keep to itself at that name's cell in the file's scope.
 */
export class Rewriter extends Rewriting {
  readonly #top = this.scope;
  readonly #loops: LoopChecks | undefined;

  constructor(edits: Edits, interruptible: boolean) {
    super(edits);
    if (interruptible) this.#loops = new LoopChecks(edits);
  }

  visit(node: AstNode): void {
    if (node.type === "Literal") return;
    if (this.guards) this.guards.around(node, this.edits, () => this.#visit(node));
    else this.#visit(node);
  }

  #visit(node: AstNode): void {
    if (isTypeOnly(node)) return void this.edits.replace(node.start, node.end, ";");
    if (needsCompiler(node)) throw new NeedsCompiler();
    const loops = this.#loops;
    if (loops && !loops.hasFuel && isLoop(node)) {
      return loops.withFuel(node, () => this.#visit(node));
    }
    if (loops && node.type === "LabeledStatement") loops.labelled = node.body;
    stripTypes(node, this.edits);
    this.#visitParts(node);
  }

  /** Runs `visit` inside a new scope that declares `names`. */
  within(names: string[], visit: () => void, asFunction?: { isAsync: boolean }): void {
    const { scope } = this;
    this.scope = new LexicalScope(scope, asFunction);
    this.scope.declare(names);
    if (asFunction && this.#loops) this.#loops.inFunction(visit);
    else visit();
    this.scope = scope;
  }

  #visitChildren(node: AstNode): void {
    forEachChild(node, (child, field) => {
      if (TYPE_FIELDS.has(field) || field === "label" || field === "id") return;
      if ((field === "key" || field === "property") && !node.computed) return;
      this.visit(child);
    });
  }

  #visitParts(node: AstNode): void {
    switch (node.type) {
      case "Identifier":
        return this.#reference(node, "read");
      case "Property":
        return node.shorthand
          ? this.#reference(node.value, "read", true)
          : this.#visitChildren(node);
      case "CallExpression":
      case "TaggedTemplateExpression":
        return this.#visitCall(node);
      case "UnaryExpression":
        return this.#visitAs(node.argument, node.operator === "typeof" ? "typeof" : "read");
      case "UpdateExpression":
        return this.#visitAs(node.argument, "update");
      case "AssignmentExpression":
        this.visitTarget(node.left, "assign");
        // A name in parentheses is not given to a function.
        return NAMING_OPERATORS.has(node.operator) && node.left.start === node.start
          ? this.visitNamed(node.left, node.right)
          : this.visit(node.right);
      case "VariableDeclaration":
        return rewriteNestedVariables(node, this);
      case "FunctionDeclaration":
      case "FunctionExpression":
      case "ArrowFunctionExpression":
        return this.#visitFunction(node);
      case "ClassDeclaration":
      case "ClassExpression":
        if (node.type === "ClassDeclaration") this.#declareNested(node.id);
        return this.within(patternNames(node.id), () => this.#visitChildren(node));
      case "PropertyDefinition":
        if (node.computed) this.visit(node.key);
        if (node.value) this.within([], () => this.visit(node.value), { isAsync: false });
        if (this.edits.text[node.end - 1] !== ";") this.edits.insert(node.end, ";");
        return;
      case "StaticBlock":
        return this.within([], () => this.#visitList(node.body), { isAsync: false });
      case "BlockStatement":
        return this.within([], () => this.#visitList(node.body));
      case "SwitchStatement":
        this.visit(node.discriminant);
        return this.within([], () => node.cases.forEach((each: AstNode) => this.visit(each)));
      case "SwitchCase":
        if (node.test) this.visit(node.test);
        return this.#visitList(node.consequent);
      case "CatchClause":
        return this.within(patternNames(node.param), () => this.#visitCatch(node));
      case "ForStatement":
      case "ForInStatement":
      case "ForOfStatement":
      case "WhileStatement":
      case "DoWhileStatement":
        return this.within([], () => this.#visitLoop(node));
      case "AwaitExpression":
        this.noteAwait();
        return this.visit(node.argument);
      case "ImportExpression":
        this.edits.insert(node.start, `${RUNTIME}.`);
        return this.#visitChildren(node);
      case "MetaProperty":
        if (node.meta.name === "import") {
          this.edits.replace(node.start, node.end, `${RUNTIME}.meta`);
        }
        return;
      case "TSTypeAssertion":
        this.visit(node.expression);
        return void this.edits.insert(node.end, ")");
      case "TSEnumDeclaration":
        return this.#visitEnum(node);
      default:
        return this.#visitChildren(node);
    }
  }

  #visitEnum(node: AstNode): void {
    const { name } = node.id;
    if (this.scope.declaresHere(name)) return rewriteEnum(node, this, `${name}=`, name);
    this.#declareNested(node.id);
    rewriteEnum(node, this, `let ${name}=`, "undefined");
  }

  #declareNested(id: AstNode | null): void {
    if (this.scope !== this.#top) this.scope.declare(patternNames(id));
  }

  #reference(node: AstNode, use: Use, isShorthand = false): void {
    const { name, start } = node;
    if (NEVER_REWRITTEN.has(name)) return;
    const { edits, scope } = this;
    const end = nameEnd(edits.text, node);
    // V8 places a call at its parenthesis, and users expect it at the name.
    const opening = use === "call" && edits.text[end] === "(" ? "(" : "";
    const edit = edits.replace(start, end + opening.length, name + opening);
    this.whenScopesAreKnown(() => {
      const isLocal = scope.has(name);
      const isWritten = use === "assign" || use === "update";
      const containers = isLocal && isWritten ? [] : scope.containersOf(name);
      if (isLocal && containers.length === 0) return;
      if (!isLocal && scope.owner) this.captured.add(name);
      else if (!isLocal && isWritten) this.written.add(name);
      if (use === "assign" && !scope.owner) this.assigns.add(name);
      const access = containers.length > 0 && isWritten
        ? `${RUNTIME}.member("${name}",${this.cell(name)},${containers}).v`
        : readThrough(containers, name, isLocal ? name : this.#access(name, use));
      edits.setText(edit, (isShorthand ? `${keyFor(name)}:` : "") + access + opening);
    });
  }

  #access(name: string, use: Use): string {
    if (use === "const" || use === "let") return `${this.cell(name)}.${use}`;
    // Each file has a `require` of its own, since its paths are relative to that file.
    if (name === "require" && use !== "assign") return `${RUNTIME}.require`;
    if (use === "typeof") return `${this.cell(name)}.peek`;
    return use === "call" ? `(0,${this.cell(name)}.v)` : `${this.cell(name)}.v`;
  }

  /** Visits an expression whose use matters if, under any type syntax, it is a bare name. */
  #visitAs(node: AstNode, use: Use): void {
    if (unwrapTypes(node).type !== "Identifier") return this.visit(node);
    stripTypes(node, this.edits);
    if (node.type === "Identifier") return this.#reference(node, use);
    this.#visitAs(node.expression, use);
    if (node.type === "TSTypeAssertion") this.edits.insert(node.end, ")");
  }

  /** Visits a pattern that is declared or assigned to. */
  visitTarget(node: AstNode | null, use: Use, isShorthand = false): void {
    if (!node) return;
    if (!/Pattern$|^(Rest|TSParameter)|^Property$/.test(node.type) && !isShorthand) {
      return this.#visitAs(node, use);
    }
    stripTypes(node, this.edits);
    if (node.type === "Identifier") return this.#reference(node, use, true);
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

  /** Visits an assigned value. A function that is assigned to a cell would get no name. */
  visitNamed(target: AstNode, value: AstNode): void {
    const inner = unwrapTypes(value);
    if (target.type !== "Identifier" || !ANONYMOUS.has(inner.type) || inner.id) {
      return this.visit(value);
    }
    const { edits, scope } = this;
    const open = edits.insert(value.start, "");
    this.visit(value);
    const close = edits.insert(value.end, "");
    this.whenScopesAreKnown(() => {
      if (scope.has(target.name)) return;
      open.text = hidden(`{${keyFor(target.name)}:`);
      close.text = hidden(`}["${target.name}"]`);
    });
  }

  #visitFunction(node: AstNode): void {
    if (node.type === "FunctionDeclaration") this.#declareNested(node.id);
    const ownName = node.type === "FunctionExpression" ? patternNames(node.id) : [];
    this.within([...ownName, ...node.params.flatMap(patternNames)], () => {
      if (this.namespaces.has(node)) this.scope.container = node.params[0].name;
      for (const parameter of node.params) this.visitTarget(parameter, "read");
      // The body's own variables are not in sight of the parameters' defaults.
      this.within([], () => this.visit(node.body), { isAsync: node.async });
    }, { isAsync: false });
  }

  #visitCatch({ param, body }: AstNode): void {
    this.visitTarget(param, "read");
    if (param?.type === "Identifier") {
      this.edits.insert(body.start + 1, hidden(`${RUNTIME}.tidy(${param.name});`));
    }
    this.visit(body);
  }

  #visitList(statements: AstNode[]): void {
    const { edits } = this;
    const tested = testedStatements(statements);
    const excusable = tested && excusableStatements(statements);
    statements.forEach((statement, index) => {
      const previous = statements[index - 1];
      if (previous && edits.text[previous.end - 1] !== ";") edits.guard(statement.start);
      const isCompletion = statement === this.completion;
      const valueStart = isCompletion ? statement.start : tested?.get(statement);
      const excuse = excusable?.get(statement);
      if (excuse) edits.insert(statement.start, hidden("try{"));
      if (valueStart === undefined) this.visit(statement);
      else {
        edits.insert(valueStart, hidden(isCompletion ? "return[(" : `${RUNTIME}.last=(`));
        this.visit(statement);
        edits.insert(endOfCode(edits.text, statement), hidden(isCompletion ? ")]" : ")"));
      }
      if (excuse) {
        const call = `${RUNTIME}.excuse(${RUNTIME}e,${
          this.origin(statement.start)
        },${excuse.isTest})`;
        edits.insert(statement.end, hidden(`}catch(${RUNTIME}e){${call}}`));
      }
      this.guards?.after(statement, edits);
    });
  }

  #visitLoop(loop: AstNode): void {
    if (loop.await) this.noteAwait();
    const head: AstNode | undefined = loop.init ?? loop.left;
    const visitStart = (): void => {
      if (head?.type === "VariableDeclaration") rewriteNestedVariables(head, this, "loop");
      else if (loop.left) this.visitTarget(loop.left, "assign");
      else if (head) this.visit(head);
    };
    const visit = (node: AstNode): void => this.visit(node);
    if (this.#loops) {
      return this.#loops.rewrite(loop, { visitStart, visit, isTopLevel: !this.scope.owner });
    }
    visitStart();
    for (const part of [loop.right, loop.test, loop.update, loop.body]) if (part) visit(part);
  }

  #visitCall(call: AstNode): void {
    if (call.callee && unwrapTypes(call.callee).name === "eval" && !call.optional) {
      if (this.#loops) this.#loops.closures++;
      return rewriteDirectEval(call, this);
    }
    if (needsItsPlace(call, this)) {
      if (this.#loops) this.#loops.closures++;
      return rewritePlacedCall(call, this);
    }
    this.#visitAs(call.callee ?? call.tag, "call");
    for (const argument of call.arguments ?? [call.quasi]) this.visit(argument);
  }
}
