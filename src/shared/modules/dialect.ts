import type { Dialect } from "../protocol/modules.ts";
import { isDenoConfig, type Tsconfig } from "./tsconfig.ts";

/** How the code under a config is to be read. An option of the wrong type counts as unset. */
export function dialectOf(config: Tsconfig | undefined, source = ""): Dialect {
  const options = config?.compilerOptions ?? {};
  const word = (name: string): string | undefined =>
    typeof options[name] === "string" ? options[name] : undefined;
  const jsx = word("jsx")?.toLowerCase();
  const jsxImportSource = word("jsxImportSource");
  // Left to a bundler, JSX is automatic. Left unsaid, it is classic where that can work.
  const isClassic = jsx === "react" ||
    (!jsxImportSource && (word("jsxFactory") !== undefined || (!jsx && /\bReact\b/.test(source))));
  const isOldTarget = /^es([356]|201\d|202[01])$/i.test(word("target") ?? "") &&
    !isDenoConfig(config!);
  return {
    jsxFactory: isClassic ? word("jsxFactory") ?? "React.createElement" : undefined,
    jsxFragmentFactory: isClassic ? word("jsxFragmentFactory") ?? "React.Fragment" : undefined,
    jsxImportSource: isClassic ? undefined : jsxImportSource,
    experimentalDecorators: options.experimentalDecorators === true,
    emitDecoratorMetadata: options.emitDecoratorMetadata === true,
    useDefineForClassFields: Boolean(options.useDefineForClassFields ?? !isOldTarget),
    verbatimModuleSyntax: options.verbatimModuleSyntax === true,
  };
}
