import assert from "node:assert/strict";
import { builtInCommands } from "../../src/host/commands/registry.ts";
import { assertHas, Project, runSession } from "../support/irt.ts";

Deno.test("an entry runs as soon as it is complete, and no sooner", async () => {
  const { results, output } = await runSession([
    `'a"b(c'.split(/["(]/)`,
    "Math.abs(7 8",
    "[3, 1, 2]\n.toSorted()\n.at(-1)",
    "const head = <T>(xs: T[]): T => {\nreturn xs[0] }",
    "head([8, 9])",
    "`a\nx\n${1}`",
    "'unclosed",
    "/* a\ncomment */ 4",
    "function allman()\n{ return 5 }",
    "allman()",
    "[1,",
  ]);
  assert.deepEqual(results, [
    '[ "a", "b", "c" ]',
    "3",
    "[Function: head]",
    "8",
    '"a\\nx\\n1"',
    "4",
    "5",
  ]);
  assertHas(
    output,
    "SyntaxError: Unexpected token",
    "(irt):2:12",
    "Unterminated string",
    "never finished",
  );
});

Deno.test("the prompt follows the file's rules", async () => {
  const { results, output, code } = await runSession([
    "{ depth: 2 }",
    "{ let t = 2; t * 4 }",
    "const cap = await 10",
    "cap++",
    "cap",
    "let size = null.length",
    "let size = 3",
    "size",
    'import { basename } from "node:path"',
    'basename("x/y.ts")',
    "enum Dir { N, S }\ntype D = Dir\nnull.x",
    "[__[1], _error.name]",
  ]);
  assert.deepEqual(results, [
    "{ depth: 2 }",
    "10",
    "10",
    "3",
    "3",
    '"y.ts"',
    '[ { depth: 2 }, "TypeError" ]',
  ]);
  assertHas(
    output,
    "#> 8",
    "TypeError: Assignment to constant",
    "TypeError: Cannot read",
    "(irt):13:6",
  );
  assert.equal(code, 0);
});

Deno.test("a declared name hides the command of that name, for every command", async () => {
  const names = builtInCommands().names.filter((name) => /^(?!(break|continue)$)\w+$/.test(name));
  const { results, output } = await runSession([
    ...names.flatMap((name) => [`const ${name} = 7`, name]),
    ".ss",
    "1",
    ".x",
    "2",
  ]);
  assert.deepEqual(results, [...names.flatMap(() => ["7", "7"]), "1"]);
  assertHas(output, "[interactive]");
});

Deno.test("a line that assigns to a command's name is code", async () => {
  const { results, output } = await runSession([
    "x = 5",
    "x",
    "q.length",
    "l + 1",
    ".nope",
    "exit now",
    "hh tt",
    "hh",
  ]);
  assert.deepEqual(results, ["5", "5"]);
  assertHas(
    output,
    "q is not defined",
    "takes a whole number",
    "no command .nope",
    "takes no arguments",
    "add_test, tt, at [--only FIELDS] [description]",
    "Flow",
  );
});

Deno.test("the log keeps steps, comments and blank lines, and leaves out the rest", async () => {
  const { stdout } = await runSession([
    "const list = [] // mine",
    "",
    "// a note",
    "null.x",
    "ss",
    "_",
    "console.log(list.length)",
    "console.log(list.push(1))",
    "1; 2",
    "pl",
    "l 2",
  ]);
  assertHas(
    stdout,
    "pl\nconst list = []; // mine\n\n// a note\nconsole.log(list.push(1));\n1;\n2;\n",
    "--- interactive ---\n  9  1;\n  9  2;\n",
  );
});

Deno.test("a failure opens a session with the variables, and the file resumes with them", async () => {
  using project = new Project({
    "t.irt": `const n = 2\n_eql(3)\nnull.x\n4\nirt()\n_eql(20)\nextra\n_eql("typed")\n`,
  });
  const { stdout, results, code } = await project.session(
    ["n", 'const extra = "typed"', "x", "_error.name", "q", "n * 10", "oops", "exit", "ll"],
    ["t.irt", "-i"],
  );
  assert.deepEqual(results, ["2", '"typed"', '"TypeError"', "20"]);
  assertHas(
    stdout,
    "DIFFS!",
    "[file t.irt] > [interactive t.irt:2]",
    "[file t.irt]\n",
    "ERROR!",
    "[interactive t.irt:3]",
    "[interactive t.irt:5]",
    "2. OK!",
    "3. OK!",
  );
  assertHas(
    stdout,
    "--- file t.irt ---\n  1  const n = 2\n  2  _eql(3)\n--- interactive ---\n  1  n;",
    "  3  null.x\n--- interactive",
  );
  assert.equal(code, 1);
});

Deno.test("the end of piped input leaves every session, and abort leaves the file", async () => {
  using project = new Project({
    "t.irt": `irt_at_exit(() => console.log("hook"))\nirt()\nirt()\n1\n_eql(1)`,
  });
  assertHas((await project.session(["irt [1]"], ["t.irt", "-i"])).stdout, "1. OK!", "hook");
  const aborted = await project.session(["xx"], ["t.irt", "-i"]);
  assertHas(aborted.stdout, "hook");
  assert.ok(!aborted.stdout.includes("OK!"));
});

Deno.test("an inspect session has the value's members in scope, and passes nothing back", async () => {
  const { results, stdout } = await runSession([
    "const cart = { items: [1], total() { return this.items.length } }",
    "irt cart",
    "total()",
    "this === cart",
    "const inner = 1",
    "tt",
    "irt items",
    "length",
    "cb 'text'",
    "toUpperCase()",
    "jobs",
    "fg 0",
    "typeof inner",
    "kill 1",
    "fg 1",
    "x",
    "pl",
  ]);
  assert.deepEqual(results.slice(1), ["1", "true", "1", "1", '"TEXT"', '"undefined"']);
  assertHas(
    stdout,
    "[interactive] > [inspect Object]",
    "Nothing is recorded",
    "> [inspect Array]",
    '* #2 [inspect "text"]',
    "} };\ntypeof inner;\n",
  );
});

Deno.test("a binding session reads and assigns the caller's locals", async () => {
  using project = new Project({
    "t.irt": `let outer = 1
class Cart {
  #secret = 5
  total(qty: number) { const price = 4; irt(binding); return price * qty }
}
new Cart().total(2)
_eql(40)
async function later(n) { irt(binding); return n }
await later(1)
_eql(9)
[outer, typeof mine]
_eql([2, "undefined"])
`,
  });
  const { results, stdout, code } = await project.session(
    [
      "[price, qty, this.#secret]",
      "qty = 10",
      "price = 1",
      "outer++",
      "const mine = 1",
      "await 1",
      "x",
      "n = await 9",
      "x",
    ],
    ["t.irt", "-i"],
  );
  assert.deepEqual(results, ["[ 4, 2, 5 ]", "10", "1", "1", "9"]);
  assertHas(
    stdout,
    "[binding t.irt:4]",
    "Assignment to constant",
    "stopped synchronous code",
    "[binding t.irt:8]",
    "All 3 TESTs are OK!",
  );
  assert.equal(code, 0);
});

Deno.test("rr runs the file again with edited modules, and only that run counts", async () => {
  using project = new Project({
    "n.ts": "export const n = 1;",
    "t.irt": `import { n } from "./n.ts"\n[n, typeof typed]\n_eql([2, "undefined"])`,
  });
  const { stdout, code } = await project.session([
    `const typed = Deno.writeTextFileSync("n.ts", "export const n = 2;") ?? 1`,
    "rr",
  ], ["t.irt", "-i"]);
  assertHas(stdout, "DIFFS!", "*** Running", "The TEST is OK!");
  assert.equal(code, 0);
});

Deno.test("a scratch session reloads without losing its log", async () => {
  using project = new Project({
    "lib.irt": "const sourced = 3",
    "other.irt": "const other = 4\n_eql(4)",
  });
  const { results, stdout } = await project.session([
    "const a = 1",
    "source lib.irt",
    "rr",
    "typeof a",
    "replay",
    "a + sourced",
    "pl",
    "run other.irt",
    "other",
  ]);
  assert.deepEqual(results, ["1", '"undefined"', "4", "4"]);
  assertHas(stdout, 'insert_file("lib.irt");', "*** Running: other.irt");
});

Deno.test("after the evaluator dies, the log survives and can be replayed", async () => {
  using project = new Project({ "t.irt": "const base = 1\nirt()\nbase + kept\n_eql(3)" });
  const kill = 'Deno.kill(Deno.pid, "SIGKILL")';
  const replayed = await project.session(["const kept = 2", kill, "y", "base + kept", "x"], [
    "t.irt",
    "-i",
  ]);
  assertHas(replayed.stdout, "Replay the file and the 1 recorded step?", "=> 3", "The TEST is OK!");
  const declined = await project.session([
    "const kept = 2",
    "Deno.exit(3)",
    "typeof kept",
    "save out.irt",
  ]);
  assertHas(declined.stdout, "exited with status 3", '=> "undefined"');
  assertHas(project.read("out.irt"), "const kept = 2;");
});

Deno.test("irb's flags shape the prompt and the results", async () => {
  const run = async (...args: string[]) => (await runSession(["[1,\n2]"], {}, args)).stdout;
  assert.equal(await run(), "01 >> [1,\n02 .. 2]\n   => [ 1, 2 ]\n03 >> \n");
  assert.equal(await run("--simple-prompt"), ">> [1,\n?> 2]\n=> [ 1, 2 ]\n>> \n");
  assert.equal(await run("--noprompt", "--noinspect"), "1,2\n");
  assert.equal(
    await run("--prompt", "classic", "--noecho"),
    "irt(main):001:0> [1,\nirt(main):002:1* 2]\nirt(main):003:0> \n",
  );
});

Deno.test("the config shapes a session, and its named exports are in scope", async () => {
  using project = new Project({
    "~/.irtrc.ts": `export const mine = () => 1, quiet = () => 2, aside = () => 3;
export default { tailOnIrt: true, tailSize: 1, irtOnDiffs: false, tailSzie: 1,
  ignoredCommands: ["mine"], ignoredEchoCommands: ["quiet"], nonSettingCommands: ["aside"] };`,
    "t.irt": "0\n_eql(1)\n",
  });
  const { results, stdout, stderr } = await project.session([
    "mine()",
    "tt",
    "quiet()",
    "aside()",
    "_",
    "pl",
  ], ["t.irt", "-i"]);
  assert.deepEqual(results, ["1", "2"]);
  assertHas(stdout, "  2  _eql(1)\n", "would not replay", "#> 3", "pl\nquiet();\naside();\n");
  assertHas(stderr, "tailSzie", "tailSize");
  assertHas((await project.session(["mine"], ["-f"])).stdout, "mine is not defined");
});
