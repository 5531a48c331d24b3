/** Names the option that would prevent an error, if one is known. */
export function setupAdvice(headline: string): string | undefined {
  if (/^ReferenceError: (document|window|DOMParser|HTML\w*Element) is not defined/.test(headline)) {
    return "There is no DOM. Run irt with --dom, or start the file with: // irt: --dom";
  }
  if (/\bNG0202\b/.test(headline)) {
    return "Angular's compiler does not run here. For it to find a constructor's types, set " +
      'emitDecoratorMetadata in tsconfig.json, and import "reflect-metadata" first.';
  }
}
