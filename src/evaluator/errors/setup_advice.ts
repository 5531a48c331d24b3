/** Errors whose cause is a missing option, and what to say about each. */
const ADVICE: [headline: RegExp, advice: string][] = [
  [
    /^ReferenceError: (document|window|DOMParser|HTML\w*Element) is not defined/,
    "There is no DOM. Run irt with --dom, or start the file with: // irt: --dom",
  ],
  [
    /\bNG0202\b/,
    "Angular's compiler does not run here. For it to find a constructor's types, set " +
    'emitDecoratorMetadata in tsconfig.json, and import "reflect-metadata" first.',
  ],
];

/** Names the option that would prevent an error, if one is known. */
export function setupAdvice(headline: string): string | undefined {
  return ADVICE.find(([pattern]) => pattern.test(headline))?.[1];
}
