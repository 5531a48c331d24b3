import { CELL_SUFFIX } from "../../shared/code/generated_names.ts";
import type { AstNode } from "./syntax/ast.ts";
import type { Edits } from "./syntax/edits.ts";
import { ScopeWalker } from "./scope_walker.ts";
import type { TestGuards } from "./test_guards.ts";

/** The state of rewriting one top-level statement: its edits, and the names that it uses. */
export abstract class Rewriting extends ScopeWalker {
  /** The names whose cells the statement uses. */
  readonly cells = new Set<string>();
  /** Names assigned outside any function; such an assignment declares its name. */
  readonly assigns = new Set<string>();
  /** Names declared with `var` outside any function. */
  readonly vars = new Set<string>();
  /** Names changed outside any function. */
  readonly written = new Set<string>();
  /** Names used inside a function, which may run at any time. */
  readonly captured = new Set<string>();
  /** Whether it calls `eval` or a directive that runs other code, which can use any name. */
  isDynamic = false;
  callsEval = false;
  /** The expression statement whose value the statement returns, if it is a block. */
  completion: AstNode | undefined;
  /** The call that is the whole statement. The evaluator knows its place without being told. */
  ownCall: AstNode | undefined;
  /** The calls that were found to be of a test directive. */
  readonly testCalls = new Set<AstNode>();
  /** The functions that TypeScript has made of the bodies of namespaces. */
  readonly namespaces = new Set<AstNode>();
  guards: TestGuards | undefined;
  /** Maps an offset to the file, where the text being rewritten is TypeScript's output. */
  origin = (offset: number): number => offset;
  readonly #deferred: (() => void)[] = [];

  constructor(readonly edits: Edits) {
    super();
  }

  /** The variable that holds a name's cell. */
  cell(name: string): string {
    this.cells.add(name);
    return name + CELL_SUFFIX;
  }

  /** Whether a name is local is known only once the declarations below it have been seen. */
  whenScopesAreKnown(resolve: () => void): void {
    this.#deferred.push(resolve);
  }

  finish(): void {
    for (const resolve of this.#deferred) resolve();
  }
}
