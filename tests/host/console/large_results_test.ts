import assert from "node:assert/strict";
import { assertHas, Project, runSession } from "../../support/irt.ts";
import { enter, prompt } from "../../support/prompt.ts";
import { ProjectWithPrograms } from "../commands/support.ts";

const ROWS = "Array.from({ length: 60 }, (_, id) => ({ id, name: `row ${id}`.repeat(6) }))";

Deno.test("a terminal gets the start of a large result, and the pager the whole", async () => {
  using project = new ProjectWithPrograms();
  await using terminal = await project.terminal([], { cols: 100 });
  await enter(terminal, 1, `const rows = ${ROWS}`);
  assert.match(await prompt(terminal, 2), /=> \[\n(.*\n){3} +… 57 rows are hidden. Type pg to/);
  await enter(terminal, 2, "rows");
  assertHas(await prompt(terminal, 3), "02 >> rows", "id: 18,", "41 rows are hidden");
  await enter(terminal, 3, "pg");
  await enter(terminal, 4, '"long ".repeat(1000)');
  assertHas(await prompt(terminal, 5), '04 >> "long', "…\n", "The rest is cut off");
  const entries = ["hh", "pg ls rows", "pg x", "copy rows[59]", "hh tt"];
  for (const [at, entry] of entries.entries()) await enter(terminal, 5 + at, entry);
  assertHas(await prompt(terminal, 10), "x is not defined", "Copied 1 line", "Record a test");
  const [value, help, members, copied, ...more] = project.calls.map(({ text }) => text);
  assertHas(value, "id: 0,", "id: 59,");
  assertHas(help, "add_test", "app_log_off");
  assertHas(members, "Array#methods");
  assert.match(copied, /^\{ id: 59, name: "row 59.*" \}$/);
  assert.deepEqual(more, []);
  await enter(terminal, 10, "clear");
  await terminal.waitFor(/^11 >>$/);
});

Deno.test("irb's flags say what an assignment prints, and --eval comes first", async () => {
  using project = new ProjectWithPrograms();
  await using terminal = await project.terminal([
    "--noecho-on-assignment",
    "--echo-on-assignment",
    "--no-pager",
    "--singleline",
    "--noinspect",
    "--inspect",
    "--prompt-mode=simple",
    "--eval",
    `const rows = ${ROWS}.slice(0, 9)`,
  ], { cols: 100 });
  await terminal.waitFor(/id: 8,.*\n.*\]\n>>$/);
  assert.equal(terminal.bracketedPaste, false);
  terminal.type("hh\r");
  await terminal.waitFor("ri explains the directives");
  assert.deepEqual(project.calls, []);
});

Deno.test("piped results are whole unless a flag says otherwise", async () => {
  const entries = [`let rows = ${ROWS}`, "rows.n = 5", "rows.length"];
  const lengths = async (...flags: string[]) =>
    (await runSession(entries, {}, flags)).results.map((text) => text.split("\n").length);
  const [whole] = await lengths();
  assert.ok(whole > 60);
  assert.deepEqual(await lengths("--truncate-echo-on-assignment"), [5, 1, 1]);
  assert.deepEqual(await lengths("--noecho-on-assignment"), [1]);
});

Deno.test("an instance with only getters shows their names, and none is run", async () => {
  const { results } = await runSession([
    "class Book { get size() { throw 1 } }",
    "class Ledger extends Book { #n = 1; get total() { throw 1 } }",
    'new Map([["Ledger {}", [new Ledger(), new (class Plain {})()]]])',
  ]);
  assert.equal(
    results.at(-1),
    'Map(1) { "Ledger {}" => [ Ledger { total: [Getter], size: [Getter] }, Plain {} ] }',
  );
});

Deno.test("--eval gives a script its result and status, and Ruby's flags are named", async () => {
  using project = new Project();
  const run = (...args: string[]) => project.run(args, { input: "n + 1\n" });
  const alone = await run("--batch", "--noprompt", "--eval", "6 * 7");
  assert.deepEqual([alone.output, alone.code], ["42\n", 0]);
  assertHas((await run("--eval", "const n = 4")).output, "=> 4", "02 >> n + 1", "=> 5");
  assert.equal((await run("--batch", "--eval", "null.x")).code, 1);
  const ruby = await run("-Ilib");
  assertHas(ruby.stderr, "-I is an option of Ruby's");
  assert.equal(ruby.code, 2);
});
