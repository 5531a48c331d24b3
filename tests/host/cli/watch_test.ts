import assert from "node:assert/strict";
import { assertHas, Project } from "../../support/irt.ts";
import { enter, prompt } from "../../support/prompt.ts";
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

Deno.test("--watch knows what a file needed, however its run ended", async () => {
  using project = new Project({
    "tsconfig.json": '{ "extends": "./base.json" }',
    "base.json": "{}",
    "data.json": "true",
    "t.irt":
      'import dies from "./data.json";\nif (dies) Deno.kill(Deno.pid, "SIGKILL");\ninsert_file("./later");',
  });
  await using irt = new Running(project, ["t.irt", "-w", "-e", "ci"]);
  assertHas(await irt.readThrough(IDLE), "The evaluator");
  for (
    const [name, text, expected] of [
      ["data.json", "false", "Cannot insert later"],
      ["later", 'process.env.N; _eql("1");', "1 DIFF"],
      [".env.ci", "N=1", "is OK!"],
      [".env", "M=1", "is OK!"],
      ["base.json", "{ }", "is OK!"],
      ["tsconfig.json", "{}", "is OK!"],
    ]
  ) {
    project.write(name, text);
    assertHas(await irt.readThrough(IDLE), `Changed: ${name}`, expected);
  }
});

Deno.test("--watch has keys to rerun, update, open a session and quit", async () => {
  using project = new Project({
    "a.irt": PASS,
    "b.irt": "const n = 5; n; _eql(1);",
    "c.irt": "7; _eql(1);",
  });
  await using terminal = await project.terminal([".", "-w"], { rows: 200 });
  let waits = 1;
  const idle = () =>
    terminal.waitFor((screen) => screen.split(IDLE).length > waits && terminal.bracketedPaste);
  const after = async (typed: string, runs = 1) => {
    const { length } = await idle();
    terminal.type(typed);
    waits += runs;
    return (await idle()).slice(length);
  };
  assertHas(await idle(), "Enter all, f failures, u update, i session, q quit");
  assert.deepEqual(filesRun(await after("\r")), ["a.irt", "b.irt", "c.irt"]);
  assert.deepEqual(filesRun(await after("f")), ["b.irt", "c.irt"]);
  terminal.type("i");
  await enter(terminal, 1, "n * 2");
  await enter(terminal, 2, "accept");
  await enter(terminal, 3, "undo");
  await prompt(terminal, 4);
  assertHas(terminal.screen(), "[interactive b.irt:1]", "=> 10", "Updated");
  assertHas(await after("x\r", 2), "Changed: b.irt", "Still failing: c.irt");
  assertHas(await after("u"), "Updated 1 saved value in c.irt");
  assertHas(await after("f"), "No file is failing");
  terminal.type("q");
  assert.equal(await terminal.exited, 0);
  assert.equal(project.read("c.irt"), "7; _eql(7);");
});

Deno.test("--watch follows an import that comes to mean another file", async () => {
  const map = (to: string) => JSON.stringify({ imports: { mapped: to } });
  using project = new Project({
    "deno.json": `{ "importMap": "maps/map.json" }`,
    "maps/map.json": map("../one/n.ts"),
    "one/n.ts": "export default 1;",
    "two/n.ts": "export default 2;",
    "x/index.ts": "export default 1;",
    "links/.keep": "",
    "t.irt": `import a from "mapped"; import b from "./x"; import c from "./links/to/n.ts";
console.log("sum", a + b + c); ${PASS}`,
  });
  const link = (to: string, name: string) =>
    Deno.symlinkSync(project.path(to), project.path(name), { type: "junction" });
  link("one", "links/to");
  await using irt = new Running(project, ["t.irt", "--watch"]);
  assertHas(await irt.readThrough(IDLE), "sum 3");
  project.write("maps/map.json", map("../two/n.ts"));
  assertHas(await irt.readThrough(IDLE), "sum 4");
  project.write("x.ts", "export default 2;");
  assertHas(await irt.readThrough(IDLE), "sum 5");
  Deno.removeSync(project.path("links/to"));
  link("two", "links/to");
  await irt.readThrough("sum 6");
});
