import assert from "node:assert/strict";
import { assertHas, Project, runSession } from "../../support/irt.ts";
import { answers, LIB } from "./support.ts";

async function printsExactly(setup: string[], expected: Record<string, string>, files = {}) {
  const { stdout } = await runSession([...setup, ...Object.keys(expected)], files);
  const printed = answers(stdout);
  const actual = Object.keys(expected).map((entry) => [entry, printed[entry]]);
  assert.deepEqual(Object.fromEntries(actual), expected);
}

Deno.test("values print in full, default to _, and leave it alone", () =>
  printsExactly(["({ b: [1], a: 'x' })"], {
    "p": '{ b: [ 1 ], a: "x" }',
    "p 1, Array(150).fill(0)": `1\n[ ${Array(150).fill(0).join(", ")} ]`,
    "pp new Map([[1, 2]])": "Map(1) { 1 => 2 }",
    "ap": '{\n  a: "x",\n  b: [\n    1\n  ]\n}',
    "y": "b: [1]\na: x",
    "y(1, '\\x1b[2J')": '1\n---\n"\\x1b[2J"',
    "vd {a: 1, b: 2}, {a: 1, b: 3}": "   =  a: 1\n   ~  b: 2\n   !  b: 3",
    "vdiff(new Set([1, 2]), new Set([2, 1]))": "No difference.",
    "vd 1": "vd compares two values, and got 1",
    "_.a": '   => "x"',
  }));

Deno.test("vd tells two classes of one name apart", async () => {
  const { stdout } = await runSession(["vd new (class A {})(), new (class A {})()"]);
  assertHas(stdout, "~  !A", "!  !A");
});

Deno.test("ls lists members by class, and runs no getter", () =>
  printsExactly(['import { Cart } from "./lib.ts"', "class Sale extends Cart { off() {} }"], {
    "ls": "variables:\n  Cart  Sale",
    "ls new Sale()":
      "properties:\n  items\nSale#methods:\n  off\nCart#properties:\n  first\nCart#methods:\n  add",
    "ls [1] -g /^flat/": "Array#methods:\n  flat  flatMap",
    "ls Array -g is": "Array.methods:\n  isArray",
    "ls null": "No members.",
  }, { "lib.ts": LIB }));

Deno.test("show_source prints the TypeScript that the user wrote", () =>
  printsExactly([
    'import { Cart, scale, total } from "./lib.ts"',
    'import { old } from "./old.js"',
    "/** Picks. */",
    "const head = <T,>(xs: T[]): T => {\n  return xs[0]!;\n}",
    "const tools = { twice(n: number) { return n * 2 }, other: 1 }",
  ], {
    "show_source total": `From lib.ts:6\n${LIB.split("\n").slice(4, 8).join("\n")}`,
    "show_source Cart": `From lib.ts:10\n${LIB.split("\n").slice(9, 22).join("\n")}`,
    "show_source new Cart().add":
      "From lib.ts:19\n/** Adds an item. */\nadd(item: T): this {\n  return this;\n}",
    "show_source scale(2)": "From lib.ts:24\n(n: number): number => n * by",
    "show_source scale.bind(null)": `From lib.ts:24\n${LIB.split("\n")[23]}`,
    "show_source head":
      "From (irt):4\n/** Picks. */\nconst head = <T,>(xs: T[]): T => {\n  return xs[0]!;\n}",
    "show_source tools.twice": "From (irt):7\ntwice(n: number) { return n * 2 }",
    "show_source old": "From old.js:2\nexport const old = function () {}",
    "show_source [].map": "map is built in, and has no source. Try ri [].map",
    "show_source 3": "show_source needs a function, and got 3",
  }, { "lib.ts": LIB, "old.js": "// CRLF\r\nexport const old = function () {}\r\n" }));

Deno.test("show_source follows a function that an edit has moved", async () => {
  const { stdout } = await runSession([
    'import { total } from "./lib.ts"',
    'Deno.writeTextFileSync("lib.ts", "function a() {\\n\\n\\n\\n\\n\\n\\n}\\n" + Deno.readTextFileSync("lib.ts"))',
    "show_source total",
  ], { "lib.ts": LIB });
  assertHas(stdout, "From lib.ts:14\n/** Adds up the prices. */\nexport function total");
});

Deno.test("the commands work where synchronous code has stopped", async () => {
  using project = new Project({
    "lib.ts": LIB,
    "t.irt": 'import { total } from "./lib.ts"\nfunction f(n: number) {\n  irt(binding)\n}\nf(7)\n',
  });
  const entries = ["whereami", "y [n]", "ls", "show_source f", "ri total", "cat t.irt"];
  const { stdout } = await project.session([...entries, "pg () => console.log(n)", "x"], [
    "t.irt",
    "-i",
  ]);
  assertHas(
    stdout,
    "From t.irt:3\n    1: import",
    " -> 3:   irt(binding)\n    4: }\n    5: f(7)\n",
    "[7]",
    "variables:\n  f  n  total",
    "From t.irt:2\nfunction f(n: number) {",
    "Adds up the prices.",
    "f(7)\n",
    "console.log(n)\n7\n",
  );
});

Deno.test("measure times entries until it is switched off", async () => {
  const printed = answers(
    (await runSession(["measure", "1", "measure off", "2", "measure 3"])).stdout,
  );
  assert.match(printed["1"], /^ +=> 1\nprocessing time: \d+\.\d{4}s$/);
  assert.equal(printed["2"], "   => 2");
  assert.equal(printed["measure 3"], "measure takes on or off, and got 3");
});

Deno.test("conf changes settings at once, and save_conf keeps the rest of the file", async () => {
  using project = new Project({
    "~/.irtrc.ts": "// mine\nexport default {\n  tailSize: 5, // few\n};\n",
  });
  const { stdout } = await project.session([
    "conf",
    "conf tailSize = 7",
    "conf editCommand code -w",
    'conf({ nonSettingCommands: ["Math.abs"] })',
    "Math.abs(-1)",
    'conf tailSize "x"',
    "conf talSize",
    "conf viCommand [evil()]",
    "conf views {}",
    "save_conf",
  ]);
  assertHas(
    stdout,
    "irtOnDiffs: true\ntailOnIrt: false\ntailSize: 5\n",
    "tailSize: 7  // not saved",
    "#> 1",
    'tailSize must be a whole number, 0 or more, not "x"',
    'There is no setting talSize (did you mean "tailSize"?)',
    "conf runs no code",
    "only in the config file",
    "Saved tailSize, editCommand, nonSettingCommands to",
  );
  assert.equal(
    project.read("~/.irtrc.ts"),
    '// mine\nexport default {\n  tailSize: 7, // few\n  editCommand: "code -w",\n  nonSettingCommands: ["Math.abs"],\n};\n',
  );
});
