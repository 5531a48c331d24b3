// A failure explains itself, and one test can be run alone.
import assert from "node:assert/strict";
import { assertHas, assertPassed, Project, runFile } from "../../support/irt.ts";

const REPORT = `class Report {}
export const report = () => Object.assign(new Report(), {
  regions: ["eu", "us"].map((region) => ({
    orders: Array.from({ length: 30 }, (_, n) => ({
      id: region + "-" + n,
      totals: { net: n, tax: region + n === process.env.WRONG ? -1 : n / 10 },
    })),
  })),
});`;

Deno.test("every reporter gives the statement, the sides, and each change's path and line", async () => {
  using project = new Project({ "report.ts": REPORT });
  await project.session([
    `import { report } from "./report.ts"`,
    "report()",
    `tt "sums"`,
    "save t.irt",
  ]);
  const lines = project.read("t.irt").split("\n");
  const at = lines.findIndex((line) => line.includes("us-17"));
  const line = 1 + lines.findIndex((text, index) => index > at && text.includes("tax"));
  const change = `changed: regions[1].orders[17].totals.tax (id: us-17), at t.irt:${line}`;
  const run = (args, env = {}) =>
    project.run(["t.irt", ...args], { env: { WRONG: "us17", ...env } });
  for (const name of ["pretty", "dot", "tap", "junit"]) {
    const { stdout } = await run(["--reporter", name]);
    assertHas(stdout, "tested:  report()", change, "~ saved, ! actual");
  }
  assertHas((await run([], { GITHUB_ACTIONS: "true" })).stdout, `::error file=t.irt,line=${line},`);
  const [test] = JSON.parse((await run(["--reporter", "json"])).stdout).files[0].tests;
  assert.deepEqual(
    [test.name, test.statement, test.changes[0].path, test.changes[0].location.line],
    ["sums", "report();", "regions[1].orders[17].totals.tax", line],
  );
});

Deno.test("added and missing parts of a literal are named with their lines", async () => {
  const { stdout } = await runFile(
    `({ rows: [{ sku: "b" }, { sku: "c" }], "x-id": 2, m: new Map([["k", 1]]) });
_eql({
  rows: [
    { sku: "a" },
    { sku: "b" },
    { sku: "c" },
  ],
  m: new Map([
    ["k", 2],
  ]),
});`,
  );
  assertHas(
    stdout,
    "missing: rows[0] (sku: a), at t.irt:4",
    `changed: m.get("k"), at t.irt:9`,
    `added:   _["x-id"]\n`,
  );
});

Deno.test("a test with no desc is named by its statement, and a loop gives its turn", async () => {
  const source = `const double = (n) => n * 2;
desc("");
double(2)
  .toFixed(1);
console.log("between");
_eql("4.0");
for (const n of [1, 2, 3]) {
  double(n) < 6;
  _eql(true);
}
JSON.parse("${"x".repeat(200)}");
_throws(SyntaxError);
`;
  const { stdout } = await runFile(source);
  assertHas(
    stdout,
    "1. OK! double(2).toFixed(1)\n",
    "4. DIFFS! double(n) < 6\n     at t.irt:9\n     in:      turn 3 of this check",
    `5. OK! JSON.parse("${"x".repeat(59)}…\n`,
  );
  assertHas(
    (await runFile(source, {}, ["--reporter", "junit"])).stdout,
    `name="double(2).toFixed(1)"`,
  );
});

const THREE = `let n = 0;

desc("Adds one");
++n;
_eql(7);

null.x;
_eql(1);

desc("adds two");
n += 2;
_eql(3);

for (const m of [1]) {
  m;
  _eql(1);
}
`;

Deno.test("-t and a line select tests, while every step still runs", async () => {
  using project = new Project({ "t.irt": THREE, "u.irt": "1;\n_eql(2);\n" });
  assertPassed(await project.run([".", "-t", "TWO", "--bail", "--strict"]), 1);
  for (const line of [10, 11, 12, 14, 15, 16]) {
    assertPassed(await project.run([`t.irt:${line}`]), 1);
  }
  assertPassed(await project.run(["t.irt:12:1", "t.irt:16"]), 2);
  assertHas(
    (await project.run(["t.irt", "-t", "null.x"])).stdout,
    "1 TEST: 0 OK, 0 DIFFs, 1 ERROR.",
  );
  for (
    const [args, text] of [[[".", "-t", "three"], `No test has "three"`], [
      ["t.irt:1"],
      "no test at line 1",
    ]]
  ) {
    const { code, output } = await project.run(args);
    assertHas(output, text);
    assert.equal(code, 1);
  }
  assert.equal((await project.run([".", "-u", "-t", "adds"])).code, 0);
  assert.deepEqual(
    [project.read("t.irt"), project.read("u.irt")],
    [THREE.replace("_eql(7)", "_eql(1)"), "1;\n_eql(2);\n"],
  );
});

Deno.test("the line of a call selects the checks that it runs", async () => {
  using project = new Project({
    "t.irt": "function one(v) { v; _eql(1) }\none(2);\none(1);\none(3);",
  });
  assertPassed(await project.run(["t.irt:3"]), 1);
});

Deno.test("a selection lasts through --watch", async () => {
  using project = new Project({ "t.irt": THREE });
  await using terminal = await project.terminal(["t.irt:11", "--watch"]);
  await terminal.waitFor("The TEST is OK!");
  project.write("t.irt", THREE.replace("_eql(3)", "_eql(4)"));
  await terminal.waitFor("1 TEST: 0 OK, 1 DIFF, 0 ERRORs.");
});

Deno.test("--help fits a screen, and --help=all has irb's spellings", async () => {
  using project = new Project();
  const [short, all] = await Promise.all(
    ["--help", "--help=all"].map((flag) => project.run([flag])),
  );
  const lines = short.stdout.trimEnd().split("\n");
  assert.ok(lines.length <= 32 && lines.every(({ length }) => length <= 80), short.stdout);
  assert.doesNotMatch(short.stdout, /--noecho/);
  assertHas(all.stdout, "--bail", "--allow-*", "--sample-book-mode", "--noecho", "Exit status");
});
