// Reads a `.irt` file, with the files that it inserts, as a list of statements to export.
import { withoutGlobalThis } from "../../../shared/code/directive_names.ts";
import { Lines } from "../../../shared/base/lines.ts";
import { dirname, resolve, shownPath } from "../../../shared/base/paths.ts";
import { UserError } from "../../../shared/base/errors.ts";
import { ModuleNames, type Reference } from "../../compiler/modules/module_names.ts";
import { isTypeOnly } from "../../compiler/strip_types.ts";
import {
  type AstNode,
  calleeName,
  declaredNames,
  unwrapExport,
} from "../../compiler/syntax/ast.ts";
import { movePaths } from "../../compiler/syntax/move_paths.ts";
import { ParseError } from "../../compiler/syntax/parser.ts";
import { staticText } from "../../compiler/syntax/saved_value.ts";
import { splitStatements } from "../../compiler/syntax/split.ts";
import { patchedSource } from "../../recording/update/literal_patches.ts";
import type { Patch } from "../../run/files/moved_patches.ts";
import { readScript } from "../../run/files/script_file.ts";

/** One top-level statement. */
export class Step {
  /** What it calls, if it is just a call. */
  readonly callee: string;
  readonly isAsync: boolean;
  /** Its uses of top-level names and of globals, apart from its own declarations. */
  readonly uses: Reference[];
  declares: string[];
  readonly #references: Reference[];
  patches: Patch[] = [];
  /** The variable that keeps its value, if a later statement needs that. */
  variable?: string;

  constructor(
    readonly node: AstNode,
    readonly text: string,
    readonly path: string,
    readonly comments: string[] = [],
  ) {
    const names = new ModuleNames({ ...node, body: isTypeOnly(node) ? [] : [node] }, text);
    const callee = node.type === "ExpressionStatement" && calleeName(node.expression);
    this.callee = withoutGlobalThis(callee || "");
    this.isAsync = names.isAsync;
    this.#references = names.outerReferences;
    this.uses = this.#references.filter(({ use }) => use !== "let");
    this.declares = isTypeOnly(node)
      ? []
      : [...new Set([...names.topNames, ...declaredNames(node)])];
  }

  /** The source of a part, with the patches that lie in it. */
  code(node = this.node): string {
    const own = this.patches.filter(({ start, end }) => start >= node.start && end <= node.end);
    return patchedSource(this.text, node, own);
  }

  /** The code of an expression, fit to stand as an argument or on the right of `=`. */
  operand(node: AstNode): string {
    return node.type === "SequenceExpression" ? `(${this.code(node)})` : this.code(node);
  }

  /** Replaces a span, with any patches that are in it. */
  replace(start: number, end: number, text: string): void {
    this.patches = this.patches.filter((patch) => patch.end <= start || patch.start >= end);
    this.patches.push({ start, end, text });
  }

  /** Gives a top-level variable another name. */
  rename(name: string, other: string): void {
    const { node } = this;
    const own: AstNode[] = node.specifiers ?? [node];
    for (const { type, id, local, imported } of this.declares.includes(name) ? own : []) {
      if (type === "ClassDeclaration") this.refuse(`a class named ${name}`);
      const target = local ?? id, isBare = imported?.start === target?.start && imported;
      if (target?.name === name) {
        this.replace(target.start, target.end, isBare ? `${name} as ${other}` : other);
      }
    }
    for (const specifier of node.specifiers ?? []) {
      if (specifier.local.name === name) specifier.local = { ...specifier.local, name: other };
    }
    for (const use of this.#references.filter(({ node }) => node.name === name)) {
      const { start } = use.node;
      this.replace(start, start + name.length, use.isShorthand ? `${name}: ${other}` : other);
      use.node = { ...use.node, name: other };
    }
    this.declares = this.declares.map((each) => each === name ? other : each);
  }

  /** Throws the error that says what cannot be exported, and where. */
  refuse(what: string, node = this.node): never {
    const { line } = new Lines(this.text).position(node.start);
    throw new UserError(`${shownPath(this.path)}:${line}: cannot export ${what}`);
  }
}

/** The statements of a file. Their paths are relative to `folder`. */
export function readSteps(path: string, folder: string, outer: string[] = []): Step[] {
  let text = readScript(path).text.replace(/\r\n?/g, "\n"), nodes: AstNode[];
  try {
    text = movePaths(text, { from: dirname(path), to: folder });
    nodes = [...splitStatements(text)];
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
    const { line } = new Lines(text).position(error.pos);
    throw new UserError(`${shownPath(path)}:${line}: ${error.message}`);
  }
  return nodes.flatMap((node, at) => {
    const comments = text.slice(nodes[at - 1]?.end ?? 0, node.start).split("\n")
      .map((line) => line.trim()).filter((line) =>
        !/^(;*$|#!|\/\/ *(irt: *-|Run with irt))/.test(line)
      );
    const step = new Step(unwrapExport(node), text, path, comments);
    if (node.type.startsWith("Export") && !step.node.type.match(/^(?!Export).*Declaration$/)) {
      step.refuse("this form of export");
    }
    if (step.callee !== "insert_file" && step.callee !== "eval_file") return step;
    const call = step.node.expression.argument ?? step.node.expression;
    const name = call.arguments[0] && staticText(call.arguments[0]);
    if (!name || outer.includes(path)) {
      step.refuse("a file that is named by code, or inserts itself");
    }
    return readSteps(resolve(folder, name), folder, [...outer, path]);
  });
}

/** Statements that the export adds. They count as standing on the first line of the file. */
export function addedSteps(code: string, path: string): Step[] {
  return [...splitStatements(code)].map((node) => new Step(node, code, path));
}
