import assert from "node:assert/strict";
import { assertHas, assertPassed, Project, runFile, runSession } from "../support/irt.ts";

const CHECKS = 2000;
const checks = Array.from({ length: CHECKS }, (_, n) => `double(${n});\n_eql(${2 * n});\n`);
const LONG = `import { double } from "./double.ts";\n${checks.join("")}`;

Deno.test("a long file's cache is used, follows its text, and is harmless when damaged", async () => {
  using project = new Project({ "t.irt": LONG, "double.ts": "export const double = (n) => 2 * n" });
  const env = { XDG_CACHE_HOME: project.path("~/cache") };
  const run = () => project.run(["t.irt"], { env });
  assertPassed(await run(), CHECKS);
  const [{ name }] = Deno.readDirSync(project.path("~/cache/irt/compiled"));
  const entry = `~/cache/irt/compiled/${name}`;
  Deno.utimeSync(project.path(entry), 1000, 1000);

  project.write("double.ts", "export const double = (n) => n === 7 ? null.x : 2 * n");
  assertHas((await run()).stdout, "8. ERROR!", "t.irt:16:1", `${CHECKS - 1} OK`);
  assert.equal(Deno.statSync(project.path(entry)).mtime!.getTime(), 1_000_000);

  project.write("double.ts", "export const double = (n) => n === 7 ? 15 : 2 * n");
  assertHas(project.read(entry), "[14]");
  project.write(entry, project.read(entry).replace("[14]", "[15]"));
  assertHas((await run()).stdout, "8. DIFFS!");

  project.write("t.irt", LONG.replace("_eql(14)", "_eql(15)"));
  assertPassed(await run(), CHECKS);
  assertPassed(await project.run(["t.irt"], { env: { XDG_CACHE_HOME: "/dev/null" } }), CHECKS);
});

Deno.test("a saved literal means what it means in JavaScript", async () => {
  const literals = [
    "-0, 0, - 1, 1e999, -1e999, 0x10, 1_000, 1n, null, undefined, - -1, /a/",
    '"\\ud800", "\\u2028\\n", `a\\x41\nb`, [,], [[]], [...[1]], { 1e3: 1, 0b1: 2, 1n: 3 }',
    '{ __proto__: null }, { "__proto__": null }, { a: 1, a: 2 }, { a: undefined }, { ["a"]: 1 }',
  ].join(", ").split(/, (?![^{]*\})/);
  const result = await runFile(literals.map((each) => `(${each});\n_eql(${each});\n`).join(""));
  assertPassed(result, literals.length);
  const differing = await runFile("0; _eql(-0); null; _eql(1e999); [null]; _eql([,]);");
  assertHas(differing.stdout, "0 OK, 3 DIFFs");
});

Deno.test("a name of the user's hides a directive, also one called with literals", async () => {
  const { stdout } = await runFile(
    'const desc = (text) => `own ${text}`;\ndesc("x");\n_eql("own x");\nconst _eql = 1;\n_eql(2);',
  );
  assertHas(stdout, "1. OK!", "TypeError: _eql is not a function", "t.irt:5:1");
});

Deno.test("a hang in a test's argument is placed at the test", async () => {
  const { stdout } = await runFile("1;\n\n_eql((() => { for (;;); })());", {}, ["--timeout=1"]);
  assertHas(stdout, "timed out", "t.irt:3:1");
});

Deno.test("what only V8 refuses is reported at its place, before anything runs", async () => {
  const { stdout } = await runFile('console.log("ran");\nclass K { m() { return this.#q } }');
  assertHas(stdout, "SyntaxError: Private field '#q'", "t.irt:2:29");
  assert.ok(!stdout.includes("ran"));
});

Deno.test("an arrow function's types may stand on lines of their own", async () => {
  const source = "const f = async <T,>\n  (x: T, y = (1),) // a )\n  : Promise<T>\n  => x;\n" +
    "const g = ()\n  : 2 => 2;\n[await f(1), g()];\n_eql([1, 2]);";
  assertPassed(await runFile(source), 1);
});

Deno.test("a timer prints on one line", async () => {
  const { results } = await runSession(["setTimeout(() => {}, 20000)"]);
  assert.deepEqual(results, ["Timeout { delay: 20000 }"]);
});

Deno.test("millions of comment lines are skipped", async () => {
  assertPassed(await runFile(`${"//\n".repeat(5e6)}1;\n_eql(1);`), 1);
});

Deno.test("a file is cached even when it runs in no time", async () => {
  using project = new Project();
  const env = { XDG_CACHE_HOME: project.path("~/cache") };
  for (let n = 1; n <= 4; n++) {
    project.write("t.irt", `${n};\n_eql(${n});`);
    assertPassed(await project.run(["t.irt"], { env }), 1);
    assert.equal([...Deno.readDirSync(project.path("~/cache/irt/compiled"))].length, n);
  }
});

Deno.test("a cached file follows the config, and needs none if its code does not", async () => {
  const config = (defines) => `{ "compilerOptions": { "useDefineForClassFields": ${defines} } }`;
  using project = new Project({
    "fields.irt": 'class A { x?: 1 }\nObject.keys(new A());\n_eql(["x"]);',
    "plain.irt": "1;\n_eql(1);",
    "tsconfig.json": config(true),
  });
  assertPassed(await project.run(["fields.irt"]), 1);
  project.write("tsconfig.json", config(false));
  assertHas((await project.run(["fields.irt"])).stdout, "0 OK, 1 DIFF");
  project.write("tsconfig.json", "{ broken");
  assertPassed(await project.run(["plain.irt"]), 1);
  assertHas((await project.run(["fields.irt"])).output, "tsconfig.json");
});

Deno.test("the cache does not make a home folder that is missing", async () => {
  using project = new Project({
    "t.irt": 'import n from "./n.ts";\nn;\n_eql(1);',
    "n.ts": "export default 1",
  });
  const home = project.path("no home");
  const env = { HOME: home, USERPROFILE: home, XDG_CACHE_HOME: project.path("no home/cache") };
  assertPassed(await project.run(["t.irt"], { env }), 1);
  assert.throws(() => Deno.statSync(home), Deno.errors.NotFound);
});

Deno.test("the cache drops its oldest entries when it is full", async () => {
  const old = "~/cache/irt/compiled/old";
  using project = new Project({
    "t.irt": `"${"x".repeat(1 << 20)}".length;\n_eql(${1 << 20});`,
    [old]: "",
  });
  Deno.truncateSync(project.path(old), 64 << 20);
  Deno.utimeSync(project.path(old), 1000, 1000);
  const env = { XDG_CACHE_HOME: project.path("~/cache") };
  assertPassed(await project.run(["t.irt"], { env }), 1);
  const names = [...Deno.readDirSync(project.path("~/cache/irt/compiled"))].map(({ name }) => name);
  assert.match(names.join(), /^[0-9a-f]{64}$/);
});

Deno.test("the cache tells apart files that differ in a lone surrogate", async () => {
  using project = new Project();
  const run = (saved) => {
    const text = `\ufeff"\\ud800";\n_eql("${saved}");`;
    const units = Uint16Array.from(text.split(""), (unit) => unit.charCodeAt(0));
    project.write("t.irt", new Uint8Array(units.buffer));
    return project.run(["t.irt"]);
  };
  assertPassed(await run("\ud800"), 1);
  assertHas((await run("\ud801")).stdout, "0 OK, 1 DIFF");
});

Deno.test("an arguments object is not the plain object with its keys", async () => {
  const { stdout } = await runFile("(function () { return arguments })(1);\n_eql({ 0: 1 });");
  assertHas(stdout, "0 OK, 1 DIFF");
});

Deno.test("a file with over a million statements is refused at the next", async () => {
  const { stdout } = await runFile("desc();\n".repeat(1_000_001));
  assertHas(stdout, "may hold a million statements", "t.irt:1000001:1");
});
