// What a new user types out of habit gets an answer that leads on.
import assert from "node:assert/strict";
import { assertHas, Project, runFile, runSession } from "../../support/irt.ts";
import { enter } from "../../support/prompt.ts";
import { posixTest } from "../../support/sandbox.ts";

Deno.test("other runners' globals and misspelt names get advice, in a file too", async () => {
  const lines = ["expect(1).toBe(1)", `test("adds", () => {})`, "_eq(0)", `"a".toUpercase()`];
  const advice = ["irt has no expect", "tt", "irt has no test", "mean _eql?", "mean toUpperCase?"];
  assertHas((await runFile(lines.join(";\n"))).output, ...advice);
  const { output } = await runSession([...lines, "const cart = { total() {} }", "cart.totl()"]);
  assertHas(output, ...advice, "Did you mean total?");
  assert.doesNotMatch(output, /node:test/);
});

Deno.test("a name that an installed package exports is suggested ahead of Node's", async () => {
  const { output } = await runSession(["addDays(1)", "format(1)", "myLib()"], {
    "package.json": JSON.stringify({ dependencies: { "date-fns": "4", "my-lib": "1" } }),
    "node_modules/date-fns/package.json": `{ "exports": { ".": { "import": "./index.js" } } }`,
    "node_modules/date-fns/index.d.ts": `export * from "./addDays.js";\nexport { f as format };`,
    "node_modules/date-fns/addDays.d.ts": "export declare function addDays(): Date;",
    "node_modules/my-lib/package.json": "{}",
  });
  assertHas(
    output,
    `{ addDays } from "date-fns"`,
    `{ format } from "date-fns"`,
    `myLib from "my-lib"`,
  );
  assert.doesNotMatch(output, /node:util/);
});

posixTest("help and shell lines are pointed to hh and sh", async () => {
  const { output } = await runSession(["?", "uname all", "!ls", "ls src", "ri tt", "ls nope"], {
    "src/a.ts": "",
  });
  assertHas(
    output,
    "add_test",
    "type: sh uname all",
    "type: sh ls\n",
    "type: sh ls src",
    "Record a test",
  );
  assert.doesNotMatch(output, /sh ls nope|no docs/);
});

Deno.test("subcommands and -e with code say what to type", async () => {
  using project = new Project();
  for (
    const [args, text] of [
      [["test"], "type: irt ."],
      [["init"], "--init"],
      [["help"], "irt --help"],
      [["run", "x.ts"], "irt --run"],
      [["-e", "1+1"], "--eval"],
      [["-e", "Math.PI"], "--eval"],
    ]
  ) {
    const { code, stderr } = await project.run(args);
    assertHas(stderr, text);
    assert.equal(code, 2);
  }
});

Deno.test("a test of a function that only prints points to capture", async () => {
  const { output } = await runSession([
    `const hi = () => console.log("x")`,
    "hi()",
    "tt",
    "void 0",
    "tt",
  ]);
  assert.equal(output.match(/use capture/g)?.length, 1, output);
});

Deno.test("hidden rows are counted, a live key completes, and typing ahead is kept", async () => {
  using project = new Project();
  await using terminal = await project.terminal([], { rows: 30 });
  await enter(
    terminal,
    1,
    `Array.from({ length: 1000 }, (_, id) => ({ id, name: "n" + id, qty: 1, paid: true }))`,
  );
  await terminal.waitFor("975 rows are hidden");
  await enter(terminal, 2, `const j: any = JSON.parse('{"x-id": 41}')`);
  await terminal.waitFor("03 >>");
  terminal.type(`j["x`);
  terminal.press("tab");
  await terminal.waitFor(`j["x-id`);
  terminal.type(`"]\r`);
  await enter(terminal, 4, "crypto.randomUUID()");
  await enter(terminal, 5, "tt");
  await enter(terminal, 6, "save t.irt");
  await terminal.waitFor("Saved 1 test");
  terminal.type("false || 6 * 7\r");
  await terminal.waitFor("=> 42");
  assert.doesNotMatch(project.read("t.irt"), /freeze_time/);
});

Deno.test("a runner's mocks and a browser's window are not taken for imports", async () => {
  using project = new Project({ "lib.ts": "export const window = 1, vi = 2;" });
  const { output } = await project.session(["vi.fn()", "window.location"]);
  assertHas(output, "Use stub, spy or fake_timers", "--dom");
  assert.doesNotMatch(output, /To import it/);
});

Deno.test("a result that is cut to the screen also counts the items that it never lists", async () => {
  using project = new Project();
  await using terminal = await project.terminal([], { rows: 30 });
  await enter(terminal, 1, `new Map(Array.from({ length: 1000 }, (_, id) => [id, { id }]))`);
  await terminal.waitFor("more lines, and 900 more items.");
});
