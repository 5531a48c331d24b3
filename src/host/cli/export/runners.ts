/** How one test runner says things. Each function returns a statement. */
export interface Runner {
  /** The names that the test file imports, and which the `.irt` file therefore must not use. */
  names: string[];
  imports(usesAssertions: boolean, cleansUp: boolean): string[];
  test: string;
  skip: string;
  afterAll: string;
  /** What lets a test take as long as a file may in irt. */
  patience?: string;
  same(actual: string, expected: string): string;
  equal(actual: string, expected: string): string;
  throws(run: string, type: string, isAsync: boolean): string;
  command: string;
}

const NODE_ASSERTIONS = {
  same: (actual, expected) => `assert.equal(${actual}, ${expected});`,
  equal: (actual, expected) => `assert.deepEqual(${actual}, ${expected});`,
  throws: (run, type, isAsync) =>
    `${isAsync ? "await assert.rejects" : "assert.throws"}(${run}, ${type});`,
} satisfies Partial<Runner>;

const ASSERT = 'import assert from "node:assert/strict";';

export const RUNNERS: Record<string, Runner> = {
  vitest: {
    names: ["afterAll", "expect", "test"],
    imports: (asserts, cleansUp) => [
      `import { ${cleansUp ? "afterAll, " : ""}${asserts ? "expect, " : ""}test } from "vitest";`,
    ],
    test: "test",
    skip: "test.skip",
    afterAll: "afterAll",
    patience: ", 300_000",
    same: (actual, expected) => `expect(${actual}).toBe(${expected});`,
    equal: (actual, expected) => `expect(${actual}).toStrictEqual(${expected});`,
    throws: (run, type, isAsync) =>
      `${isAsync ? `await expect(${run}).rejects` : `expect(${run})`}.toThrow(${type});`,
    command: "npx vitest run",
  },
  node: {
    ...NODE_ASSERTIONS,
    names: ["after", "assert", "test"],
    imports: (asserts, cleansUp) => [
      ...asserts ? [ASSERT] : [],
      `import { ${cleansUp ? "after, " : ""}test } from "node:test";`,
    ],
    test: "test",
    skip: "test.skip",
    afterAll: "after",
    command: "npx tsx --test --test-force-exit",
  },
  deno: {
    ...NODE_ASSERTIONS,
    names: ["assert"],
    imports: (asserts) => asserts ? [ASSERT] : [],
    test: "Deno.test",
    skip: "Deno.test.ignore",
    afterAll: "Deno.test.afterAll",
    command: "deno test -A --no-check",
  },
};
