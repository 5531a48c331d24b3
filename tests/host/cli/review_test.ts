import assert from "node:assert/strict";
import { assertHas, assertPassed, Project } from "../../support/irt.ts";

Deno.test("accept and loosen mend the failing test, beside saved steps", async () => {
  using project = new Project({
    "t.irt": '1;\n_eql();\n({ id: 7, n: 1 });\n_eql({ id: 3, n: 1 });\ninsert_file("./more");\n',
    "more": "5;\n{ _eql(6); _eql(7); }\n",
  });
  const { code, stdout } = await project.session(
    ["accept", "8", "tt", "save", "x", "loosen", "x", "accept", "x", "accept"],
    ["t.irt", "-i"],
  );
  assertHas(stdout, "saved value at t.irt:2", "at more:2", "There is nothing to accept");
  assert.equal(
    project.read("t.irt"),
    '1;\n_eql(1);\n\n8;\n_eql(8);\n\n({ id: 7, n: 1 });\n_eql({ id: _any(Number), n: 1 });\ninsert_file("./more");\n',
  );
  assert.equal(project.read("more"), "5;\n{ _eql(5); _eql(5); }\n");
  assert.equal(code, 0, stdout);
  assertPassed(await project.run(["t.irt"]), 5);
});

Deno.test("accept does not break an earlier file that shares the test", async () => {
  const user = (n: number) => `${n}; insert_file("./check");`;
  using project = new Project({ "a.irt": user(1), "b.irt": user(2), "check": "_eql(1);" });
  const { code, stdout } = await project.session(["x", "accept"], [".", "-i"]);
  assertHas(stdout, "Not updated: check:1: the test ran several times");
  assert.deepEqual([code, project.read("check")], [1, "_eql(1);"]);
});

Deno.test("--review offers each choice in a terminal", async () => {
  const tests = (...saved: string[]) =>
    `const n = 41;\n${saved.map((value) => `n; _eql(${value});\n`).join("")}`;
  using project = new Project({
    "a.irt": tests("1", "2", "3", "4", "n + 1", "6"),
    "b.irt": tests("1"),
  });
  await using terminal = await project.terminal([".", "--review"], { cols: 100, rows: 60 });
  const answer = async (line: number, key: string) => {
    await terminal.waitFor((screen) => new RegExp(`a.irt:${line}: \\[.*\\?$`).test(screen));
    terminal.type(key);
  };
  await terminal.waitFor("a.irt:2: [a]ccept, [l]oosen, [s]kip, [o]pen a session or [q]uit?");
  await answer(2, "a");
  await answer(3, "l");
  await answer(4, "s");
  await answer(5, "o");
  await terminal.waitFor("01 >> ");
  terminal.type("Math.abs(n * 2)\r");
  await terminal.waitFor(/=> 82\n02 >>/);
  terminal.type("x\r");
  await terminal.waitFor("1 step is not saved. Leave anyway?");
  terminal.type("y");
  await answer(5, "a");
  await terminal.waitFor(/Cannot be updated: its expected value is computed.*\na.irt:6: \[s\]kip/);
  await answer(6, "s");
  await answer(7, "q");
  assert.equal(await terminal.exited, 1);
  assertHas(terminal.screen(), "6 TESTs: 0 OK, 3 UPDATED, 3 DIFFs");
  assert.equal(project.read("a.irt"), tests("41", "_any(Number)", "3", "41", "n + 1", "6"));
  assert.equal(project.read("b.irt"), tests("1"));
});

Deno.test("--review reads piped answers, and asks once about a shared diff", async () => {
  using project = new Project({
    "a.irt": 'insert_file("./check");',
    "b.irt": 'insert_file("./check");\n3; _eql(4);',
    "check": "1; _eql(2);",
  });
  assert.equal((await project.run([".", "--review"])).code, 1, "no answer means skip");
  const { code, stdout } = await project.session(["accept", "l"], [".", "--review"]);
  assert.equal(code, 0, stdout);
  assert.equal(project.read("check"), "1; _eql(1);");
  assertHas(project.read("b.irt"), "_eql(_any(Number))");
});

Deno.test("loosen suits a test that runs with several values", async () => {
  const source = 'for (const n of [1, 2]) { await insert_file("./check") }';
  using project = new Project({ "t.irt": source, "check": "Math.random(); _eql(5);" });
  const { code, stdout } = await project.session(["accept", "loosen"], ["t.irt", "-i"]);
  assertHas(stdout, "Updated");
  assert.deepEqual([code, project.read("check")], [0, "Math.random(); _eql(_any(Number));"]);
});
