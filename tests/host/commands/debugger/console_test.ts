import assert from "node:assert/strict";
import { assertHas, Project } from "../../../support/irt.ts";
import { enter, prompt } from "../../../support/prompt.ts";
import { ProjectWithPrograms } from "../support.ts";
import { debugRun, debugTest } from "./fixtures.ts";

const PROGRAM = `const rate = 2;
/** Adds up. */
function total(items: { p: number }[]) {
  let sum = 0;
  for (const { p } of items) sum += p * rate;
  irt(binding);
  return sum;
}
Object.assign(globalThis, { mine: 5 });
console.log("got", total([{ p: 1 }]));
console.log("got", total([{ p: 4 }]));
`;

debugTest("the console's commands and the classic ones work in the selected frame", async () => {
  using project = new ProjectWithPrograms({ "m.ts": PROGRAM });
  await using terminal = await project.terminal(["--debug", "m.ts"], { rows: 200 });
  const session = [
    ["b 4", "Breakpoint 1"],
    ["cont", "Stopped at total (m.ts:4)"],
    ["watch sum", "now (not yet set)"],
    ["pp items", "[ { p: 1 } ]"],
    ["y items", "- p: 1"],
    ["ls", "items  rate"],
    ["table items", "│ 1 │"],
    ["ri total", "Adds up."],
    ["var local", "sum = (not yet set)\ndebug"],
    ["var global", "rate = 2\n  total = [Function: total]\nGlobal\n  mine = 5"],
    ["var z = 3", "=> 3"],
    ["vi", ""],
    ["frame 1", "#1 m.ts:10"],
    ["vi", ""],
    ["vi total", ""],
    ["list -", "    4    let sum = 0;\ndebug"],
    ["list 2-3", "/** Adds up. */"],
    ["bt", "   #0 total (m.ts:4)\n=> #1 m.ts:10"],
    ["frame 2", "There is no frame 2"],
    ["tt", "not available in the debugger"],
    ["disp rate", "1: rate = 2"],
    ["c", "sum changed from (not yet set) to 0"],
    ["del", "Deleted watch 2"],
    ["c", "After a call of irt\nStopped at total (m.ts:7)"],
    ["sum = 70", "=> 70"],
    ["trace on", "Tracing is on"],
    ["c", "got 70\nm.ts:11: console.log"],
  ];
  for (const [at, [typed, expected]] of session.entries()) {
    const prompts = (count: number) => (screen: string) =>
      screen.split("debug >>").length === count + 2 && screen.endsWith(">>") &&
      terminal.bracketedPaste;
    await terminal.waitFor(prompts(at));
    terminal.type(`${typed}\r`);
    assertHas((await terminal.waitFor(prompts(at + 1))).split("debug >> ").at(-1)!, expected);
  }
  assert.deepEqual(project.opened, ["m.ts:4", "m.ts:10", "m.ts:3"]);
  terminal.type("q\r");
  assert.equal(await terminal.exited, 0);
});

debugTest("what is typed at a stop changes no verdict, and an inspect session ends", async () => {
  const { stdout, code } = await debugRun(
    { "t.irt": 'let sum = 0\nJSON.parse("?")\n_throws(/SyntaxError/)\nsum\n_eql(1)\n2\n' },
    ["watch sum", "c", "next", "null.x", "1", "irt [7]", "length", "c"],
    { args: ["--bail"] },
  );
  assertHas(stdout, "(not yet set) to 0", "[inspect Array]", "=> 1", "1. OK!", "2. DIFFS!");
  assert.equal(code, 1);
});

Deno.test("a binding session shows its callers, and can end all stopping", async () => {
  using project = new Project({ "m.ts": PROGRAM });
  await using terminal = await project.terminal(["--run", "m.ts"], { rows: 60, cols: 140 });
  await enter(terminal, 1, "bt");
  await enter(terminal, 2, "next");
  assertHas(await prompt(terminal, 3), "at total (m.ts:6:3) [0]\n  at m.ts:10", "--debug m.ts");
  terminal.type("disable_irt\r");
  assert.equal(await terminal.exited, 0);
  assertHas(terminal.screen(), "got 2\ngot 8");
});

debugTest("the library's irt() stops in the debugger, until disable_irt", async () => {
  const program = `import { irt } from "${new URL("../../../../src/mod.ts", import.meta.url)}";
for (const round of [1, 2, 3]) {
  await irt((code) => eval(code));
  console.log("round", round);
}`;
  const { stdout } = await debugRun({ "m.ts": program }, ["c", "round", "c", "disable_irt", "c"]);
  assertHas(
    stdout,
    "After a call of irt",
    "=> 1",
    "round 1",
    "After a call",
    "round 3",
    "status 0",
  );
});

debugTest("ri reads a package's types in a frame, and a typed exit ends the program", async () => {
  const { stdout, stderr, code } = await debugRun({
    "m.ts": 'import { kit } from "kit";\nfunction f(own = kit) {\n  debugger;\n}\nf();',
    "package.json": "{}",
    "node_modules/kit/package.json": "{}",
    "node_modules/kit/index.js": "exports.kit = { go: function (a) {} };",
    "node_modules/kit/index.d.ts": "export const kit: {\n/** Goes. */ go(far: number): void };",
  }, ["c", "ri own.go", "Deno.exit(3)"]);
  assertHas(stdout, "go(far: number): void", "Goes.", "stopped before its end");
  assert.deepEqual([stderr, code], ["", 3]);
});
