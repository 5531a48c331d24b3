import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { assertHas, assertPassed, Project, runFile } from "../support/irt.ts";

const PASS = "1\n_eql(1)\n";
const FAIL = "1\n_eql(2)\n3\n_eql(3)\n";

Deno.test("a folder means its .irt files, sorted, each in a scope of its own", async () => {
  using project = new Project({
    "tests/b.irt": `typeof shared + typeof globalThis.leak\n_eql("undefinedundefined")`,
    "tests/a.irt": `const shared = globalThis.leak = 1\n_eql(1)`,
    "tests/dé ep/C.IRT": PASS,
    "tests/node_modules/x.irt": FAIL,
    "tests/.hidden/x.irt": FAIL,
    "tests/notes.txt": FAIL,
  });
  const result = await project.run(["tests", "tests/a.irt"]);
  assert.deepEqual(
    result.stdout.match(/(?<=Running: tests.).*(?= \*)/g)!.map((name) => name.replace("\\", "/")),
    ["a.irt", "b.irt", "dé ep/C.IRT"],
  );
  assertPassed(result, 3);
});

Deno.test("a failure prints its diff and the summary, and exits 1", async () => {
  const { stdout, code } = await runFile(
    `desc("totals a cart")\n8\n_eql(8)\ndesc("lists the items");\n[{ price: 4, qty: 3 }]\n_eql([{ price: 4, qty: 2 }])`,
  );
  assertHas(
    stdout,
    `*** Running: t.irt ***
  1. OK! totals a cart
  2. DIFFS! lists the items
     at t.irt:6
     tested:  [{ price: 4, qty: 3 }]
     changed: _[0].qty
     diff:    ~ saved, ! actual
   =  - price: 4
   ~    qty: 2
   !    qty: 3
`,
  );
  assert.ok(stdout.endsWith("2 TESTs: 1 OK, 1 DIFF, 0 ERRORs.\n"));
  assert.equal(code, 1);
});

Deno.test("--bail stops at the first failure, and runs the exit hooks", async () => {
  using project = new Project({
    "a.irt": `irt_at_exit(() => console.log("hook"))\n${FAIL}`,
    "b.irt": PASS,
  });
  const { stdout, code } = await project.run([".", "--bail"]);
  assertHas(stdout, "hook", "1 TEST: 0 OK, 1 DIFF, 0 ERRORs.");
  assert.equal(code, 1);
});

Deno.test("a usage error names its cause and exits 2", async () => {
  using project = new Project({ "empty/x.txt": "", "t.irt": PASS });
  const cases = [
    [["none.irt"], "no file or folder none.irt"],
    [["empty"], "no .irt file in empty"],
    [["--bacth"], "did you mean --batch?"],
    [["t.irt", "--timeout", "soon"], "number of seconds"],
    [["t.irt", "--require"], "needs a value"],
    [["t.irt", "--batch", "-i"], "cannot be used together"],
    [["t.irt", "--export", "node", "-t", "a"], "cannot be used together"],
    [["t.irt:2", "--export", "node"], "leave out the line number"],
    [["--prompt", "simpel"], "simple"],
    [["--recover"], "no session to recover"],
  ];
  await Promise.all(cases.map(async ([args, message]) => {
    const { code, stderr, stdout } = await project.run(args);
    assertHas(stderr, message);
    assert.deepEqual([code, stdout], [2, ""]);
  }));
});

Deno.test("-v and -h print and exit 0, and what follows -- goes to the file", async () => {
  using project = new Project({
    "t.irt": `[Deno.args, process.argv.slice(2)]\n_eql([["-h", "a b"], ["-h", "a b"]])`,
  });
  assert.match((await project.run(["-v"])).stdout, /^irt \d+\.\d+\.\d+\n$/);
  const help = await project.run(["-h"]);
  assertHas(help.stdout, "Usage: irt", "--interactive-eof", "--help=all");
  assert.equal(help.code, 0);
  assertPassed(await project.run(["t.irt", "--", "-h", "a b"]), 1);
});

Deno.test("helper files load outermost first, after -r", async () => {
  using project = new Project({
    "irt_helper.ts": `console.log("outer"); export const who = "outer", root = 1;`,
    "tests/unit/irt_helper.js": `console.log("inner"); export const who = "inner";`,
    "tests/other/irt_helper.ts": `export const who = "other";`,
    "lib.ts": `console.log("required"); export const extra = 2;`,
    "tests/unit/t.irt": `[who, root, extra, typeof basename]\n_eql(["inner", 1, 2, "function"])`,
  });
  const result = await project.run(["tests", "-r", "lib.ts", "-r", "node:path"]);
  assertHas(result.stdout, "required", "outer", "inner");
  assertPassed(result, 1);
});

Deno.test("encodings and line ends give the same result", async () => {
  const text = '// café\nconst s = `é\nb`\n_eql("\\xe9\\nb")\n9\n-4\n_eql(-4)\nnull.x\n';
  const utf16 = Buffer.from(`\ufeff${text}`, "utf16le");
  using project = new Project({
    "plain.irt": text,
    "bom.irt": `\ufeff${text}`,
    "crlf.irt": text.replaceAll("\n", "\r\n"),
    "cr.irt": text.replaceAll("\n", "\r"),
    "shebang.irt": text.replace("// café", "#!/usr/bin/env irt").trimEnd(),
    "le.irt": utf16,
    "be.irt": Buffer.from(utf16).swap16(),
    "legacy.irt": Buffer.from(text, "latin1"),
  });
  const { stdout } = await project.run(["."]);
  assertHas(stdout, "16 TESTs: 16 OK, 0 DIFFs, 8 ERRORs.");
  assert.equal(stdout.match(/\.irt:8:6 \[0\]/g)!.length, 8);
  assert.equal(stdout.match(/Windows-1252/g)!.length, 1);
});

Deno.test("each limit gets a clear refusal", async () => {
  using project = new Project({
    "huge.irt": new Uint8Array(33 * 1024 * 1024).fill(32),
    "limits.irt":
      `"x".repeat(9 << 20)\n_eql("")\nlet deep = []\nfor (let i = 0; i < 600; i++) deep = [deep]\ndeep\n_eql([])`,
    "nested.irt": "[".repeat(100_000),
  });
  const { stdout, code } = await project.run(["."]);
  assertHas(stdout, "32 MiB", "8 MiB", "500 levels", "nested");
  assert.equal(code, 1);
});

Deno.test("colour follows FORCE_COLOR and NO_COLOR", async () => {
  using project = new Project({ "t.irt": PASS });
  assertHas(
    (await project.run(["t.irt"], { env: { FORCE_COLOR: "1" } })).stdout,
    "\x1b[36m*** Running",
    "\x1b[32mOK!",
  );
  assert.ok(!(await project.run(["t.irt"])).stdout.includes("\x1b"));
  await using terminal = await project.terminal(["t.irt"], { env: { NO_COLOR: "1" } });
  await terminal.waitFor("The TEST is OK!");
  assert.equal(terminal.colorOf("OK!"), "default");
});

Deno.test("Ctrl-C during a file runs its hooks and exits 130", async () => {
  using project = new Project({
    "waits.irt":
      `irt_at_exit(() => console.log("hook ran"))\nconsole.log("started")\nawait new Promise((resolve) => setTimeout(resolve, 60_000))`,
    "spins.irt": `console.log("started")\nfor (;;);`,
  });
  for (const [file, last] of [["waits.irt", "hook ran"], ["spins.irt", "Interrupted"]]) {
    await using terminal = await project.terminal([file]);
    await terminal.waitFor("started");
    terminal.press("ctrl-c");
    await terminal.waitFor(last);
    assert.equal(await terminal.exited, 130);
  }
});
