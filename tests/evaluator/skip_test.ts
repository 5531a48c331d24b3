import assert from "node:assert/strict";
import { assertHas, assertPassed, Project, runFile } from "../support/irt.ts";

const BOOM = 'function boom(): number { throw new Error("boom"); }';

const SKIPS = `${BOOM}
desc("differs"); skip("r1"); 1; _eql(2);
skip("r2"); desc("throws"); const made = boom(); made + 1; _eql(1);
boom(); desc("after"); skip("r3"); _yaml_eql("[");
skip("r4"); 1; _eql(new Missing());
skip("r5"); boom(); _throws("Error: other");
if (true) skip("r6");
_eql();
7; skip("r7"); _eql(0); _eql(7);
8; true && skip("r8"); _eql(0); _eql(8);
for (const n of [1, 2]) {
  if (n === 1) skip("r9");
  n === 1 ? boom() : n
  _eql(2)
}
async function check() { 9; skip("r10"); _eql(missing); _eql(9); }
await check();
skip(); await new Promise(() => {}); _eql(1);
`;

Deno.test("skip passes over the next test, whatever is wrong with it", async () => {
  using project = new Project({ "t.irt": SKIPS });
  const reports = ["json", "tap", "junit", "dot"].flatMap((
    name,
  ) => ["--report", `${name}=${name}`]);
  const result = await project.run(["t.irt", "-u", ...reports]);
  assertPassed(result, 4);
  assertHas(result.stdout, "1. SKIPPED differs\n     at t.irt:2: r1", "OK! 11 skipped.");
  assert.equal(project.read("t.irt"), SKIPS);
  assert.equal(
    JSON.parse(project.read("json")).files[0].tests.map((test) => test.reason ?? test.status)
      .join(),
    "r1,r2,r3,r4,r5,r6,r7,ok,r8,ok,r9,ok,r10,ok,no reason was given",
  );
  assertHas(project.read("tap"), "ok 2 - t.irt: throws # SKIP r2");
  assertHas(project.read("junit"), 'name="after"', '<skipped message="r3"/>');
  assertHas(project.read("dot"), "SSSSSSS.S.S.S.S\n", "t.irt:2: r1");
  const strict = await project.run(["t.irt", "--strict"]);
  assertHas(strict.stdout, "--strict does not allow: r1", "4 OK, 0 DIFFs, 11 ERRORs");
  assert.equal(strict.code, 1);
});

Deno.test("skip hides no error that is not its test's", async () => {
  const { stdout, code } = await runFile(`${BOOM}
boom(); 0; skip("r"); 1; _eql(2);
1; skip("r"); boom(); _eql(2); _eql(1);
{ 1; skip("r"); boom(); _eql(2); _eql(1); }
{ skip("r"); const n = boom(); _eql(2); }
3; _eql(4);
skip(true); 0;
skip("idle"); boom();
`);
  assertHas(stdout, "  ERROR!", "1. SKIPPED", "2. SKIPPED", "3. ERROR!", "4. SKIPPED", "5. ERROR!");
  assertHas(stdout, "6. DIFFS!", "skip needs a reason", "t.irt:8", "The test was cut off");
  assert.equal(code, 1);
  const idle = '1; _eql(1);\nskip("idle");';
  assertPassed(await runFile(idle), 1);
  assertHas((await runFile(idle, {}, ["--strict"])).stdout, "This skip has no test", "t.irt:2");
});

Deno.test("a skip of the user's own is a function like any other", async () => {
  const uses = "skip(1); _eql(2);\n{ skip(2); _eql(3); }\nskip(null.a); _throws(TypeError);";
  const own = "(n: number) => n + 1";
  using project = new Project({
    "own.ts": `export const skip = ${own};`,
    "declared.irt": `const skip = ${own};\n${uses}`,
    "imported.irt": `import { skip } from "./own.ts";\n${uses}`,
    "global.irt": `globalThis.skip = ${own};\n${uses}`,
    "local.irt": `((skip) => { skip(1); _eql(2); })(${own});\nskip; _eql(undefined);\nvar skip;`,
    "helped/irt_helper.ts": 'export * from "../own.ts";',
    "helped/t.irt": uses,
  });
  assertPassed(await project.run([".", "--strict", "--isolate", "modules"]), 14);
});

Deno.test("skip is recorded at the prompt, with the step that threw", async () => {
  using project = new Project();
  const { output } = await project.session([
    BOOM,
    ...['skip("r1")', "boom()", "_eql(1)"],
    'skip("r2"); boom(); _eql(missing)',
    ...['skip("undone")', "undo", "2", "tt"],
    "save t.irt",
  ]);
  assertHas(output, "SKIPPED", "r1", "SKIPPED", "r2", "It replays.");
  assertHas(project.read("t.irt"), 'skip("r1")', "boom()", "_eql(1)", 'skip("r2")', "boom()");
  assertHas((await project.run(["t.irt"])).stdout, "The TEST is OK! 2 skipped.");
});
