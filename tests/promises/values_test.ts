import assert from "node:assert/strict";
import { join } from "node:path";
import { assertHas, assertPassed, Project, ROOT, runFile } from "../support/irt.ts";

/** Runs pairs of a value and a test, and checks which of the tests pass. */
async function assertVerdicts(head: string, cases: [string, string, string][]) {
  const source = [head, ...cases.map(([value, test]) => `${value};\n${test};`)].join("\n");
  const [{ tests }] = JSON.parse((await runFile(source, {}, ["--reporter", "json"])).stdout).files;
  assert.deepEqual(cases.map(([value, test], at) => [value, test, tests[at].status]), cases);
}

Deno.test("what irt 0.1.0 recorded still passes", async () => {
  const source = Deno.readTextFileSync(join(ROOT, "tests/promises/fixtures/v0.1.0.irt"));
  assertPassed(await runFile(source), 8);
});

Deno.test("what irt recorded in format 2 still passes, and --update leaves it alone", async () => {
  const source = Deno.readTextFileSync(join(ROOT, "tests/promises/fixtures/format_2.irt"));
  using project = new Project({ "t.irt": source });
  assertPassed(await project.run(["t.irt", "-u"]), 26);
  assert.equal(project.read("t.irt"), source);
});

Deno.test("a check never passes on a value older than its own", async () => {
  const helper = `export function check(v: number) { v; _eql(1) }
export function checkTwice(v: number) { const twice = 2 * v; if (v) return _eql(1) }
export function checkCase(v: number) { switch (v) { default: v; _eql(1) } }
export const checkPair = (v: number) => (v, _eql(1));
export function isHalf(n: number) { const half = n / 2, wanted = half; _eql(wanted); String(n) }`;
  const cases = {
    "check(2)": "diff",
    "check(1)": "ok",
    "checkTwice(2)": "diff",
    "checkPair(2)": "diff",
    "checkCase(2)": "diff",
    "isHalf(2)": "ok",
    "isHalf(4)": "diff",
    "2, _eql(1)": "diff",
    "(2), (1), _eql(1)": "ok",
    "[2].forEach((x) => x && _eql(1))": "error",
    "await Promise.resolve(2).then(function (x) { _eql(1) })": "error",
    "[1].forEach((x) => _eql(x))": "ok",
    "[2].forEach((x) => (x - 1, _eql(1)))": "ok",
    "{ 2; try { _eql(1) } finally {} }": "diff",
    "true && _eql(1)": "ok",
  };
  const source = Object.keys(cases).map((code) => `1;\n${code};`).join("\n");
  const { stdout } = await runFile(source, { "irt_helper.ts": helper }, ["--reporter", "json"]);
  const [{ tests }] = JSON.parse(stdout).files;
  assert.deepEqual(
    Object.fromEntries(Object.keys(cases).map((c, at) => [c, tests[at].status])),
    cases,
  );
});

Deno.test("tt and te say what they cannot check, and te pins an error's class", async () => {
  using project = new Project();
  const { output } = await project.session([
    "const states = new WeakMap(), priv = (o) => states.getOrInsert(o, {})",
    "class Counter { constructor() { priv(this).n = 1 } }; new Counter()",
    "tt",
    `new Proxy({}, { get: (_, key) => key === "port" ? 80 : undefined })`,
    "tt",
    `class E extends Error {}; E.prototype.code = "A"; throw new E("no")`,
    "te",
    "totl(1)",
    "te",
    `throw new Error("no")`,
    "te",
    "Array.from({ length: 250 }).reduce((inner) => new Map([[1, inner]]), 0)",
    "tt",
    "save t.irt",
  ], ["--noecho"]);
  assertHas(
    output,
    "private state of Counter is not",
    "it is a proxy",
    "test _error.code",
    "totl is not declared",
  );
  assertPassed(await project.run(["t.irt"]), 6);
  const subclass = `new (class Http extends Error { status = 500 })("no", { cause: 1 })`;
  project.write("t.irt", project.read("t.irt").replace(`new Error("no")`, subclass));
  assertHas((await project.run(["t.irt"])).output, "5 OK, 1 DIFF");
});

Deno.test("placeholders, order, twins and the details of errors", () =>
  assertVerdicts(
    `import vm from "node:vm"
class Http extends Error { status = 404 }
const early = new Date(0), loop = new Map(); loop.set("a", { up: loop })`,
    [
      ["NaN", "_eql(_any(Number))", "diff"],
      ["new Date(NaN)", '_yaml_eql("!any Date")', "diff"],
      ["[Infinity, early]", "_eql([_any(Number), _any(Date)])", "ok"],
      ["({ a: 1, b: 2 })", "_eql(_ordered({ a: _any(Number), b: 2 }))", "ok"],
      ["({ a: 1, b: 2 })", "_eql(_ordered({ b: 2, a: 1 }))", "diff"],
      ["[new Set([1, 2])]", "_eql(_ordered([new Set([2, 1])]))", "diff"],
      ["({ b: 1, a: new Set([1, 2]) })", "_eql({ a: _ordered(new Set([1, 2])), b: 1 })", "ok"],
      ["({ a: 1, b: 2 })", '_yaml_eql("!ordered { b: 2, a: 1 }")', "diff"],
      ["new Map([[1, 1], [2, 2]])", '_yaml_eql("!ordered { =: !Map { 2: 2, 1: 1 } }")', "diff"],
      ["loop", '_yaml_eql("&m !Map { a: !ordered { =: { up: *m } } }")', "ok"],
      [
        'vm.runInNewContext("({ a: [1], m: new Map([[/a/, new Date(0)]]), u: new Uint8Array(1), e: new TypeError(1) })")',
        '_eql({ a: [1], m: new Map([[/a/, early]]), u: new Uint8Array(1), e: new TypeError("1") })',
        "ok",
      ],
      ['vm.runInNewContext("({ a: [1] })")', "_eql({ a: [2] })", "diff"],
      ['vm.runInNewContext("new (class Object {})")', "_eql({})", "diff"],
      ['vm.runInNewContext("null.x")', "_throws(TypeError)", "ok"],
      ['throw new Http("no")', '_throws("Error: no", { class: "Http", status: 404 })', "ok"],
      ['throw new Http("no")', '_throws("Error: no", { class: "Http", status: 500 })', "diff"],
      ['throw new Http("no")', '_throws("Error: no", "class: Other\\nstatus: 404")', "diff"],
      ['throw new Error("no", { cause: 1 })', '_throws("Error: no", { class: "Error" })', "diff"],
    ],
  ));

Deno.test("--update saves no wreckage", async () => {
  const files = {
    "import.irt": 'import { n } from "./broken.ts"\nn\n_eql(1)\n',
    "dynamic.irt": 'await import("./gone.ts")\n_throws("RangeError: bad")\n',
    "after.irt": "let n = 1\nn = totl()\nn + 1\n_eql(5)\n",
    "typo.irt": 'totl(1)\n_throws("RangeError: bad")\n',
    "member.irt": 'import * as fs from "node:fs"\nfs.gone(1)\n_throws("RangeError: bad")\n',
    "caught.irt": "[await (async () => totl())().catch((error) => error)]\n_eql([1])\n",
    "promise.irt": "({ v: Promise.resolve(1) })\n_eql({ v: 1 })\n[() => 1]\n_eql(1)\n",
  };
  using project = new Project({ ...files, "broken.ts": "export const n = ;" });
  const { output, code } = await project.run([".", "-u"]);
  for (const [name, text] of Object.entries(files)) assert.equal(project.read(name), text);
  assertHas(output, "Not updated: after.irt:4: it follows an uncaught error", "caught.irt:2");
  assertHas(output, "dynamic.irt:2: an import fails", "promise.irt:2: a Promise", "await it");
  assertHas(output, "promise.irt:4: a function", "typo.irt:2: the code throws ReferenceError");
  assertHas(output, "member.irt:3: the code throws TypeError: fs.gone is not a function");
  assert.equal(code, 1);
});

Deno.test("--update keeps comments, order and details, and reports a hard link", async () => {
  using project = new Project({
    "t.irt": `class P { x = 1 }
({ a: 1, b: new P() })
_eql({
  // above
  a: 1, // beside
  b: /* inside */ 2,
})
5
_yaml_eql(\`
  # from YAML
  !P
  x: "not # this"
\`)
({ m: new Map([[2, 2], [1, 1]]), z: 1 })
_eql({ z: 1, m: _ordered(new Map([[1, _any(Number)], [2, 2]])) })
new Set([new P(), 1])
_eql(_ordered(new Set([1])))
throw Object.assign(new Error("no"), { status: 500, id: "b" })
_throws("Error: no", { class: "Error", status: 404 /* gone */, id: _any(String) })
throw new Error("no", { cause: new P() })
_throws()
`,
  });
  Deno.linkSync(project.path("t.irt"), project.path("twin"));
  assertHas((await project.run(["t.irt", "-u"])).output, "6 UPDATED", "no longer a hard link");
  const text = project.read("t.irt");
  assertHas(text, "# above", "a: 1 # beside", "# inside", "// from YAML\n  5)");
  assertHas(text, "_ordered(new Map([[2, 2], [1, _any(Number)]]))", "!ordered\n  =: !Set");
  assertHas(text, "// gone", "status: 500, id: _any(String)", "cause: !P");
  assert.ok(!text.includes("this"), text);
  assertPassed(await project.run(["t.irt"]), 6);
});
