import assert from "node:assert/strict";
import { assertHas, assertPassed, Project, runFile, runSession } from "../support/irt.ts";

const NEVER = "await new Promise((r) => setTimeout(r, 1e6))";

/** Each line of a file, and what becomes of the tests on it. */
const LINES: [string, string][] = [
  [`[1].forEach(async (n) => { ${NEVER}; n; _eql(2) })`, "error"],
  [`void (async () => _eql(${NEVER}))()`, "error"],
  [`void (async () => { for (const n of [1, 1]) { n; _eql(1); ${NEVER} } })()`, "ok error"],
  [`void (async () => { ${NEVER}; [1].forEach((n) => { n; _eql(1) }) })()`, "error"],
  [`void (async () => { try { ${NEVER} } finally { 1; _eql(1) } })()`, "error"],
  [`void (async () => { 1; _eql(1); ${NEVER} })()`, "ok"],
  ['try { JSON.parse("?"); _eql(1); 2; _yaml_eql`2` } catch {}', "error error"],
  ['for (const text of ["1", "?"]) try { JSON.parse(text); _eql(1) } catch {}', "ok error"],
  ["await (async () => { null.x; globalThis._eql(1) })().catch(() => {})", "error"],
  ["try { if (null.x) { 1; _eql(1) } } catch {}", "error"],
  ["try { if (true) null.x; else { 1; _eql(1) } } catch {}", "skipped"],
  ["try { 1; _eql(1); null.x } catch (error) { error.name; _eql('TypeError') }", "ok ok"],
  ["try { 1 } catch { 1; _eql(2) }", "skipped"],
  ["try { [1].forEach((n) => { n; _eql(1); null.x }) } catch {}", "ok"],
  ["{ null.x; _eql(1) }; _throws(TypeError)", "ok error"],
  ["if (false) { 1; _eql(2) }", "skipped"],
  ["function never() { 1; _eql(2) }", "skipped"],
  ["void (() => { if (true) return; 1; _eql(2) })()", "skipped"],
  ["for (const n of [1, 2]) { if (n > 1) continue; n; _eql(1) }", "ok"],
  ["switch (1) { case 0: case 1: 1; _eql(1); break; default: 2; _eql(3) }", "ok skipped"],
  ["let i = 0; while (i < 1) { i++; _eql(0) }", "ok"],
  ["void ((_eql) => { if (false) _eql(1) })()", ""],
  ["class A { static { 1; _eql(1) } constructor(readonly a) { a; _eql(2) } }", "ok skipped"],
  ["class B { accessor a; m() { 1; _eql(1) } n() { 1; _eql(1) } }; new B().m()", "ok skipped"],
  ["String(() => { 1; _eql(1) }); _eql('() => { 1; _eql(1) }')", "ok skipped"],
  ["irt_at_exit(() => { 1; _eql(1) })", "ok"],
];

Deno.test("each test that does not run is cut off or skipped, at its line", async () => {
  const source = LINES.map(([line]) => line).join("\n");
  const { stdout, code } = await runFile(source, {}, ["--reporter", "json"]);
  const [{ tests, errors }] = JSON.parse(stdout).files;
  const statusesAt = (line) =>
    tests.filter(({ location }) => location.line === line).map(({ status }) => status).join(" ");
  assert.deepEqual(errors, []);
  assert.deepEqual(LINES.map(([line], at) => [line, statusesAt(at + 1)]), LINES);
  assert.equal(code, 1);
});

Deno.test("a test that is cut off in a piped session fails it", async () => {
  const { output, code } = await runSession(['try { JSON.parse("?"); _eql(1) } catch {}']);
  assertHas(output, "at (irt):1", "The test was cut off by SyntaxError");
  assert.equal(code, 1);
});

Deno.test("every reporter shows a skipped test, and --strict fails it", async () => {
  using project = new Project({
    "t.irt": '1\n_eql(1)\n2\n_eql(2)\nif (false) {\n  desc("a # b")\n  3\n  _eql(3)\n}\n',
    "idle.irt": 'desc("one")\ndesc("two")\n1\n_eql(1)\ndesc("three")\n',
    "none.irt": "1\n",
  });
  const report = (name) => project.run(["t.irt", "--reporter", name]);
  const pretty = await report("pretty");
  assertPassed(pretty, 2);
  assertHas(pretty.output, "3. SKIPPED a # b\n     at t.irt:8", "All 2 TESTs are OK! 1 skipped.\n");
  assertHas(
    (await report("dot")).output,
    "..S\n",
    "its branch was not taken",
    "All 2 TESTs are OK! 1 skipped.",
  );
  assertHas((await report("tap")).output, "ok 3 - t.irt: a \\# b # SKIP its branch", "1..3");
  assertHas((await report("junit")).output, 'skipped="1"', "<skipped message=");
  assert.equal(JSON.parse((await report("json")).stdout).totals.skipped, 1);
  const strict = await project.run([".", "--strict"]);
  assertHas(strict.output, "desc has no test", "idle.irt:1", "desc has no test", "idle.irt:5");
  assertHas(strict.output, "The file has no test", "t.irt:8", "skipped, which --strict");
  assertHas(strict.output, "4 TESTs: 3 OK, 0 DIFFs, 4 ERRORs.");
  assert.equal(strict.code, 1);
});

Deno.test("a failed import ends the file, and the rest is counted as not run", async () => {
  const { output, code } = await runFile(
    'import "./a.ts"\n_throws(Error)\nimport { f } from "./b.ts"\nf()\n_eql(1)\n{ 1; _eql(1) }\n',
  );
  assertHas(output, "b.ts", "1 TEST: 1 OK, 0 DIFFs, 1 ERROR. 2 not run.");
  assert.equal(code, 1);
});

Deno.test("other runners' tests and a non-zero exit code fail the file", async () => {
  const { output, code } = await runFile(
    [
      'import "./own.ts"',
      'Deno.test("t", () => {})',
      'Deno.test.only("t", () => {})',
      'import { describe, it, test } from "node:test"',
      'test("t", () => {})',
      'describe("d", () => it("t", () => {}))',
      "process.exitCode = 3",
    ].join("\n"),
    { "own.ts": 'Deno.test("its own", () => {});' },
  );
  assertHas(output, ...[2, 3, 5, 6].flatMap((line) => ["irt does not run", `t.irt:${line}:`]));
  assertHas(output, "The exit code was set to 3", "5 ERRORs");
  assert.equal(code, 1);
});

Deno.test("a function that holds a test may declare a name as a function and again", async () => {
  const result = await runFile(`
function f(p) {
  const seen = [g(), typeof h, typeof p]
  var h = 2, g = 3
  function g() { return "first" }
  function g() { return "second" }
  function p() {}
  for (var [g, k] of [[g + 1, 5]]) seen.push(g, h, k)
  if (true) var p
  seen
  _eql(["second", "undefined", "function", 4, 2, 5])
}
f(1);
[typeof g, typeof h, typeof k]
_eql(["undefined", "undefined", "undefined"])
`);
  assertPassed(result, 2);
});
