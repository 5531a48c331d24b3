/** The `target` that a `module` implies before TypeScript 6. */
const IMPLIED_TARGETS: Record<string, string> = {
  node16: "es2022",
  node18: "es2022",
  node20: "es2023",
  nodenext: "esnext",
};

/**
 * The defaults that a major version of TypeScript, from 4 to 7, gives to the options that irt reads.
 * `written` are the project's own options, on which some depend.
 */
export function compilerDefaults(major: number, written: Record<string, unknown>): object {
  if (major >= 6) return { target: "es2025", strict: true, esModuleInterop: true, types: [] };
  const module = String(written.module).toLowerCase();
  const target = written.target ?? IMPLIED_TARGETS[module] ?? "es5";
  return {
    target,
    ...!written.module && /^es[35]$/i.test(`${target}`) && { module: "commonjs" },
    esModuleInterop: module in IMPLIED_TARGETS || module === "preserve",
    // TypeScript 4 has no other kind.
    ...major < 5 && { experimentalDecorators: true },
  };
}
