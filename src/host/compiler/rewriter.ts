import { hidden, RUNTIME } from "../../shared/code/generated_names.ts";
import { type AstNode, endOfCode, unwrapTypes } from "./syntax/ast.ts";
import type { Edits } from "./syntax/edits.ts";
import { skippableStatements, testedStatements } from "./tested_statements.ts";
import { rewriteEnum } from "./enums.ts";
import { isLoop, LoopChecks } from "./loop_checks.ts";
import { rewriteNestedVariables } from "./nested_variables.ts";
import { needsCallSite, rewriteDirectEval, rewriteDirectiveCall } from "./placed_calls.ts";
import { Rewriting } from "./rewriting.ts";
import { isPattern, type Use } from "./scope_walker.ts";
import { isTypeOnly, nameEnd, needsCompiler, stripTypes } from "./strip_types.ts";

/** Thrown when a statement has to go through the TypeScript compiler first. */
export class NeedsCompiler extends Error {}

const NEVER_REWRITTEN = new Set(["undefined", "arguments", "eval", "this"]);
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
 * Rewrites the code inside one top-level statement: it strips types, and points every name that is
 * not local to the statement at that name's cell in the file's scope.
 */
export class Rewriter extends Rewriting {
  readonly #loops: LoopChecks | undefined;

  constructor(edits: Edits, interruptible: boolean) {
    super(edits);
    if (interruptible) this.#loops = new LoopChecks(edits);
  }

  override visit(node: AstNode): void {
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

  override within(names: string[], visit: () => void, asFunction?: { isAsync: boolean }): void {
    const loops = asFunction && this.#loops;
    super.within(names, loops ? () => loops.inFunction(visit) : visit, asFunction);
  }

  #visitParts(node: AstNode): void {
    const { edits } = this;
    if (node.type === "TSEnumDeclaration") return this.#visitEnum(node);
    if (node.type === "ImportExpression") edits.insert(node.start, `${RUNTIME}.`);
    if (node.meta?.name === "import") edits.replace(node.start, node.end, `${RUNTIME}.meta`);
    if (node.type === "CatchClause" && node.param?.type === "Identifier") {
      edits.insert(node.body.start + 1, hidden(`${RUNTIME}.tidy(${node.param.name});`));
    }
    super.visit(node);
    if (node.type === "TSTypeAssertion") edits.insert(node.end, ")");
    if (node.type === "PropertyDefinition" && edits.text[node.end - 1] !== ";") {
      edits.insert(node.end, ";");
    }
  }

  #visitEnum(node: AstNode): void {
    const { name } = node.id;
    if (this.scope.declaresHere(name)) return rewriteEnum(node, this, `${name}=`, name);
    this.declare([name]);
    rewriteEnum(node, this, `let ${name}=`, "undefined");
  }

  protected reference(node: AstNode, use: Use, isShorthand = false): void {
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

  /** The name may be under any type syntax. */
  protected override visitAs(node: AstNode, use: Use): void {
    if (unwrapTypes(node).type !== "Identifier") return this.visit(node);
    stripTypes(node, this.edits);
    if (node.type === "Identifier") return this.reference(node, use);
    this.visitAs(node.expression, use);
    if (node.type === "TSTypeAssertion") this.edits.insert(node.end, ")");
  }

  override visitTarget(node: AstNode | null, use: Use, isShorthand = false): void {
    if (node && (isShorthand || isPattern(node))) stripTypes(node, this.edits);
    super.visitTarget(node, use, isShorthand);
  }

  /** Visits an assigned value. A function that is assigned to a cell would get no name. */
  override visitNamed(target: AstNode, value: AstNode): void {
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

  protected override enterFunction(node: AstNode): void {
    const parameters = (node.params as AstNode[])
      .flatMap((each) => [each, each.parameter ?? each.left ?? each]);
    if (parameters.some(needsCompiler)) throw new NeedsCompiler();
    if (this.namespaces.has(node)) this.scope.container = node.params[0].name;
  }

  protected visitVariables(node: AstNode, place: "statement" | "loop"): void {
    rewriteNestedVariables(node, this, place);
  }

  protected visitList(statements: AstNode[]): void {
    const { edits } = this;
    const tested = testedStatements(statements);
    const excusable = tested && skippableStatements(statements);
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
        const offset = this.origin(statement.start);
        const call = `${RUNTIME}.excuse(${RUNTIME}e,${offset},${excuse.isTest})`;
        edits.insert(statement.end, hidden(`}catch(${RUNTIME}e){${call}}`));
      }
      this.guards?.after(statement, edits);
    });
  }

  protected override visitLoop(loop: AstNode): void {
    if (!this.#loops) return super.visitLoop(loop);
    this.#loops.rewrite(loop, {
      visitStart: () => this.visitLoopStart(loop),
      visit: (node) => this.visit(node),
      isTopLevel: !this.scope.owner,
    });
  }

  protected override visitCall(call: AstNode): void {
    if (call.callee && unwrapTypes(call.callee).name === "eval" && !call.optional) {
      if (this.#loops) this.#loops.closures++;
      return rewriteDirectEval(call, this);
    }
    if (needsCallSite(call, this)) {
      if (this.#loops) this.#loops.closures++;
      return rewriteDirectiveCall(call, this);
    }
    super.visitCall(call);
  }
}
