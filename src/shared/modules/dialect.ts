import type { Dialect } from "../protocol/modules.ts";
import { isDenoConfig, type Tsconfig } from "./tsconfig.ts";

/** How the code under a config is to be compiled. An option of the wrong type counts as unset. */
export function dialectOf(config: Tsconfig | undefined, source = ""): Dialect {
  const options = config?.compilerOptions ?? {};
  const word = (name: string): string | undefined =>
    typeof options[name] === "string" ? options[name] : undefined;
  const jsx = word("jsx")?.toLowerCase();
  const jsxImportSource = word("jsxImportSource");
  // With `preserve`, JSX is automatic. With no `jsx`, it is classic where that can work.
  const isClassic = jsx === "react" || (!jsx && /\/\*[\s*]*@jsx\s/.test(source)) ||
    (!jsxImportSource && (word("jsxFactory") !== undefined || (!jsx && /\bReact\b/.test(source))));
  const isOldTarget = /^es([356]|201\d|202[01])$/i.test(word("target") ?? "") &&
    !isDenoConfig(config!);
  return {
    jsxFactory: isClassic ? word("jsxFactory") ?? "React.createElement" : undefined,
    jsxFragmentFactory: isClassic ? word("jsxFragmentFactory") ?? "React.Fragment" : undefined,
    jsxImportSource: isClassic ? undefined : jsxImportSource,
    experimentalDecorators: options.experimentalDecorators === true,
    emitDecoratorMetadata: options.emitDecoratorMetadata === true,
    // This decides whether the metadata of `string | null` is `Object` or `String`.
    strictNullChecks: (options.strictNullChecks ?? options.strict) === true,
    useDefineForClassFields: Boolean(options.useDefineForClassFields ?? !isOldTarget),
    // Before TypeScript 5, two other options kept an import that names only types.
    verbatimModuleSyntax: options.verbatimModuleSyntax === true ||
      options.preserveValueImports === true ||
      /^(preserve|error)$/i.test(word("importsNotUsedAsValues") ?? ""),
  };
}
