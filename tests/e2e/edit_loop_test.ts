import assert from "node:assert/strict";
import { ProjectWithPrograms } from "../host/commands/support.ts";
import { assertHas, assertPassed, Project } from "../support/irt.ts";
import { enter, prompt } from "../support/prompt.ts";

Deno.test("accept and save go on in a file that has been edited", async () => {
  using project = new ProjectWithPrograms({ "t.irt": "1 + 1;\n_eql(3);\n4;\n_eql(4);\n" }, [
    ["1 + 1;", "// sums\n1 + 1;"],
    ["5 * 5;", "5 * 5; // squares"],
    ["_eql(2);", "_eql(2 /* mine */);"],
  ]);
  await using terminal = await project.terminal(["t.irt"], { rows: 60, cols: 140 });
  const entries = ["5 * 5", "tt", "vi", "accept", "save", "vi", "f = 6", "save", "vi", "loosen"];
  for (const [at, entry] of entries.entries()) await enter(terminal, at + 1, entry);
  assertHas(
    await prompt(terminal, 11),
    "Updated the saved value at t.irt:3",
    "Saved",
    "Saved",
    "very place has changed",
    "rr",
  );
  assert.deepEqual(project.opened, ["t.irt:2", "t.irt:3", "t.irt:3"]);
  assert.equal(
    project.read("t.irt"),
    "// sums\n1 + 1;\n_eql(2 /* mine */);\n\n5 * 5; // squares\n_eql(25);\n\nf = 6;\n4;\n_eql(4);\n",
  );
});

Deno.test("steps keep their place when irt() goes, and a scratch file can be edited", async () => {
  using project = new ProjectWithPrograms({ "t.irt": "1;\nirt();\n2;\n" }, [
    ["irt();\n", ""],
    ["7", "// seven\n7"],
    ["8", "/* eight */ 8"],
  ]);
  await project.session(["tt", "vi", "save"], ["t.irt", "-i"]);
  assert.equal(project.read("t.irt"), "1;\n_eql(1);\n\n2;\n");
  const edit = "vi s.irt";
  await project.session([
    "7",
    "tt",
    "save s",
    edit,
    "8",
    "_ + Number(9)",
    "save",
    edit,
    "undo",
    "tt",
    "save",
  ]);
  assertHas(project.read("s.irt"), "it.\n\n// seven\n7;\n_eql(7);\n\n/* eight */ 8;\n_eql(8);\n");
});

Deno.test("accept mends what a replay finds, in the log and in the file", async () => {
  using project = new Project({
    "n.ts": "export const n = 1;",
    "t.irt": 'import { n } from "./n.ts";\nn;\n_eql(1);\n',
  });
  const edit = (code: string) => `sh echo ${code} > n.ts`;
  const { stdout } = await project.session([
    "n * 10",
    'tt "tens"',
    edit("export const n = 2"),
    "replay",
    "accept",
    "save",
  ], ["t.irt", "-i"]);
  assertHas(stdout, "DIFFS", "t.irt:3", "(irt):2", "Updated the saved values at t.irt:3, (irt):2");
  assertHas(project.read("t.irt"), "_eql(2);", "_eql(20);");
  assertPassed(await project.run(["t.irt"]), 2);
  const broken = await project.session([
    'let text = ""',
    'text = (await import("./n.ts")).n.toFixed()',
    "text.length",
    "tt",
    edit("export const n = null"),
    "replay",
    "accept",
    "pl",
  ]);
  assertHas(broken.stdout, "TypeError", "it follows an error", "_eql(1)");
});

Deno.test("a replay after a kill runs every test, and a cut paste says so", async () => {
  using project = new Project();
  await using terminal = await project.terminal([], { rows: 60 });
  await enter(terminal, 1, "Math.random()");
  await enter(terminal, 2, 'tt "chance"');
  await enter(terminal, 3, 'console.log("be" + "gun"), /(a+)+b/.test("a".repeat(80))');
  await terminal.waitFor("begun");
  terminal.press("ctrl-c");
  await terminal.waitFor("Ctrl-C again");
  terminal.press("ctrl-c");
  await terminal.waitFor((screen) => screen.endsWith("[Y/n]"));
  terminal.type("y");
  assertHas(await prompt(terminal, 4), "DIFFS! chance", "(irt):2", "Replayed 2 steps");
  assert.doesNotMatch(terminal.screen(), /not run/);
  terminal.paste("null.x\np 1");
  terminal.press("enter");
  await enter(terminal, 5, "const p = 1");
  await enter(terminal, 6, "p x");
  await enter(terminal, 7, ".load f");
  assertHas(
    await prompt(terminal, 8),
    "The rest of the entry was not run",
    "the command is .p",
    "did you mean .source?)\n",
  );
});
