import assert from "node:assert/strict";
import { assertHas, Project } from "../../support/irt.ts";
import { filesRun, Running } from "./support.ts";

const IDLE = "Watching for changes.";
const PASS = "1; _eql(1);";

Deno.test("--watch reruns only the files that a change affects", async () => {
  using project = new Project({
    "deno.json": '{ "imports": { "@/": "./src/" } }',
    "src/top.ts": 'export { n } from "./deep.ts";',
    "src/deep.ts": "export const n: number = 1;",
    "src/old.cjs": "exports.n = 1;",
    "tests/a.irt": 'import { n } from "@/top.ts";\nn; _eql(1);',
    "tests/b.irt": 'insert_file("../steps");\nrequire("../src/old.cjs").n; _eql(1);',
    "tests/sub/c.irt": PASS,
    "steps": PASS,
  });
  await using irt = new Running(project, ["tests", "--watch"]);
  assert.equal(filesRun(await irt.readThrough(IDLE)).length, 3);
  const change = async (name: string, text: string, affected: string) => {
    project.write(name, text);
    const output = await irt.readThrough(IDLE);
    assert.deepEqual(filesRun(output), [`tests/${affected}.irt`], output);
    return output.replaceAll("\\", "/");
  };
  project.write("src/unused.ts", "");
  assertHas(await change("src/deep.ts", "export const n = 2;", "a"), "src/deep.ts", "1 DIFF");
  assertHas(await change("steps", `${PASS}\n`, "b"), "are OK!", "Still failing: tests/a.irt");
  await change("src/old.cjs", "exports.n = 1;\n", "b");
  await change("tests/sub/irt_helper.ts", "export const h = 1;", "sub/c");
  await change("tests/new/d.irt", PASS, "new/d");
  assertHas(await change("src/deep.ts", "export const =", "a"), "SyntaxError");
  assertHas(await change("src/deep.ts", 'export * from "./new.ts";', "a"), "ERROR");
  assertHas(await change("src/new.ts", "export const n = 1;", "a"), "The TEST is OK!");
});

Deno.test("--watch stops a file that hangs once it has been mended", async () => {
  using project = new Project({
    "f.ts": 'export function f() { console.log("stuck"); for (;;); }',
    "t.irt": 'import { f } from "./f.ts";\nf(); _eql(1);',
  });
  await using irt = new Running(project, ["t.irt", "-w"]);
  await irt.readThrough("stuck");
  project.write("f.ts", "export const f = () => 1;");
  assertHas(await irt.readThrough("The TEST is OK!"), "was stopped", "t.irt:2", "Changed: f.ts");
});

Deno.test("--watch --update is not set off by its own writes, and Ctrl-C ends it", async () => {
  using project = new Project({ "a.irt": "Math.random(); _eql();", "b.irt": PASS });
  await using terminal = await project.terminal([".", "-w", "-u"], { rows: 60 });
  await terminal.waitFor(/Updated 1 saved value in a.irt[^]*Watching/);
  project.write("b.irt", `${PASS}\n`);
  await terminal.waitFor(/Changed: [^]*Watching/);
  terminal.press("ctrl-c");
  assert.equal(await terminal.exited, 130);
  assert.deepEqual(filesRun(terminal.screen()), ["a.irt", "b.irt", "b.irt"]);
});
