// What a session says to a user who does not know what to type next.
import assert from "node:assert/strict";
import { assertHas, Project, runSession } from "../../support/irt.ts";
import { answers, enter, ProjectWithPrograms } from "./support.ts";

Deno.test("only a session that a diff opened names the ways to go on", async () => {
  using project = new Project({ "t.irt": "irt()\n1\n_eql(2)\nnull.x\n" });
  const { stdout } = await project.session(["x", "x", "x", "x"], ["t.irt", "-i"]);
  assert.match(stdout, /t\.irt:3\]\nType accept .* loosen .* rr .* x .*\n01 >> /);
  assert.equal(stdout.match(/Type accept/g).length, 1);
});

Deno.test("the first session greets, also after a question was asked", async () => {
  using project = new Project();
  await using terminal = await project.terminal(["new.irt"]);
  await terminal.waitFor("Create it?");
  terminal.type("y");
  await enter(terminal, 1, "x");
  await terminal.exited;
  assertHas(terminal.screen(), "Type hh for help", "01 >> x");
});

Deno.test("a program's sessions show the nesting as they open and close", async () => {
  using project = new Project({ "p.ts": "irt(binding)" });
  const { stdout } = await project.session(["x", "x"], ["--run", "p.ts", "-i"]);
  assertHas(
    stdout,
    "[program p.ts] > [binding p.ts:1]\n",
    "x\n[program p.ts]\n[program p.ts] > [interactive]\n",
    "x\n[program p.ts]\n",
  );
});

Deno.test("help points to the directives, and ends no line with a space", async () => {
  const { stdout } = await runSession(["hh", "hh _eql", "hh sql"], {
    ".irtrc.ts": 'export default { commands: { sql: { help: "Run a query", run() {} } } };',
  });
  const printed = answers(stdout);
  assertHas(printed["hh"], "ri explains the directives: _eql");
  assertHas(printed["hh _eql"], "ri _eql");
  assertHas(stdout, "\nsql\n  Run a query.\n");
});

Deno.test("tt says why it refuses an edited instance", async () => {
  using project = new ProjectWithPrograms({}, [["x: 1", "x: 2"]]);
  const { stdout } = await project.session(["class P { x = 1 }", "vi new P()", "tt", "pl"]);
  assertHas(answers(stdout)["tt"], "would not replay", "an edited value that has no literal");
  assert.equal(answers(stdout)["pl"], "class P { x = 1 }");
});

Deno.test("recovered steps keep their line numbers in order", async () => {
  using project = new Project();
  {
    await using terminal = await project.terminal();
    await enter(terminal, 1, "a = [1,\r2]");
    await enter(terminal, 3, "3");
    await terminal.waitFor(/04 >>$/);
    terminal.kill("SIGKILL");
    await terminal.exited;
  }
  const { stdout } = await project.session([], ["--recover"]);
  assert.match(stdout, /\n {2}1 {2}a = \[1,\n {2}2 +2\];\n {2}3 {2}3;\n.*\n04 >> /);
});

Deno.test("help fits a narrow terminal", async () => {
  using project = new Project();
  await using terminal = await project.terminal(["--no-pager"], { cols: 30 });
  await enter(terminal, 1, "hh");
  await terminal.waitFor("02 >>");
  assertHas(terminal.scrollback(), "\n  rm files\n      Remove files\n");
  // deno-lint-ignore no-control-regex
  const [, printed] = terminal.output().replace(/\x1b\[[\d;?]*[a-zA-Z]/g, "").split(/hh\r+\n/);
  const tooWide = printed.split(/[\r\n]+/).filter((line) => line.trimEnd().length > 30);
  assert.deepEqual(tooWide, []);
});
