import assert from "node:assert/strict";
import { assertHas, assertPassed, Project, runSession } from "../support/irt.ts";
import { enter, prompt } from "../support/prompt.ts";

Deno.test("tt names what it does not compare, and where an older _ comes from", async () => {
  const cases = [
    ["5\nif (true) { 6 }", "This tests the value of line 1, since"],
    ["7\np 8", "This tests the value of line 4, since"],
    ["9\ndd nine\n// a comment", undefined],
    [
      "class Cart { #items = [1]; #n = 1; get n() { return this.#n } get size() { return this.#items.length } }\n[new Cart(), new Cart()]",
      "The private field #items of Cart at _[0] is not compared",
    ],
    [
      'Object.defineProperty({}, "n", { value: 1 })',
      "property n of the object is not compared: test _.n",
    ],
    [
      "new (class A { a = 1; get b() { return 2 } })()",
      "The getter b of A is not compared: test _.b",
    ],
    [
      '({ list: [new RangeError("a"), /a/, new Map(), new Uint8Array(1), new URL("a:b")] })',
      undefined,
    ],
    ["globalThis.Date = class extends Date {}\nnew Date(0)", undefined],
  ];
  const { stdout } = await runSession([
    ...cases.flatMap(([entries]) => [entries!, "tt"]),
    'new Response("a")\ntt',
  ]);
  const afterEach = stdout.split(">> tt\n").slice(1).map((text) => text.split(">>")[0]);
  cases.forEach(([, note], at) => {
    assert.equal(afterEach[at].match(/Note:/g)?.length ?? 0, note ? 1 : 0, afterEach[at]);
    if (note) assertHas(afterEach[at], note);
  });
  assertHas(stdout, '_eql(new Date("1970-01-01T00:00:00.000Z"))', "body: a");
});

Deno.test("te and _error record the very error, and a(…) is a value", async () => {
  using project = new Project();
  const { stdout, results } = await project.session([
    "class Http extends Error { status = 404 }",
    'throw new Http("no")',
    "te",
    'throw new Error("why", { cause: new Http("no") })',
    "_error.cause.status",
    "ae args[0] * 2",
    "a(5) + 1",
    "const r = a(a(1)) // twice",
    "[1].map((a) => a)",
    "r",
    "tt",
    "save t.irt",
  ]);
  assertHas(stdout, '_throws("Error: no", { class: "Http", status: 404 });');
  assertHas(stdout, '_throws("Error: why", `', "cause: !Http", "Saved 3 tests");
  assert.deepEqual(results.map((text) => text.split("\n")[0]), ["404", "11", "4", "[ 1 ]", "4"]);
  assertPassed(await project.run(["t.irt"]), 3);
});

Deno.test("no file command runs by accident, and each follows Deno.chdir", async () => {
  const names = ["a.txt", "b.txt", "c.txt", "not", "d/a.txt", "d/e.txt"];
  using project = new Project({
    ...Object.fromEntries(names.map((name) => [name, ""])),
    "t.irt": 'import { rm } from "./gone.ts"',
  });
  const { stdout, results } = await project.session([
    "rm c.txt // not b.txt",
    'rm("b.txt") || not',
    "const rm = (k) => k",
    'import { del as rm_rf, cat as other } from "./gone.ts"',
    'rm_rf("d")',
    "rr",
    'rm("a.txt")',
    'Deno.chdir("d")',
    "pwd",
    '.rm("a.txt") // not b.txt',
    "cat e.txt",
  ]);
  assertHas(stdout, "cannot be part of an expression", "write .rm_rf", "write .rm\n");
  assertHas(stdout, JSON.stringify(project.path("d")));
  assert.doesNotMatch(stdout, /write \.cat|Cannot (remove|read)/, results.join());
  assertHas((await project.session(['rm("a.txt")'], ["t.irt", "-i"])).stdout, "write .rm");
  const exists = (name) =>
    [...Deno.readDirSync(project.path(`${name}/..`))].some((entry) => name.endsWith(entry.name));
  assert.deepEqual(names.filter(exists), ["a.txt", "b.txt", "not", "d/e.txt"]);
});

Deno.test("irt asks before it drops steps, and before it runs recovered ones", async () => {
  using project = new Project({ "t.irt": "1\n", "other/keep": "" });
  {
    await using terminal = await project.terminal(["t.irt", "-i"]);
    await enter(terminal, 1, 'console.log("ran " + Math.abs(-2))');
    await enter(terminal, 2, "rr");
    await terminal.waitFor("1 step is not saved. Leave anyway? [y/N]");
    terminal.type("n");
    await prompt(terminal, 3);
  }
  assert.equal((await project.run(["--recover"], { cwd: "other" })).code, 2);
  await using terminal = await project.terminal(["--recover"]);
  await terminal.waitFor(/Math\.abs[^]*Run these steps again\? \[y\/N\]/);
  terminal.type("n");
  await terminal.waitFor((screen) =>
    screen.includes("The log is kept") && !screen.includes("ran 2")
  );
});
