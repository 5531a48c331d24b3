// A test inside a statement may never run. Where an error or the end of the file is the reason, it
// was cut off, which is a failure; otherwise it was skipped. To tell which, each function and `try`
// block that holds tests gets a guard, and keeps telling it which of them still lie ahead.
import type { InnerTest } from "../../shared/code/compiled_code.ts";
import { hidden, RUNTIME } from "../../shared/code/generated_names.ts";
import { type AstNode, declaredNames, dottedName, forEachChild, LOOP } from "./syntax/ast.ts";
import type { Edits } from "./syntax/edits.ts";
import { isTestCall, staticText } from "./syntax/saved_value.ts";
import { testedParts } from "./tested_statements.ts";

/** The tests from one index up to another, in the order of the source. */
type Span = [from: number, to: number];

/** The tests around one position in the code. */
interface Place {
  /** The start of the function that the code belongs to, or -1. */
  owner: number;
  guard: string;
  /** What follows the statement at hand, up to the end of the guard. */
  ahead: Span[];
  /** The tests of the outermost loop, which another turn would run again. */
  loop?: Span;
}

/** Code for both ends of a node. For a block, it goes inside the braces. */
type Wrapping = [opening: string, closing: string];

const MENTIONS_TEST = /_eql|_throws/;
const COMPOUND = /^(Block|If|For|While|DoWhile|Switch|Try|Labeled)/;

/** The `var` declarations of a function's body, at any depth. */
function varsIn(node: AstNode, found: AstNode[] = []): AstNode[] {
  if (node.type === "VariableDeclaration" && node.kind === "var") found.push(node);
  else if (!/Function|Class/.test(node.type)) forEachChild(node, (child) => varsIn(child, found));
  return found;
}

/** The guards of one top-level statement. */
export class TestGuards {
  readonly #calls: AstNode[] = [];
  readonly #spans = new Map<AstNode, Span>();
  readonly #owners = new Map<AstNode, number>();
  readonly #descriptions = new Map<AstNode, string | undefined>();
  readonly #wrappings = new Map<AstNode, Wrapping>();
  readonly #followers = new Map<AstNode, string>();
  readonly #assignments = new Set<AstNode>();
  #guardCount = 0;

  /** Returns `undefined` if there is no test inside. `start` is the statement's place in its file. */
  static of(parts: AstNode[], text: string, start: number): TestGuards | undefined {
    if (!parts.some((part) => MENTIONS_TEST.test(text.slice(part.start, part.end)))) return;
    const guards = new TestGuards(parts, start);
    return guards.#calls.length > 0 ? guards : undefined;
  }

  private constructor(parts: AstNode[], private readonly start: number) {
    for (const part of parts) {
      this.#collect(part, -1, part.expression);
      if (!this.#spans.has(part)) continue;
      if (COMPOUND.test(part.type)) this.#guard(part, -1);
      else this.#walk(part, { owner: -1, guard: "", ahead: [] });
    }
  }

  /** The tests, with their offsets. `offsetOf` returns undefined if a local hides the directive. */
  tests(offsetOf: (call: AstNode) => number | undefined): InnerTest[] {
    return this.#calls.map((call) => ({
      offset: offsetOf(call),
      owner: this.#owners.get(call)!,
      callee: dottedName(call.callee ?? call.tag)!,
      description: this.#descriptions.get(call),
    }));
  }

  /** Puts a node's guard or marker around what `visit` makes of it. */
  around(node: AstNode, edits: Edits, visitParts: () => void): void {
    const tested = this.#spans.has(node) ? testedParts(node, RUNTIME) : [];
    const visit = (): void => {
      for (const [part, opening] of tested) edits.insert(part.start, hidden(opening));
      visitParts();
      for (const [part] of tested) edits.insert(part.end, hidden(")"));
    };
    const wrapping = this.#wrappings.get(node);
    if (!wrapping) return visit();
    let { start, end } = node;
    if (node.type === "BlockStatement") [start, end] = [start + 1, end - 1];
    else if (node.type === "SwitchCase") start = node.consequent[0].start;
    // The parentheses around an arrow's result are no part of its node.
    else if (node.expression === true) start = edits.text.lastIndexOf("=>", node.body.start) + 2;
    edits.insert(start, hidden(wrapping[0]));
    visit();
    if (wrapping[1]) edits.insert(end, hidden(wrapping[1]));
  }

  /** Whether a `var` may only assign, since its names are declared already. */
  onlyAssigns(declaration: AstNode): boolean {
    return this.#assignments.has(declaration);
  }

  /** Marks the end of a statement in a list. */
  after(statement: AstNode, edits: Edits): void {
    const marker = this.#followers.get(statement);
    if (marker) edits.insert(statement.end, hidden(`;${marker}`));
  }

  #collect(node: AstNode, owner: number, ownCall: AstNode | undefined): void {
    const from = this.#calls.length;
    if (node !== ownCall && isTestCall(node)) {
      this.#calls.push(node);
      this.#owners.set(node, owner);
    }
    const children: AstNode[] = [];
    forEachChild(node, (child) => children.push(child));
    const inner = /Function|StaticBlock|PropertyDefinition/.test(node.type) ? node.start : owner;
    let description: string | undefined;
    for (const child of children.sort((a, b) => a.start - b.start)) {
      this.#collect(child, inner, ownCall);
      const call = child.type === "ExpressionStatement" ? child.expression : undefined;
      if (call?.callee?.name === "desc") description = call.arguments.map(staticText)[0];
      if (!this.#spans.has(child)) continue;
      if (call) this.#descriptions.set(call, description);
      description = undefined;
    }
    if (this.#calls.length > from) this.#spans.set(node, [from, this.#calls.length]);
  }

  #marker({ guard, ahead, loop }: Place, ...first: (Span | undefined)[]): string {
    const spans = [...first, ...ahead].filter((span) => span && span[0] < span[1]);
    return `${guard}.ahead=[${spans}];${guard}.loop=[${loop ?? ""}];`;
  }

  /** Gives a block, a top-level statement or an arrow with no block a guard of its own. */
  #guard(node: AstNode, owner: number, before = ""): void {
    const place = { owner, guard: `${RUNTIME}g${this.#guardCount++}`, ahead: [] };
    const { guard } = place;
    const isResult = node.expression === true;
    const opening = `${before}{const ${guard}=${RUNTIME}.guard(${this.start},${owner});` +
      `${this.#marker(place, this.#spans.get(node))}try{${isResult ? "return(" : ""}`;
    const closing = `${isResult ? ")" : ""}}catch(${RUNTIME}e){throw ${guard}.cut(${RUNTIME}e)}` +
      `finally{${guard}.leave()}}`;
    this.#wrappings.set(node, [opening, closing]);
    this.#walk(isResult ? node.body : node, place);
  }

  /**
   * A guard makes a block of a function's body, and in a block a function may not share its name
   * with another or with a `var`. Returns the code that declares what those `var`s no longer do.
   */
  #separateDuplicateNames(body: AstNode): string {
    const functions = new Map<string, AstNode>();
    for (const statement of body.body) {
      if (statement.type !== "FunctionDeclaration") continue;
      const replaced = functions.get(statement.id.name);
      if (replaced) this.#wrappings.set(replaced, ["{", "}"]);
      functions.set(statement.id.name, statement);
    }
    let code = "";
    for (const declaration of varsIn(body)) {
      const names = declaredNames(declaration);
      if (!names.some((name) => functions.has(name))) continue;
      this.#assignments.add(declaration);
      code += `var ${names};`;
    }
    return code;
  }

  /** Marks a branch, which may not run. */
  #branch(node: AstNode | null, place: Place): void {
    if (!node || node.consequent?.length === 0) return;
    const marker = this.#marker(place, this.#spans.get(node));
    const isList = node.type === "BlockStatement" || node.type === "SwitchCase";
    this.#wrappings.set(node, isList ? [marker, ""] : [`{${marker}`, "}"]);
    this.#walk(node, place);
  }

  #walk(node: AstNode, place: Place): void {
    const span = this.#spans.get(node);
    if (!span) return;
    if (/Function/.test(node.type)) {
      if (node.body.type !== "BlockStatement") return this.#guard(node, node.start);
      return this.#guard(node.body, node.start, this.#separateDuplicateNames(node.body));
    }
    if (node.type === "StaticBlock") place = { ...place, guard: "" };
    if (!place.guard || !/Statement$|^SwitchCase$/.test(node.type)) {
      return forEachChild(node, (child) => this.#walk(child, place));
    }
    if (node.type === "BlockStatement" || node.type === "SwitchCase") {
      for (const statement of node.body ?? node.consequent) {
        const own = this.#spans.get(statement);
        if (!own) continue;
        const rest: Place = { ...place, ahead: [[own[1], span[1]], ...place.ahead] };
        this.#walk(statement, rest);
        this.#followers.set(statement, this.#marker(rest));
      }
    } else if (node.type === "TryStatement") this.#walkTry(node, place);
    else {
      const inner = LOOP.test(node.type) ? { ...place, loop: place.loop ?? span } : place;
      forEachChild(node, (child, field) => {
        const isBranch = /^(consequent|alternate|cases)$/.test(field) ||
          (field === "body" && LOOP.test(node.type));
        if (isBranch) this.#branch(child, inner);
        else this.#walk(child, place);
      });
    }
  }

  #walkTry({ block, handler, finalizer }: AstNode, place: Place): void {
    const last = this.#spans.get(finalizer);
    const inner = { ...place, ahead: last ? [last, ...place.ahead] : place.ahead };
    if (this.#spans.has(block)) this.#guard(block, place.owner, this.#marker(inner));
    else this.#branch(block, inner);
    this.#branch(handler?.body, inner);
    this.#branch(finalizer, place);
  }
}
