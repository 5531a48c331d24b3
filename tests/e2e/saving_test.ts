import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { assertHas, assertPassed, Project } from "../support/irt.ts";

const CART = `export const total = (items: { price: number; qty: number }[]) => {
  if (items.some((item) => item.qty < 0)) throw new RangeError("qty must be positive");
  return items.reduce((sum, item) => sum + item.price * item.qty, 0);
};`;

Deno.test("a session is saved, replays, and fails once the code changes", async () => {
  using project = new Project({ "cart.ts": CART });
  await project.session([
    'import { total } from "./cart.ts"',
    "total([{ price: 4, qty: 2 }])",
    'tt "totals a cart"',
    "total([{ price: 4, qty: -1 }])",
    "te refuses a negative quantity",
    "save tests/cart.irt",
  ]);
  assert.equal(
    project.read("tests/cart.irt"),
    `// Run with irt. Each check tests the value of the statement above it.
import { total } from "../cart.ts";

desc("totals a cart");
total([{ price: 4, qty: 2 }]);
_eql(8);

desc("refuses a negative quantity");
total([{ price: 4, qty: -1 }]);
_throws("RangeError: qty must be positive", { class: "RangeError" });
`,
  );
  assertPassed(await project.run(["tests"]), 2);
  project.write("cart.ts", CART.replace("* item", "+ item"));
  const { stdout, code } = await project.run(["tests"]);
  assertHas(stdout, "DIFFS! totals a cart", "~  8", "!  6");
  assert.equal(code, 1);
});

Deno.test("a saved value never passes for another", async () => {
  const pairs = [
    ["Array(150).fill(0)", "Array(150).fill(0).with(149, 1)"],
    ['new Error("load", { cause: "disk" })', 'new Error("load", { cause: "net" })'],
    ['"\\nok\\n"', '"ok"'],
    ['"${a} ` $& */"', '"${a} `  */"'],
    ['"10%\\r20%"', '"10%\\n20%"'],
    ['"\\udc00"', '"\\ufffd"'],
  ];
  const values = (side: number) => `export const values = [${pairs.map((pair) => pair[side])}];`;
  using project = new Project({ "values.js": values(0) });
  await project.session([
    'import { values } from "./values.js"',
    ...pairs.flatMap((_, n) => [`values[${n}]`, "tt"]),
    "save t",
  ]);
  assertPassed(await project.run(["t.irt"]), pairs.length);
  project.write("values.js", values(1));
  assertHas(
    (await project.run(["t.irt"])).stdout,
    "!  - 1",
    "cause: net",
    "6 TESTs: 0 OK, 6 DIFFs",
  );
});

Deno.test("whatever was recorded replays to the same values", async () => {
  using project = new Project();
  const { stdout } = await project.session([
    ...["9", "-4", "tt", "  [1]", "tt"],
    ...["const a = 1", "const a = 2", "undo", "tt", "a", "tt"],
    ...["5", "oops", "tt", "__[1] + __[2]", "tt"],
    ...["null.x", "_error.name", "tt"],
    ...["null.y", "_throws(TypeError)", "3", "_eql(4)", "undo", "_eql(3)"],
    ...["const desc = 1, Map = class {}", "new globalThis.Map([[1, 2]])", 'tt "hidden names"'],
    ...[
      "let n = 0",
      "({ get changes() { return n++ } })",
      "tt",
      "Promise.resolve()",
      "tt",
      "dd last one",
      "0",
      "tt",
    ],
    "save t.irt",
  ]);
  assertHas(stdout, "changes from one reading", "await it first");
  const result = await project.run(["t.irt"]);
  assertHas(result.stdout, "OK! hidden names", "OK! last one");
  assertPassed(result, 12);
});

Deno.test("save puts the steps where the session opened, and changes no other byte", async () => {
  const before =
    "\ufeff// café\r\nconst n = 2 // two\r\n  irt(); // stop\r\nn\r\n_eql(3) /* wrong */\r\ninsert_file('sub/part.irt')";
  using project = new Project({ "t.irt": before, "sub/part.irt": "irt(); 1\n", "m.ts": "" });
  await project.session(
    [
      "n + 1",
      "tt",
      "save",
      "save",
      "s = `a\nb`",
      "save",
      "x",
      "s = 7",
      "x",
      'import "./m.ts"',
      "x",
      "s = 8",
      "s = 9",
      "save",
      "undo",
      "save",
    ],
    ["t.irt", "-i"],
  );
  assert.equal(
    Buffer.from(Deno.readFileSync(project.path("t.irt"))).toString(),
    "\ufeff// café\r\nconst n = 2 // two\r\n\r\n  n + 1;\r\n  _eql(3);\r\n\r\ns = `a\r\nb`;\r\n  irt(); // stop\r\nn\r\n_eql(3) /* wrong */\r\n\r\ns = 7;\r\ninsert_file('sub/part.irt')\r\n\r\ns = 8;",
  );
  assert.equal(project.read("sub/part.irt"), 'import "../m.ts";\nirt(); 1\n');
});

Deno.test("te at a file's error records only the test", async () => {
  using project = new Project({ "t.irt": 'JSON.parse("")\n1\n' });
  await project.session(["tt", "te", "save"], ["t.irt", "-i"]);
  assert.equal(
    project.read("t.irt"),
    'JSON.parse("")\n_throws("SyntaxError: Unexpected end of JSON input", { class: "SyntaxError" });\n\n1\n',
  );
});

Deno.test("save is refused if the file changed, and save_as rewrites relative paths", async () => {
  const source = `import { n } from './n.ts'
insert_file("part.irt")
require("./c.cjs").c + (await import(\`./n.ts\`)).n + Deno.readTextFileSync(new URL("d.txt", import.meta.url))
_eql("3d")
`;
  using project = new Project({
    "t.irt": source,
    "n.ts": "export const n = 1;",
    "c.cjs": "exports.c = 2",
    "part.irt": "",
    "d.txt": "d",
  });
  const { stdout } = await project.session([
    'Deno.writeTextFileSync("t.irt", "// mine")',
    "undo",
    "n",
    "tt",
    "save",
    'sa "deep er/copy.irt"',
  ], ["t.irt", "-i"]);
  assertHas(stdout, "changed on disk", "save_as", "Saved");
  assert.equal(project.read("t.irt"), "// mine");
  assertHas(
    project.read("deep er/copy.irt"),
    "from '../n.ts'",
    'insert_file("../part.irt")',
    '"../c.cjs"',
    "`../n.ts`",
    '"../d.txt"',
    "n;\n_eql(1);\n",
  );
  assertPassed(await project.run(["deep er"]), 2);
});

Deno.test("replacing another file needs a yes", async () => {
  using project = new Project({ "old.irt": "// precious\n" });
  const { stdout } = await project.session(["1", "save", "save old.irt", "2", "save old.irt", "n"]);
  assertHas(stdout, "Give a path", "Not saved", "=> 2", "Not saved");
  assert.equal(project.read("old.irt"), "// precious\n");
  await project.session(["1", "save old.irt", "y", "2", "save"]);
  assert.equal(project.read("old.irt"), "1;\n2;\n");
});

Deno.test("a test saved into a Windows-1252 file keeps its encoding", async () => {
  using project = new Project({ "t.irt": Buffer.from("// caf\xe9\n", "latin1") });
  await project.session(['"\\u{1f600}"', 'tt "☂"', "save"], ["t.irt", "-i"]);
  assert.equal(Deno.readFileSync(project.path("t.irt"))[6], 0xe9);
  assertPassed(await project.run(["t.irt"]), 1);
});
