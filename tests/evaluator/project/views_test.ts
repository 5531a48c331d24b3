import assert from "node:assert/strict";
import { assertHas, assertPassed, Project, runSession } from "../../support/irt.ts";
import { enter, prompt } from "../../support/prompt.ts";

const RC = {
  ".irtrc.ts": `
    export class User { constructor(public name: string, public home = { city: "Oslo" }) {} }
    export class Admin extends User {}
    export class Money { cents = 150 }
    export class Broken {}
    export default { views: [
      [User, ["name", "home.city"]],
      ["Money", (money) => \`$\${money.cents / 100}\`],
      [Broken, () => null.x],
    ] }`,
};

Deno.test("a view applies to a class, its subclasses and arrays of them", async () => {
  const { stdout, results } = await runSession([
    'new Admin("ann")',
    '[new User("bo"), new Admin("cy")]',
    'view _, ["name"]',
    "new Money()",
    "_.cents",
    "[new Money(), 1]",
    "new Broken()",
    'Array.from({ length: 150 }, () => new User("x"))',
  ], RC);
  assertHas(
    stdout,
    "│ ann  │ Oslo      │",
    "1 row",
    "│ bo ",
    "│ cy ",
    "2 rows",
    "│ name │\n",
    "The view of Broken failed: TypeError",
    "150 rows; these are the first 100",
  );
  assert.deepEqual(results, ["$1.5", "150", "[ Money { cents: 150 }, 1 ]", "Broken {}"]);
});

Deno.test("table takes any rows, keeps text as text, and explains bad input", async () => {
  const { stdout } = await runSession([
    'table new Map([["k", { a: "\\x1b[2J" }]])',
    "[{ a: 1 }, { b: 2 }]",
    "table",
    'table _, { fields: ["b"], vertical: true }',
    'table _, ["aa"]',
    "table _, { field: [] }",
    "table 5",
    "table Promise.resolve([])",
    "table []",
  ]);
  assert.ok(!stdout.includes("\x1b"));
  assertHas(
    stdout,
    "│ k ",
    "│ 1 │   │",
    "│   │ 2 │",
    "row 2",
    "b: 2",
    'No row has the field "aa"',
    'did you mean "fields"',
    "and got 5",
    "await it first",
    "0 rows",
  );
});

Deno.test("a table fits the terminal, and turns vertical when it cannot", async () => {
  using project = new Project();
  await using terminal = await project.terminal([], { cols: 40, rows: 40 });
  await enter(terminal, 1, 'table [{ a: 1, b: "語".repeat(40) }]');
  await enter(terminal, 2, 'table [Array(4).fill("w".repeat(20))]');
  assertHas(await prompt(terminal, 3), "語…", "1 row", "── row 1", "3: wwwwwwwwwwwwwwwwwwww");
});

Deno.test("a snippet runs with args, breaks from any depth, and replays", async () => {
  using project = new Project();
  const { results, stdout } = await project.session([
    "a",
    "const find = (n) => [1, 2].forEach((m) => { try { if (m === n) irt.break(m * 10) } catch {} }); 0",
    'ae find(args[0]); "none"',
    "a 2",
    "tt",
    "a(3)",
    "ae",
    "{ await null",
    "  irt.break(args) }",
    "a 1, 2 // two",
    "tt",
    "ae 1 +* 2",
    "a",
    "irt.break(1)",
    "save t.irt",
  ]);
  assert.deepEqual(results, ["0", "20", '"none"', "[ 1, 2 ]", "[]"]);
  assertHas(stdout, "There is no snippet", "SyntaxError", "only while a snippet runs");
  assertPassed(await project.run(["t.irt"]), 2);
});

Deno.test("the snippet has a lasting history of its own", async () => {
  using project = new Project();
  {
    await using terminal = await project.terminal();
    await enter(terminal, 1, "ae");
    await terminal.waitFor(/snippet>>$/);
    terminal.type("args[0] * 2\r");
    await enter(terminal, 2, "x");
    await terminal.exited;
  }
  assert.ok(!project.read("~/.irtrc.ts").includes("args[0]"));
  await using terminal = await project.terminal();
  await enter(terminal, 1, "a 4");
  await enter(terminal, 2, "ae");
  await terminal.waitFor(/=> 8\n.*\nsnippet>> args\[0\] \* 2$/);
  terminal.type("1\r");
  await enter(terminal, 3, "a 2");
  await terminal.waitFor("=> 42");
});
