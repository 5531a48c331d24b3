import { RUNTIME } from "../../../shared/code/generated_names.ts";
import { Lines, type Position, V8_LINE_BREAK } from "../../../shared/base/lines.ts";
import { fromFileUrl } from "../../../shared/base/paths.ts";
import type { Location } from "../../../shared/protocol/events.ts";
import type { ModuleCode } from "../../compiler/modules/module_code.ts";
import type { Source } from "../../run/sources.ts";
import { type FunctionInfo, listFunctions } from "../../compiler/syntax/functions.ts";
import { readSourceMap } from "../../compiler/syntax/source_map.ts";
import { declaredNames } from "../../compiler/syntax/ast.ts";
import type { ScriptParsed, V8Location } from "./connection.ts";
import { orUndefined } from "../../../shared/base/errors.ts";

const INLINE_MAP = /^data:application\/json;(?:charset=utf-8;)?base64,/;

/** The TypeScript of a module that Deno has loaded, and the source map of its JavaScript. */
function readInlineMap(
  { url, sourceMapURL = "" }: ScriptParsed,
): { text: string; trace: ReturnType<typeof readSourceMap> } | undefined {
  if (!INLINE_MAP.test(sourceMapURL) || !/\.[cm]?(ts|[jt]sx)(\?|$)/.test(url)) return undefined;
  return orUndefined(() => {
    const bytes = Uint8Array.fromBase64(sourceMapURL.replace(INLINE_MAP, ""));
    const json = new TextDecoder().decode(bytes);
    const [text] = JSON.parse(json).sourcesContent;
    return typeof text === "string" ? { text, trace: readSourceMap(json) } : undefined;
  });
}

/** A script of the debugged program, as the user wrote it. Its text comes from V8, not from disk. */
export class Script {
  readonly id: string;
  /** Its path, or its URL if it is no file. */
  readonly file: string;
  /** The lines of its source. */
  readonly lines: Lines;
  readonly functions: FunctionInfo[];
  /** The number of its unit, if it is a `.irt` file. */
  readonly unit: number | undefined;
  readonly #generated: Lines;
  readonly #trace: (generated: Position) => Position | undefined;
  /** The stretches of code that stand for nothing of the user's. */
  readonly #hidden: { start: number; end: number }[] = [];
  /** The statements that only declare a function, and that run ahead of their place. */
  readonly #hoisted = new Set<FunctionInfo>();
  /** The locals that a statement has for the copy of its loop, and that hide the real variables. */
  readonly #borrowed = new Map<FunctionInfo | undefined, string[]>();

  /** `source` is given for a `.irt` file, and `module` for a module of the project. */
  constructor(
    parsed: ScriptParsed,
    private readonly code: string,
    source?: Source,
    module?: ModuleCode,
  ) {
    this.id = parsed.scriptId;
    this.file = source?.path ??
      (parsed.url.startsWith("file:") ? fromFileUrl(parsed.url) : parsed.url);
    this.unit = source?.id;
    this.functions = listFunctions(code);
    this.#generated = new Lines(code, V8_LINE_BREAK);
    const map = source || module ? undefined : readInlineMap(parsed);
    this.lines = source?.lines ?? new Lines(module?.source ?? map?.text ?? code);
    const original = source ?? module ?? map;
    this.#trace = (position) => original ? original.trace(position) : position;
    this.functions.filter(({ kind }) => kind === "statement").forEach((statement, index) => {
      if (source?.compiled.statements[index].kind === "function") this.#hoisted.add(statement);
      // The copy of a loop that keeps its variables in locals does not run under the debugger.
      const [first] = statement.node.body.body;
      if (!first || !code.startsWith(`if(!${RUNTIME}.`, first.start)) return;
      this.#hidden.push(first);
      this.#borrowed.set(statement, declaredNames(first.consequent.body[0]));
    });
  }

  /** The number of its last line that is not empty. */
  get lastLine(): number {
    return this.lines.count - Number(this.lines.count > 1 && !this.lines.text(this.lines.count));
  }

  offsetOf({ lineNumber, columnNumber }: V8Location): number {
    return this.#generated.offset({ line: lineNumber + 1, column: columnNumber + 1 });
  }

  /** The line of the source at which a function begins. */
  lineOf({ node }: FunctionInfo): number {
    return this.#trace(this.#generated.position(node.start))?.line ?? 1;
  }

  /** The innermost function around a place; none at the top level of a module. */
  functionAt(place: V8Location): FunctionInfo | undefined {
    const offset = this.offsetOf(place);
    // An expression body returns at its very end, and a function's own start belongs to its maker.
    return this.functions.findLast(({ node }) =>
      node.start < offset &&
      (offset < node.end || (offset === node.end && node.expression && place.type === "return"))
    );
  }

  /** Where a place is in the source; undefined for generated code. */
  locate(place: V8Location): Location | undefined {
    const offset = this.offsetOf(place);
    const owner = this.functionAt(place);
    const isGenerated = owner
      ? owner.kind === "generated" || this.#hoisted.has(owner)
      : this.unit !== undefined;
    if (isGenerated || this.#hidden.some(({ start, end }) => start <= offset && offset < end)) {
      return undefined;
    }
    const position = this.#trace({ line: place.lineNumber + 1, column: place.columnNumber + 1 });
    return position && { file: this.file, line: position.line, column: position.column };
  }

  /** What the agent has to know to find the user's variables from a place. */
  handleAt(place: V8Location): { unit?: number; borrowed?: string[] } {
    return { unit: this.unit, borrowed: this.#borrowed.get(this.functionAt(place)) };
  }

  isDebuggerStatement(place: V8Location): boolean {
    const offset = this.offsetOf(place);
    return /^debugger(?![\w$])/.test(this.code.slice(offset, offset + 9));
  }

  /** Whether a place is worth stopping at. The end of top-level code is not. */
  isStop(place: V8Location): boolean {
    const isEnd = place.type === "return" && this.functionAt(place)?.kind !== "user";
    return !isEnd && this.locate(place) !== undefined;
  }
}
