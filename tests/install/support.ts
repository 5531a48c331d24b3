// What the tests of each way to install share.
import assert from "node:assert/strict";
import { join } from "node:path";
import { assertHas, assertPassed, Project, ROOT } from "../support/irt.ts";

export const IS_WINDOWS = Deno.build.os === "windows";

/** Runs a program in the tests' own environment. */
export async function run([program, ...args]: string[], options: Deno.CommandOptions = {}) {
  const shell = IS_WINDOWS && program === "npm" ? ["cmd", "/c"] : [];
  const [first, ...rest] = [...shell, program, ...args];
  const result = await new Deno.Command(first, { cwd: ROOT, ...options, args: rest }).output();
  const decoder = new TextDecoder();
  return {
    code: result.code,
    output: decoder.decode(result.stdout) + decoder.decode(result.stderr),
  };
}

export async function succeed(command: string[], options: Deno.CommandOptions = {}) {
  const { code, output } = await run(command, options);
  assert.equal(code, 0, output);
  return output;
}

/** Whether a program can be started. */
export function has(program: string): Promise<boolean> {
  return run([program, "--version"]).then(({ code }) => code === 0, () => false);
}

/** A project with its own TypeScript, a CommonJS package, and a config in the home folder. */
export function shop(command: string[]) {
  return new Project({
    "package.json": `{ "type": "module", "dependencies": { "tax": "1.0.0" } }`,
    "node_modules/tax/package.json": `{ "name": "tax", "version": "1.0.0" }`,
    "node_modules/tax/index.js": "exports.addTax = (sum) => sum * 1.5;",
    "cart.ts": `import { addTax } from "tax";
      export const total = (prices: number[]): number => addTax(prices.reduce((a, b) => a + b));`,
    "~/.irtrc.ts": `export default { prompt: "simple" };\nexport const prices: number[] = [3, 5];`,
  }, command);
}

/** Records a test, saves it, replays it, and sees it fail once the code has changed. */
export async function doMainJob(project: Project, env: Record<string, string> = {}) {
  const entries = [
    `import { total } from "./cart.ts"`,
    "total(prices)",
    "tt",
    "save tests/cart.irt",
  ];
  const session = await project.session(entries, [], { env });
  assert.match(session.stdout, /^>> total\(prices\)\n.*=> 12$/m, session.output);
  assertHas(project.read(join("tests", "cart.irt")), `"../cart.ts"`, "_eql(12)");
  assertPassed(await project.run(["tests", "--restrict"], { env }), 1);
  project.write("cart.ts", project.read("cart.ts").replace("a + b", "a * b"));
  const { code, output } = await project.run(["tests"], { env });
  assertHas(output, "DIFFS!", "22.5");
  assert.equal(code, 1);
}
