import { Lines, type Position } from "../../../shared/base/lines.ts";
import type { Dialect } from "../../../shared/protocol/modules.ts";
import { ParseError } from "./parser.ts";
import { loadTypeScript, type ts, type TypeScript } from "./typescript.ts";

/** JavaScript, with the source map that leads back to what it was made from. */
export interface Transpiled {
  text: string;
  map: string;
}

/** How to read the source, and a last change to make to it first. */
export interface TranspileOptions extends Dialect {
  hasJsx: boolean;
  before?(compiler: TypeScript): ts.TransformerFactory<ts.SourceFile>;
}

/** The offset in the source that an offset in transpiled text stands for. */
export async function offsetTracer(
  source: string,
  { text, map }: Transpiled,
): Promise<(offset: number) => number> {
  const trace = (await import("./source_map.ts")).readSourceMap(map);
  const [generated, original] = [new Lines(text), new Lines(source)];
  const start: Position = { line: 1, column: 1 };
  return (offset) => original.offset(trace(generated.position(offset)) ?? start);
}

/**
 * Turns TypeScript into JavaScript that keeps its imports and exports. Throws a `ParseError`. The
 * compiler is slow to load, and so is kept for what needs it.
 */
export async function transpile(source: string, options: TranspileOptions): Promise<Transpiled> {
  const ts = await loadTypeScript(), { hasJsx, before, ...dialect } = options;
  const { outputText, sourceMapText, diagnostics = [] } = ts.transpileModule(source, {
    fileName: hasJsx ? "module.tsx" : "module.ts",
    reportDiagnostics: true,
    transformers: before && { before: [before(ts)] },
    compilerOptions: {
      ...dialect,
      jsx: dialect.jsxFactory ? ts.JsxEmit.React : ts.JsxEmit.ReactJSX,
      // V8 has no decorators, and a later target would leave them in.
      target: ts.ScriptTarget.ES2022,
      // This writes `import … = require()` and `export =` as CommonJS, and leaves the rest.
      module: ts.ModuleKind.Preserve,
      moduleDetection: ts.ModuleDetectionKind.Force,
      newLine: ts.NewLineKind.LineFeed,
      sourceMap: true,
    },
  });
  const fault = diagnostics.find(({ file }) => file);
  if (fault) {
    throw new ParseError(ts.flattenDiagnosticMessageText(fault.messageText, " "), fault.start!);
  }
  return { text: outputText.replace(/\/\/# sourceMappingURL=\S*\s*$/, ""), map: sourceMapText! };
}
