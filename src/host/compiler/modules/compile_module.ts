import { Lines } from "../../../shared/base/lines.ts";
import type { ModuleAnswer, ModuleSource } from "../../../shared/protocol/modules.ts";
import { ParseError } from "../syntax/parser.ts";
import { sourceLocator, type SourceMapping, type StoredModule } from "./module_code.ts";
import { toFunction } from "./module_function.ts";
import { toJavaScript } from "./to_javascript.ts";

/** Compiles a module, or returns its syntax error. */
export async function compileModule(
  wanted: ModuleSource,
  isOpen: boolean,
): Promise<StoredModule | Extract<ModuleAnswer, { fault: unknown }>> {
  const { source, declaredAs } = wanted;
  try {
    const javaScript = await toJavaScript(wanted);
    const { offsets, requests, ...rest } = toFunction(javaScript, { declaredAs, isOpen });
    const { text, map } = javaScript;
    const mapping: SourceMapping = { offsets, text: map && text, map };
    const locate = sourceLocator(source, mapping);
    const placed = requests.map(({ offset, ...request }) => ({
      ...request,
      ...locate(offset) ?? { line: 1, column: 1 },
    }));
    return { module: { ...rest, requests: placed }, mapping: JSON.stringify(mapping) };
  } catch (error) {
    if (error instanceof RangeError) {
      return { fault: { message: "The code is nested too deeply", line: 1, column: 1 } };
    }
    if (!(error instanceof ParseError)) throw error;
    return { fault: { message: error.message, ...new Lines(source).position(error.pos) } };
  }
}
