import { hidden, RUNTIME } from "../../shared/code/generated_names.ts";
import { type AstNode, LOOP } from "./syntax/ast.ts";
import type { Edits } from "./syntax/edits.ts";

const FUEL = `${RUNTIME}fuel`;
const HAS_FUEL = `(${FUEL}=${FUEL}-1|0)>=0`;

/** Whether a statement is a loop, with or without labels. */
export function isLoop(node: AstNode): boolean {
  return node.type === "LabeledStatement" ? isLoop(node.body) : LOOP.test(node.type);
}

/** Callbacks that visit the parts of a loop: its initialiser, and any other node. */
export interface LoopParts {
  visitStart(): void;
  visit(node: AstNode): void;
  isTopLevel: boolean;
}

/** Whether the test of a `for` or `while` loop can have code put in front of it. */
function hasOpenTest(loop: AstNode, text: string): boolean {
  if (loop.type === "WhileStatement") return true;
  if (loop.type !== "ForStatement" || !loop.test) return false;
  return /^[^/]*;\s*$/.test(text.slice(loop.init?.end ?? loop.start, loop.test.start));
}

/**
 * Lets Ctrl-C stop the loops of one statement. Each turn uses up a unit of fuel, and the call that
 * gets more is where the evaluator looks for an interrupt.
 */
export class LoopChecks {
  /** Whether the current node is inside a loop of its own function, which has declared the fuel. */
  hasFuel = false;
  /** How many closures so far could capture a loop's variables. */
  closures = 0;
  /** The statement that the last label stands before. */
  labelled: AstNode | undefined;

  constructor(readonly edits: Edits) {}

  /** Declares the fuel around a function's outermost loop. */
  withFuel(loop: AstNode, visit: () => void): void {
    this.edits.insert(loop.start, hidden(`{let ${FUEL}=${RUNTIME}.fuel|0;`));
    this.hasFuel = true;
    visit();
    this.hasFuel = false;
    this.edits.insert(loop.end, hidden("}"));
  }

  /** A function may be called from anywhere, so its loops have fuel of their own. */
  inFunction(visit: () => void): void {
    const { hasFuel } = this;
    this.closures++;
    this.hasFuel = false;
    visit();
    this.hasFuel = hasFuel;
  }

  /**
   * A call inside a loop, however rare, makes V8's code for it several times slower. So where that
   * changes nothing else, the loop ends when its fuel does, and an outer one refuels and resumes it.
   */
  rewrite(loop: AstNode, { visitStart, visit, isTopLevel }: LoopParts): void {
    const { edits, closures } = this;
    const { right, test, update, body } = loop;
    const mayResume = this.labelled !== loop && hasOpenTest(loop, edits.text);
    const opening = edits.insert(loop.start, "");
    visitStart();
    const beforeTest = test && edits.insert(test.start, "");
    if (right ?? test) visit(right ?? test);
    const afterTest = test && edits.insert(test.end, "");
    if (update) visit(update);
    const beforeBody = edits.insert(body.start, "");
    visit(body);
    const refuel = `${FUEL}=0,${FUEL}=${RUNTIME}.refuel(${isTopLevel})+1|0`;
    const isWhile = loop.type === "WhileStatement";
    // The inner loop would not give each turn its own copy of a `let` variable.
    if (!mayResume || (!isWhile && this.closures > closures)) {
      beforeBody.text = hidden(`{if(!(${HAS_FUEL}))${refuel};`);
      return void edits.insert(body.end, hidden("}"));
    }
    const outer = `;){if(${FUEL}<0)${refuel};`;
    if (isWhile) opening.text = hidden(`for(;${outer}`);
    beforeTest.text = hidden(`${isWhile ? "" : `${outer}for(;`}${HAS_FUEL}&&(`);
    afterTest.text = hidden(")");
    edits.insert(body.end, hidden(`;if(${FUEL}>=0)break}`));
  }
}
