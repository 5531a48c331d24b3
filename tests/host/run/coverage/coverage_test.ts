import assert from "node:assert/strict";
import { assertHas, assertPassed, Project } from "../../../support/irt.ts";
import { enter, prompt } from "../../../support/prompt.ts";

const CART = `import { round } from "./money";
export enum Kind { Book, Food }
export interface Item { kind: Kind; price: number; count?: number }

export function total(items: Item[], discount = 0): number {
  if (items.length === 0) {
    return 0;
  }
  let sum = 0;
  for (const item of items) {
    const count = item.count ?? 1;
    switch (item.kind) {
      case Kind.Book:
        sum += item.price * count;
        break;
      default:
        sum += item.price * count * 1.2;
    }
  }
  return discount > 0 ? round(sum - discount) : round(sum);
}

export class Cart {
  async clear() {
    await null;
    return "é😀";
  }
}
`;

const FILES = {
  "src/cart.ts": CART,
  "src/money.js": `exports.round = (n) => Math.round(n * 100) / 100;
exports.format = function format(n) {
  return n < 0 ? \`(\${-n})\` : \`\${n}\`;
};
/* v8 ignore next */
exports.unused = () => 1;
`,
  "irt_helper.ts": "export const helps = () => 1;",
  "node_modules/dep/index.js": "exports.never = () => 1;",
  "a.irt": 'import { total } from "./src/cart"\nimport "dep"\ntotal([])\n_eql(0)\n',
  "b.irt": 'import { total } from "./src/cart"\ntotal([{ kind: 0, price: 2 }])\n_eql(2)\n',
};

/** The records of one kind for each file, such as `6,2 7,1`. */
function records(lcov: string, kind: string) {
  return lcov.split("end_of_record").slice(0, -1).map((file) =>
    [...file.matchAll(new RegExp(`^${kind}:(.*)`, "gm"))].map(([, rest]) => rest).join(" ")
  );
}

Deno.test("--coverage adds up every file's counts, however the files are run", async () => {
  using project = new Project(FILES);
  // This fills Deno's cache with bytecode that has no counters.
  assertPassed(await project.run(["."]), 2);
  assert.throws(() => project.read("coverage/lcov.info"), Deno.errors.NotFound);
  const ways = [[["-j2"], 2], [["-j1", "--isolate=modules"], 2], [["-j1", "--no-isolate"], 1]];
  for (const [flags, loads] of ways) {
    const result = await project.run([".", "--coverage", ...flags]);
    assertPassed(result, 2);
    assert.match(result.stdout, /^src.cart.ts +76\.9% +77\.7% +50\.0% +17, 25-26$/m);
    assert.match(result.stdout, /^src.money.js +66\.6% +0\.0% +50\.0% +3$/m);
    assert.match(result.stdout, /^All files +75\.0% +63\.6% +50\.0%$/m);
    const lcov = project.read("coverage/lcov.info");
    assert.deepEqual(records(lcov, "SF"), ["src/cart.ts", "src/money.js"]);
    assert.deepEqual(records(lcov, "DA"), [
      `2,${loads} 5,2 6,2 7,1 9,1 10,1 11,1 12,1 14,1 15,1 17,0 20,1 24,0 25,0 26,0`,
      `1,${loads} 2,${loads} 3,0`,
    ]);
    assert.equal(records(lcov, "FNDA")[0], "2,total 0,clear");
    assert.equal(
      records(lcov, "BRDA")[0],
      "5,0,0,2 6,1,0,1 6,1,1,1 11,2,0,1 11,2,1,1 12,3,0,1 12,3,1,0 20,4,0,0 20,4,1,1",
    );
  }
});

Deno.test("coverage leaves out what a compiler adds, and stays out of a report", async () => {
  using project = new Project({
    "tsconfig.json": JSON.stringify({
      compilerOptions: { experimentalDecorators: true, emitDecoratorMetadata: true },
    }),
    "it's here.ts": `const mark = (..._: unknown[]) => {};
@mark
export class A {
  @mark when!: Date;
  constructor(readonly other?: Map<1, 1>) {}
}
export namespace N { export const n = 1; }
export class B {
  static make = () =>
    1;
}
`,
    "t.irt": `import { A } from "./it's here"\nnew A().other\n_eql(1)\n`,
  });
  const { code, stdout, stderr } = await project.run(["t.irt", "--coverage", "--reporter=json"]);
  assert.equal(code, 1);
  assert.equal(JSON.parse(stdout).totals.diffs, 1);
  assert.match(stderr, /^it's here.ts +\d+\.\d% +- +66\.6% +10$/m);
});

Deno.test("coverage says why it cannot count, or cannot write", async () => {
  using project = new Project({ ...FILES, "coverage": "mine" });
  const blocked = await project.run(["a.irt", "--coverage"]);
  assertHas(blocked.stderr, "lcov.info could not be written");
  assert.notEqual(blocked.code, 0);
  assert.equal(project.read("coverage"), "mine");
  const restricted = await project.run(["a.irt", "--coverage", "--restrict"]);
  assertHas(restricted.output, "Coverage uses V8's inspector: run irt with --allow-sys");
});

Deno.test("coverage at the prompt shows what is left to try", async () => {
  using project = new Project(FILES);
  const { stdout } = await project.session([
    'import { total } from "./src/cart"',
    "total([])",
    "coverage",
    // Each of these uses the inspector too.
    "trace total([])",
    "profile total([])",
    "show_source total",
    "total([{ kind: 1, price: 1 }])",
    "coverage cart",
    "coverage nope",
    'Deno.writeTextFileSync("src/money.js", "exports.round = (n) => n;")',
    "refresh",
    "coverage src/money.js",
  ]);
  assertHas(
    stdout,
    "Replayed 2 steps.",
    "9-26",
    "cart.ts: 9 of 13 lines reached\n" +
      "  12 |     switch (item.kind) {  <- 1 of 2 branches not taken\n" +
      "  14 |         sum += item.price * count;\n" +
      "  15 |         break;\n",
    "  24 |   async clear() {  <- never called\n  25 |     await null;\n",
    "No module named nope has loaded",
    "money.js: 1 of 1 line reached\n  1 | exports.round = (n) => n;  <- never called",
  );
});

Deno.test("coverage asks before it runs anything again", async () => {
  using project = new Project({ "m.ts": 'Deno.writeTextFileSync("runs", "x", { append: true });' });
  await using terminal = await project.terminal();
  await enter(terminal, 1, 'import "./m"');
  await enter(terminal, 2, "coverage");
  await terminal.waitFor("Replay the session with it on? [Y/n]");
  terminal.type("n");
  await prompt(terminal, 3);
  assert.equal(project.read("runs"), "x");
  await enter(terminal, 3, "coverage");
  await terminal.waitFor((screen) => screen.endsWith("[Y/n]"));
  terminal.type("y");
  await terminal.waitFor("m.ts: 1 of 1 line reached, with every branch and function.");
  assert.equal(project.read("runs"), "xx");
});

Deno.test("code after a skipped await or yield counts as reached", async () => {
  using project = new Project({
    "m.ts": `const load = async () => 1;
export async function f(n: number) {
  n ??= await load();
  const m = n ? 1 : await load()
  if (m > 5) {
    return 0;
  }
  n > 5 && await load();
  const { a = await load() } = { a: 1 };
  return n + a;
}
export function* g(n: number) {
  n || (yield 1);
  return 2;
}
export async function rejects() {
  await Promise.reject(1);
  return 1;
}
`,
    "t.irt": `import { f, g, rejects } from "./m.ts";
[await f(1), ...g(1), await rejects().catch(() => 0), String(g).includes("{}")];
_eql([2, 0, false]);`,
  });
  const result = await project.run(["t.irt", "--coverage"]);
  assertPassed(result, 1);
  assert.match(result.stdout, /^m.ts .*% +6, 18$/m);
});

Deno.test("lcov.info has the consistency that genhtml 2 demands", async () => {
  using project = new Project({
    "m.js": `export function never(
  a = 1,
) {
  return a
    ? 1
    : a && 2;
}
export const pick = (a) => a ? 1 : 2;
export function signs(all) { return all.map((n) => n < 0 ? -1 : 1); }
export function empty() {
}
`,
    "t.irt": 'import * as m from "./m.js";\nm.empty() ?? m.signs([]);\n_eql([]);',
  });
  assertPassed(await project.run(["t.irt", "--coverage"]), 1);
  const lcov = project.read("coverage/lcov.info");
  assert.deepEqual(records(lcov, "DA"), ["1,0 2,0 4,0 6,0 8,0 9,1 10,1"]);
  assert.deepEqual(records(lcov, "FN")[0].match(/\d+(?=,)/g), ["1", "8", "9", "9", "10"]);
  assert.deepEqual([...new Set(lcov.match(/(?<=BRDA:)\d+/g))], ["2", "4", "6", "8"]);
});

Deno.test("Deno's comments leave code out of the coverage", async () => {
  const module = `export function f(n) {
  // deno-coverage-ignore-start
  if (n > 1) {
    n++;
  }
  // deno-coverage-ignore-stop
  // deno-coverage-ignore
  if (n > 2) n++;
  return n;
}
`;
  using project = new Project({
    "a.ts": module,
    "b.js": module,
    "c.ts": "// deno-coverage-ignore-file\nexport const g = () => 1;",
    "t.irt":
      'import "./c.ts";\n(await import("./a.ts")).f(0) + (await import("./b.js")).f(0);\n_eql(0);',
  });
  assertPassed(await project.run(["t.irt", "--coverage"]), 1);
  assert.deepEqual(records(project.read("coverage/lcov.info"), "DA"), ["1,1 9,1", "1,1 9,1"]);
});

Deno.test("included files count without running, and a minimum fails the run", async () => {
  using project = new Project({
    "src/used.ts": "export const a = 1;",
    "src/deep/unused.ts":
      'Deno.writeTextFileSync("ran", "");\nexport const f = (n: number) => n ? 1 : 2;',
    "src/types.d.ts": "declare const x: 1;",
    "t.irt": '(await import("./src/used.ts")).a;\n_eql(1);',
  });
  const status = async (...flags) => (await project.run(["t.irt", ...flags])).code;
  assert.equal(await status("--coverage-min", "100"), 0);
  const { code, stdout } = await project.run([
    "t.irt",
    "--coverage-include",
    "src/**/*.ts",
    "--coverage-min",
    "33.4",
  ]);
  assert.match(
    stdout,
    /unused\.ts +0\.0% +0\.0% +0\.0% +1-2\n[^]*reach 1 of 3 lines, which is below the minimum of 33.4%/,
  );
  assert.equal(code, 1);
  assert.throws(() => project.read("ran"));
  assert.deepEqual([
    await status("--coverage-min", "101"),
    await status("--coverage-include", "lib"),
  ], [2, 2]);
  project.write(".irtrc.ts", 'export default { coverageInclude: ["src"], coverageMin: 50 };');
  assert.deepEqual([
    await status(),
    await status("--coverage"),
    await status("--coverage-min", "33"),
  ], [0, 1, 0]);
});
