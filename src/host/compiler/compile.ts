import type { CompiledCode, StatementInfo } from "../../shared/code/compiled_code.ts";
import { isSurelyDirective } from "../../shared/code/directive_names.ts";
import { CELL_SUFFIX, RUNTIME } from "../../shared/code/generated_names.ts";
import type { PackedStatements } from "../../shared/code/packed_statements.ts";
import { dialectOf } from "../../shared/modules/dialect.ts";
import type { Dialect } from "../../shared/protocol/modules.ts";
import { type AstNode, hasClassFields } from "./syntax/ast.ts";
import { directiveAsData } from "./data_directives.ts";
import { Edits, type OffsetMap, Output } from "./syntax/edits.ts";
import { isLoop } from "./loop_checks.ts";
import { ParseError } from "./syntax/parser.ts";
import { NeedsCompiler, Rewriter } from "./rewriter.ts";
import { splitStatements } from "./syntax/split.ts";
import { TestGuards } from "./test_guards.ts";
import { type Form, rewriteTopLevel } from "./top_level.ts";

/** Compiled code, with a map of its offsets to the source. */
export interface Compiled extends CompiledCode {
  map: OffsetMap;
  /** The statements in columns, if they have been put so already. */
  packed?: PackedStatements;
  /** Writes it to the cache now, if that is still to come. */
  finishCaching?(): void;
}

/** How to compile. */
export interface CompileOptions {
  /** Put a check in each loop, so that Ctrl-C can stop it and keep the variables. */
  interruptible?: boolean;
  /** Make no code for a directive whose arguments are plain data. A debugger cannot stop there. */
  directivesAsData?: boolean;
  /** What the project's config says. It is asked only for code that it could change. */
  dialect?(): Dialect;
}

/** Compiles a file or a prompt entry. Throws a `ParseError` for a syntax error. */
export async function compile(text: string, options: CompileOptions = {}): Promise<Compiled> {
  const output = new Output();
  const cells = new Map<string, boolean>();
  const statements: StatementInfo[] = [];
  let known: Dialect | undefined;
  const dialect = (): Dialect => known ??= options.dialect?.() ?? dialectOf(undefined);
  // The cells are listed last, once they are all known. The parentheses spare V8 a second parse.
  const all = `${RUNTIME}all`;
  output.add(`(function(${RUNTIME}){"use strict";var ${all}=(function ${all}(){return[\n`, 0);
  for (const node of splitStatements(text)) {
    const asData = options.directivesAsData && directiveAsData(node);
    if (asData) {
      statements.push(asData);
      output.code += ",";
      continue;
    }
    const job = { text, node, output, cells, interruptible: options.interruptible ?? false };
    try {
      const hasFields = hasClassFields(node, text.slice(node.start, node.end));
      if (hasFields && !dialect().useDefineForClassFields) throw new NeedsCompiler();
      statements.push(compileStatement(job));
    } catch (error) {
      if (error instanceof RangeError) {
        throw new ParseError("The code is nested too deeply", node.start);
      }
      if (!(error instanceof NeedsCompiler)) throw error;
      const { lowerStatement } = await import("./lower.ts");
      const { rewriter, form, emit } = await lowerStatement(job, dialect());
      statements.push(wrap(job, rewriter, form, emit));
    }
  }
  // With `const`, V8 would check at each use that the cell is there, which slows a hot loop.
  const bindings = [...cells].map(([name, isCaptured]) =>
    `var ${name}${CELL_SUFFIX}=${RUNTIME}.${isCaptured ? "capture" : "cell"}("${name}");`
  );
  output.add(`]});${bindings.join("")}return ${all}.call(this)})`, text.length);
  return { code: output.code, statements, map: output.map };
}

interface Job {
  text: string;
  node: AstNode;
  output: Output;
  /** Each name that has a cell, and whether a function uses it. */
  cells: Map<string, boolean>;
  interruptible: boolean;
}

function compileStatement(job: Job): StatementInfo {
  const { text, node, output, interruptible } = job;
  const rewriter = new Rewriter(new Edits(text), interruptible);
  rewriter.guards = TestGuards.of([node], text, node.start);
  const form = rewriteTopLevel(node, rewriter);
  return wrap(job, rewriter, form, () => {
    if (isLoop(node)) emitLoopWithLocals(job, rewriter);
    rewriter.edits.emit(node.start, node.end, output);
  });
}

/**
 * A second copy of a top-level loop, which keeps the variables that it changes in locals, where V8
 * can hold them in registers. It runs only if no other code could notice that.
 */
function emitLoopWithLocals({ text, node, output, interruptible }: Job, usual: Rewriter): void {
  const names = [...new Set([...usual.written, ...usual.vars])].filter((name) =>
    !usual.captured.has(name)
  );
  if (names.length === 0 || usual.isAsync || usual.isDynamic) return;
  const rewriter = new Rewriter(new Edits(text), interruptible);
  rewriter.scope.declare(names);
  rewriter.guards = usual.guards;
  rewriter.visit(node);
  rewriter.finish();
  const each = (code: (name: string, cell: string) => string): string[] =>
    names.map((name) => code(name, usual.cell(name)));
  const canCache = each((_, cell) => `${cell}.canCacheInLocal`).join("&&");
  const locals = each((name, cell) => `${name}=${cell}.v`);
  output.add(`if(!${RUNTIME}.scope.isDynamic&&${canCache}){var ${locals};try{`, node.start);
  rewriter.edits.emit(node.start, node.end, output);
  output.add(`\n}finally{${each((name, cell) => `${cell}.v=${name}`)}}return}`, node.start);
}

function wrap(job: Job, rewriter: Rewriter, form: Form, emit: () => void): StatementInfo {
  const { node: { start, end }, output, cells } = job;
  rewriter.finish();
  // The parentheses tell V8 to compile the function now, and not to parse it twice.
  output.add(rewriter.isAsync ? "(async()=>{" : "(()=>{", start);
  emit();
  output.add("\n}),\n", start);
  for (const name of rewriter.cells) {
    cells.set(name, cells.get(name) || rewriter.captured.has(name));
  }
  const info: StatementInfo = { start, end, ...form };
  if (rewriter.isAsync) info.isAsync = true;
  // A directive that is the whole statement is over before any loop starts.
  if (rewriter.isDynamic && !isSurelyDirective(form.callee!)) info.isDynamic = true;
  if (rewriter.callsEval) info.callsEval = true;
  if (rewriter.vars.size > 0) info.vars = [...rewriter.vars];
  if (rewriter.assigns.size > 0) info.assigns = [...rewriter.assigns];
  const tests = rewriter.guards?.tests((call) =>
    rewriter.testCalls.has(call) ? rewriter.origin(call.start) : undefined
  );
  if (tests) info.tests = tests;
  return info;
}

/** Returns the offset of a syntax error that only V8 has found, since V8 gives no position. */
export async function locateEngineSyntaxError(
  text: string,
  statements: StatementInfo[],
): Promise<number | undefined> {
  for (const { start, end } of statements) {
    const statement = text.slice(start, end);
    try {
      // This compiles the code, and runs none of it.
      new Function((await compile(statement)).code);
    } catch (error) {
      const name = /'(#[^']+)'/.exec((error as Error).message)?.[1];
      return start + (name ? Math.max(0, statement.indexOf(name)) : 0);
    }
  }
}
