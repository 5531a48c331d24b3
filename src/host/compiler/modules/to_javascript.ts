import type { Dialect, ModuleSource } from "../../../shared/protocol/modules.ts";
import { type AstNode, hasClassFields } from "../syntax/ast.ts";
import { ParseError, parseJavaScript } from "../syntax/parser.ts";
import { offsetTracer, transpile, type Transpiled } from "../syntax/transpile.ts";

/** A module as JavaScript. One that was written so has no map. */
export interface JavaScript extends Partial<Transpiled> {
  text: string;
  program: AstNode;
}

const MAP_COMMENT = "//# sourceMappingURL=data:application/json;base64,";
const DEFERRED_IMPORT = /^import defer(?= \* as )|(?<![\w$.'"`])import\.defer(?=\()/gm;
const VALUE_IMPORT = /^(?:import|export) (?!type\b)[^;"'=(]*\bfrom *["']([^"']+)/gm;

/** Deno's own transpiler is native, and forty times as fast as TypeScript's. It takes no options. */
function stripTypes(source: string): Transpiled {
  // Node has dropped this mode from its types. If Deno drops it too, TypeScript takes over.
  const output = process.getBuiltinModule("node:module")
    .stripTypeScriptTypes(source, { mode: "transform", sourceMap: true } as object);
  const at = output.lastIndexOf(MAP_COMMENT);
  const json = Uint8Array.fromBase64(output.slice(at + MAP_COMMENT.length));
  const { version, sources, mappings } = JSON.parse(new TextDecoder().decode(json));
  return { text: output.slice(0, at), map: JSON.stringify({ version, sources, mappings }) };
}

/** Whether the config asks for something other than what Deno's transpiler has done. */
function conflictsWithConfig(
  dialect: Dialect,
  source: string,
  { program, text }: JavaScript,
): boolean {
  const dropsImports = (): boolean =>
    source.matchAll(VALUE_IMPORT).some(([, specifier]) =>
      !program.body.some((node: AstNode) => node.source?.value === specifier)
    );
  return (!dialect.useDefineForClassFields && hasClassFields(program, text)) ||
    (dialect.verbatimModuleSyntax && dropsImports());
}

/** Transpiles and parses a module, with the fastest tool that is correct for it. Throws a `ParseError`. */
export async function toJavaScript(
  { path, source, dialect, declaredAs }: ModuleSource,
): Promise<JavaScript> {
  // The parser does not know `import defer`, so it becomes a plain import. Nothing moves.
  source = source.replace(DEFERRED_IMPORT, (found) => "import".padEnd(found.length));
  const isModule = declaredAs === "module" && /\.m?js$/.test(path);
  const isTypeScript = /\.[cm]?tsx?$/.test(path);
  try {
    const quick = isTypeScript ? stripTypes(source) : { text: source };
    const program = parseJavaScript(quick.text, { wasTypeScript: isTypeScript, isModule });
    const read = { ...quick, program };
    // Without JSX, `<T>x` would be taken for a type assertion.
    const mayHaveJsx = path.endsWith(".tsx") && /<\/|\/>/.test(source);
    if (!isTypeScript || !(mayHaveJsx || conflictsWithConfig(dialect, source, read))) return read;
  } catch (error) {
    // A JavaScript file that does not parse may still hold JSX or decorators.
    if (!isTypeScript && !(error instanceof ParseError && /[<@]/.test(source[error.pos]))) {
      throw error;
    }
  }
  const transpiled = await transpile(source, {
    ...dialect,
    hasJsx: !/\.[cm]?ts$/.test(path),
    ...!isTypeScript && { useDefineForClassFields: true, verbatimModuleSyntax: true },
  });
  try {
    return { ...transpiled, program: parseJavaScript(transpiled.text, { wasTypeScript: true }) };
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
    throw new ParseError(error.message, (await offsetTracer(source, transpiled))(error.pos));
  }
}
