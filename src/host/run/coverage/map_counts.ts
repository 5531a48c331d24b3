// The only module that knows ast-v8-to-istanbul, which finds a module's statements, branches and
// functions, and gives each its count and its place in the source.
import { convert } from "npm:ast-v8-to-istanbul@1.1.1";
import { toFileUrl } from "../../../shared/base/paths.ts";
import type { ModuleCounts } from "../../../shared/code/run_counts.ts";
import type { ModuleCode, SourceMapping } from "../../compiler/modules/module_code.ts";
import { type AstNode, findNodes } from "../../compiler/syntax/ast.ts";
import { originalOffset } from "../../compiler/syntax/edits.ts";
import { parseJavaScript } from "../../compiler/syntax/parser.ts";

/** Something that can run, and how often it did. */
export interface Counted {
  line: number;
  count: number;
}

/** What has run of one file. */
export interface FileCoverage {
  path: string;
  source: string;
  /** The lines on which a statement begins, in order. */
  lines: Counted[];
  /** The branches of one conditional share a `block`. */
  branches: (Counted & { block: number; way: number })[];
  functions: (Counted & { name: string })[];
}

/** The part of Istanbul's format that is used here. Its keys count up from 0. */
interface IstanbulFile {
  statementMap: Record<string, { start: { line: number } }>;
  fnMap: Record<string, { name: string; decl: { start: { line: number } } }>;
  branchMap: Record<string, { line: number }>;
  s: Record<string, number>;
  f: Record<string, number>;
  b: Record<string, number[]>;
}

const DECORATES = /^__(decorate|esDecorate|runInitializers)$/;

/** The counts as ranges of the module's JavaScript, without the function that irt put around it. */
function rangesOf({ changes }: ModuleCounts, { offsets }: SourceMapping): object[] {
  const place = (offset: number): number =>
    offset < offsets.generated[1] ? 0 : originalOffset(offsets, offset);
  let count = 0;
  return changes.slice(0, -1).map(({ offset, by }, index) => ({
    startOffset: place(offset),
    endOffset: place(changes[index + 1].offset),
    count: count += by,
  })).filter(({ startOffset, endOffset }) => startOffset < endOffset);
}

/** The code that is added to apply decorators, and to open an enum or a namespace. */
function addedCode(program: AstNode, source: string): Set<AstNode> {
  const opened = new Set(
    source.matchAll(/\b(?:enum|namespace)\s+([\w$.]+)/g).flatMap(([, name]) => name.split(".")),
  );
  const decorates = ({ type, expression }: AstNode): boolean =>
    type === "ExpressionStatement" && DECORATES.test((expression.right ?? expression).callee?.name);
  const opens = ({ callee }: AstNode): boolean =>
    callee?.type === "FunctionExpression" && opened.has(callee.params[0]?.name);
  const openings = findNodes(program, opens).flatMap((call) => [call.callee, ...call.arguments]);
  return new Set([...findNodes(program, decorates), ...openings]);
}

/** A field that holds a function is set whether or not that is called, so it is counted from before. */
function widenFields(program: AstNode): void {
  for (const field of findNodes(program, ({ type }) => type === "PropertyDefinition")) {
    const { value: expression } = field;
    if (!expression?.params) continue;
    const { start, end } = expression;
    field.value = { type: "ParenthesizedExpression", start: start - 1, end, expression };
  }
}

/** Respells Deno's comments as those that the converter knows. No offset moves. */
function withKnownHints(code: string): string {
  return code.replace(
    /(?<=\/\/ *)deno-coverage-ignore(?:-(start|stop))?(?![\w-])/g,
    (hint, edge = "next 1") => `v8 ignore ${edge}`.padEnd(hint.length),
  );
}

/** Puts V8's counts on the source. A file that asks to be ignored gives nothing. */
export async function mapCounts(
  code: ModuleCode,
  counts: ModuleCounts,
): Promise<FileCoverage | undefined> {
  const { path, source, mapping } = code;
  if (/^\s*\/\/ *deno-coverage-ignore-file\b/m.test(source)) return undefined;
  const { text = source, map } = mapping;
  const url = toFileUrl(path);
  const ast = parseJavaScript(text.replace(/^import defer(?= \* as )/gm, "import      "), {
    wasTypeScript: map !== undefined,
  });
  widenFields(ast);
  const added = map ? addedCode(ast, source) : new Set();
  const [file]: IstanbulFile[] = Object.values(
    await convert({
      // A map that the file names would put the counts on files that are not the user's to test.
      code: withKnownHints(text).replace(/#(?=\s*sourceMappingURL=)/g, " "),
      ast,
      sourceMap: map &&
        { ...JSON.parse(map), sources: [url], sourcesContent: [withKnownHints(source)] },
      coverage: { url, functions: [{ ranges: rangesOf(counts, mapping) }] } as never,
      ignoreNode: (node, type) =>
        added.has(node) && (type === "function" || "ignore-this-and-nested-nodes"),
    }),
  );
  if (!file) return undefined;
  const lines = new Map<number, number>();
  for (const [key, { start: { line } }] of Object.entries(file.statementMap)) {
    lines.set(line, Math.max(lines.get(line) ?? 0, file.s[key]));
  }
  return {
    path,
    source,
    lines: [...lines].map(([line, count]) => ({ line, count })).sort((a, b) => a.line - b.line),
    branches: Object.values(file.branchMap).flatMap(({ line }, block) =>
      // An absent `else` is counted by subtraction, which an error in the condition can upset.
      file.b[block].map((count, way) => ({ line, block, way, count: Math.max(0, count) }))
    ),
    functions: Object.values(file.fnMap).map(({ name, decl }, index) => ({
      name,
      line: decl.start.line,
      count: file.f[index],
    })),
  };
}
