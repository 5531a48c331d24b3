// Exported files are run by the real runners, and each test must agree with irt's own verdict.
import assert from "node:assert/strict";
import { assertHas, type Project } from "../support/irt.ts";
import { IS_WINE } from "../support/wine.ts";
import { projectWithPackages } from "./support.ts";

/** `v` gives the right value, or with BROKEN set, one of the wrong ones. */
const LIB = `import process from "node:process";
export function v(...values: any[]) {
  return values[Math.min(Number(process.env.BROKEN), values.length - 1)];
}
export const loadedAt = Date.now();
export class Point { constructor(public x: number) {} }
export class Other { constructor(public x: number) {} }
export class Money { #n; constructor(n: number) { this.#n = n } get n() { return this.#n } }
export class Http extends Error { constructor(public status: number) { super("no") } }
export function fail(error: unknown) { if (error) throw error }`;

const RECORDED = [
  "v(0, -0, '0')",
  "v({ a: undefined }, {}, { a: null }, Object.assign(Object.create(null), { a: undefined }))",
  "v([1, , 3], [1, undefined, 3], Object.assign([1, , 3], { more: 1 }))",
  "v({ n: -0, big: 1n }, { n: 0, big: 1n }, { n: -0, big: 1 })",
  "v({ x: 1 }, new Point(1))",
  "v(new Point(1), new Other(1), { x: 1 }, new Point(2))",
  "[v(new Money(1), new Money(2))]",
  "v(new Map([[{ a: 1 }, new Set([1, 2])]]), new Map([[{ a: 1 }, new Set([1, 3])]]), new Map())",
  "v([new Date(0), /a/g], [new Date(1), /a/g], [new Date(0), /a/])",
  "v(new URL('https://example.com/a'), new URL('https://example.com/b'))",
  "v(new Uint8Array([1]), new Int8Array([1]), new Uint8Array([2]))",
  "v(Buffer.from('a'), Buffer.from('b'), 'a')",
  "v(new TypeError('a', { cause: 1 }), new TypeError('a'), new RangeError('a', { cause: 1 }))",
  "`one\n  ${v('two', 'too')}\nthree`",
  "v(Response.json({ a: 1 }), Response.json({ a: 2 }), Response.json({ a: 1 }, { status: 201 }))",
  "await request(express().get('/', (_, res) => res.status(v(200, 201)).json([1]))).get('/')",
  "new Response(`[1234567890123456789${v(0, 1)}]`, { headers: { 'content-type': 'text/json' } })",
  "new DataView(Uint8Array.of(v(1, 2)).buffer)",
  "new Decimal(v(1.5, 2))",
  "`Bearer ${v(process.env.API_KEY, 'other')}`",
  "try_each((n) => fail(n < v(0, 1) && new RangeError('low')) ?? n, [0, -1])",
  "try_each((list) => void list.push(v(1, 2)), [[0]])",
  "[loadedAt, new Date().getHours() + v(0, 1)]",
  "[Math.random(), crypto.randomUUID(), [...crypto.getRandomValues(new Uint8Array(v(2, 3)))]]",
];
const THROWN = [
  "fail(v(new Http(404), new Http(500), new Error('no'), null))",
  "await Promise.reject(v(new Error('a'), new Error('ab'), new Error('a', { cause: 1 })))",
  "fail(v([{ code: 1 }], [{ code: 2 }]))",
];
const WRITTEN = String.raw`
v(1, NaN, "1"); _eql(_any(Number));
v(new Http(1), new Point(1)); _eql(_any(Error));
v("id-1", "x", 1); _eql(_match(/^id-/));
v(1.505, 1.52); _eql(_near(1.5, 0.01));
v({ a: 1, b: 2 }, { b: 2, a: 1 }); _eql(_ordered({ a: 1, b: 2 }));
v(new Point(1), {}, { x: 2 }); _eql(_partial({ x: 1 }));
v(new Set(["a", "b"]), new Set(["b", "c"])); _eql(new Set([_any(String), "a"]));
v(["a", "/a", "b"], ["a", "/b", "b"], ["a", "/a", "a"]);
_eql([_any(String, "id1"), _match(/^\/(?<id1>.)$/), _any(String, "id2")]);
new Request("http://a/" + v(1, 2)); _eql(new Request("http://a/1"));
new Blob([v("a", "b")]); _eql(new Blob(["a"]));
v(new Point(1), new Other(1)); _eql(new Point(1));
[v(fail, () => {})]; _eql([fail]);
fail(v(new RangeError(), new TypeError(), null)); _throws(RangeError);
fail(v(new Error("too big"), new Error("small"))); _throws(/big/);

// A later declaration changes what an earlier function sees.
const rate = 1, test = 2;
const scaled = (n: number) => n * rate;
scaled(v(4, 5)); _eql(4);
const rate = 2;
scaled(v(4, 5) + test); _eql(12);
const { x } = new Point(v(3, 4));
_eql(new Point(3));
_.x + x
_eql(6)
_eql(twice(3))
total = v(1, 2)
console.log("")
_eql(1)
for (const word of ["tea", v("cup", "cups")]) {
  word.length + total;
  _eql(4);
}
let isDone = false;
Promise.resolve().then(() => isDone = v(true, false));
isDone; _eql(true);
function twice(n) { return 2 * n }
insert_file("parts/more.inc");
skip("not built yet");
fail(new Error(total = 7)); _eql(1);
total + v(0, 1); _eql(7);
`;

const RUNNERS = {
  vitest: ["node", "node_modules/vitest/vitest.mjs", "run", "--reporter=tap-flat"],
  node: ["node", "--import=tsx", "--test", "--test-reporter=tap"],
  deno: [Deno.execPath(), "test", "-A", "--no-check", "--reporter=tap"],
};

async function verdicts(
  project: Project,
  [program, ...args]: string[],
  env: Record<string, string>,
) {
  const { stdout, stderr } = await new Deno.Command(program, {
    args: [...args, "t.test.ts"],
    cwd: project.dir,
    env: project.env(env),
    clearEnv: true,
  }).output();
  const text = new TextDecoder().decode(stdout);
  const lines = text.match(/^(not )?ok \d+ .*/gm) ?? [];
  const statuses = lines.map((line) =>
    /# SKIP/.test(line) ? "skipped" : line.startsWith("ok") ? "ok" : "failed"
  );
  return { statuses, lines, output: text + new TextDecoder().decode(stderr) };
}

Deno.test("exported tests pass and fail just where irt's do", { ignore: IS_WINE }, async () => {
  using project = projectWithPackages({
    "package.json": '{ "type": "module" }',
    "lib.ts": LIB,
    "irt_helper.ts": "export const half = (n: number) => n / 2;",
    "parts/more.inc": 'import { Point as P } from "../lib";\nhalf(new P(v(2, 4)).x); _eql(1);',
    ".env.test": "API_KEY=sk_test_4eC39HqLyjWDarjt",
  });
  await project.session(
    [
      'import { Buffer } from "node:buffer"; import express from "express"',
      'import request from "supertest"; import Decimal from "decimal.js"',
      'freeze_time("2024-01-31T12:00:00Z", { zone: "Asia/Tokyo" })',
      'import { fail, Http, loadedAt, Money, Other, Point, v } from "./lib.ts"',
      ...RECORDED.flatMap((
        entry,
        at,
      ) => [...at === RECORDED.length - 1 ? ["seed_random(1)"] : [], entry, "tt"]),
      ...THROWN.flatMap((entry) => [entry, "te"]),
      "save t.irt",
    ],
    ["-e", "test", "--noecho"],
    { env: { BROKEN: "0" } },
  );
  project.write("t.irt", project.read("t.irt") + WRITTEN);
  const expected = [];
  for (const BROKEN of "0123") {
    const { stdout } = await project.run(["t.irt", "--reporter", "json"], { env: { BROKEN } });
    const all = JSON.parse(stdout).files[0].tests.map(({ status }) =>
      status.replace("diff", "failed")
    );
    // The loop's two turns are one test.
    expected.push(all.toSpliced(-6, 1));
  }
  assert.deepEqual(new Set(expected[0]), new Set(["ok", "skipped"]));
  assert.deepEqual(new Set(expected[1]), new Set(["failed", "skipped"]));
  for (const [name, command] of Object.entries(RUNNERS)) {
    const { code, output } = await project.run(["t.irt", "--export", name]);
    assert.equal(code, 0, output);
    for (const [BROKEN, wanted] of expected.entries()) {
      const { statuses, lines, output } = await verdicts(project, command, { BROKEN: `${BROKEN}` });
      assert.equal(statuses.length, wanted.length, output);
      assert.deepEqual(lines.filter((_, at) => statuses[at] !== wanted[at]), [], output);
    }
  }
  assertHas(project.read("t.test.ts"), "assert.equal(v(0, -0, '0'), 0);");
});

Deno.test("an id that checks share holds in an exported file", { ignore: IS_WINE }, async () => {
  const checks = ["a", "a", "b"].map((id) => `"${id}"; _eql(_any(String, "uid1"));`);
  using project = projectWithPackages({ "t.irt": checks.join("\n") });
  await project.run(["t.irt", "--export", "deno"]);
  assert.deepEqual((await verdicts(project, RUNNERS.deno, {})).statuses, ["ok", "ok", "failed"]);
});
