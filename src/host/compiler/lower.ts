import { Lines } from "../../shared/base/lines.ts";
import { readSourceMap } from "../syntax/source_map.ts";
import { loadTypeScript } from "../syntax/typescript.ts";
import { keepDecoratorContext } from "./decorator_context.ts";

/** JavaScript for a statement, and the way from an offset in it to one in the statement. */
export interface Lowered {
  text: string;
  origin(offset: number): number;
}

/** Turns one statement's decorators and namespaces into JavaScript. */
export type Lower = (statement: string) => Lowered;

/** Loads the TypeScript compiler, which is slow to load and so is kept for what needs it. */
export async function loadLowering(): Promise<Lower> {
  const ts = await loadTypeScript();
  const compilerOptions = {
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.ESNext,
    moduleDetection: ts.ModuleDetectionKind.Force,
    sourceMap: true,
  };
  return (statement) => {
    const { outputText, sourceMapText } = ts.transpileModule(statement, {
      compilerOptions,
      transformers: { before: [keepDecoratorContext(ts)] },
    });
    const text = outputText.replace(/\/\/# sourceMappingURL=\S*\s*$/, "");
    const trace = readSourceMap(sourceMapText!);
    const [generated, original] = [new Lines(text), new Lines(statement)];
    return {
      text,
      origin(offset: number): number {
        const position = trace(generated.position(offset));
        return position ? original.offset(position) : 0;
      },
    };
  };
}
