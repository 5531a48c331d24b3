import assert from "node:assert/strict";
import { assertHas, assertPassed, IRT, Project } from "../../support/irt.ts";
import { exists, IS_WINDOWS } from "./support.ts";

const POINT = "class Point { x = 1; y = 2 }\nnew Point();\n";

/** A file before and after `--update`. */
const REWRITES: Record<string, [string, string]> = {
  "CRLF, comments and no final newline": [
    "// one\r\n[1, 2];\r\n_eql([1, 3]); // two\r\n\r\n4;\r\n_eql( 4 ) /* end */",
    "// one\r\n[1, 2];\r\n_eql([1, 2]); // two\r\n\r\n4;\r\n_eql( 4 ) /* end */",
  ],
  "layout, comments and quotes": [
    "({ a: 1, b: 'x', c: [1, 2] });\n_eql({\n\tb: 'y', // b\n\tgone: 0, // gone\n\ta: 0x1,\n});",
    "({ a: 1, b: 'x', c: [1, 2] });\n_eql({\n\tb: 'x', // b\n\ta: 0x1,\n\tc: [1, 2],\n});",
  ],
  "placeholders": [
    "[1.5, 'id-1', 3];\n_eql([_near(1, 1), _match(/^id/), _any(String)]);",
    "[1.5, 'id-1', 3];\n_eql([_near(1, 1), _match(/^id/), 3]);",
  ],
  "a removed row, and a changed one": [
    "[{ sku: 'cup', n: 3 }];\n_eql([\n  // hot\n  { sku: 'tea', n: 3 }, // tea\n  { sku: 'cup', n: 2 }, // cup\n]);",
    "[{ sku: 'cup', n: 3 }];\n_eql([\n  { sku: 'cup', n: 3 }, // cup\n]);",
  ],
  "comments before items that move or go": [
    "[3, 1];\n_eql([/* one */ 1, /* two */ 2, /* three */ 3]);\n[3, 1];\n_eql([\n  /* a */ 1,\n  /* b */ 2,\n  /* c */ 3,\n]);",
    "[3, 1];\n_eql([/* three */ 3, /* one */ 1]);\n[3, 1];\n_eql([\n  /* c */ 3,\n  /* a */ 1,\n]);",
  ],
  "ids that are no longer equal, beside another change": [
    "({ a: 1, b: 2, n: 2 });\n_eql({ a: _any(Number, 'id1'), b: _any(Number, 'id1'), n: 1 });",
    "({ a: 1, b: 2, n: 2 });\n_eql({ a: _any(Number, 'id1'), b: 2, n: 2 });",
  ],
  "a new row": [
    "[{ id: 'a', n: 1 }, { id: 'b', n: 2 }];\n_eql([{ id: _any(String), n: 2 }]);",
    "[{ id: 'a', n: 1 }, { id: 'b', n: 2 }];\n_eql([{ id: _any(String), n: 1 }, { id: _any(String), n: 2 }]);",
  ],
  "a computed part": [
    "({ day: 86400, n: 2 });\n_eql({ day: 24 * 60 * 60, n: 1 });",
    "({ day: 86400, n: 2 });\n_eql({ day: 24 * 60 * 60, n: 2 });",
  ],
  "an empty call": ["[1];\n_eql();", "[1];\n_eql([1]);"],
  "to YAML": [`${POINT}_eql(1); // z`, `${POINT}_yaml_eql(\`\n  !Point\n  x: 1\n  y: 2\n\`); // z`],
  "from YAML": ["[1];\n_yaml_eql(`\n  !Point\n  x: 1\n`);", "[1];\n_eql([1]);"],
  "inside YAML": [
    `${POINT}_yaml_eql(\`\n    # why\n    !Point\n    x: !any Number\n    y: 5 # y\n\`);`,
    `${POINT}_yaml_eql(\`\n    # why\n    !Point\n    x: !any Number\n    y: 2 # y\n\`);`,
  ],
  "YAML that outgrows its line": [
    "({ a: 1, b: 2 });\n_yaml_eql(`a: 1`);",
    "({ a: 1, b: 2 });\n_yaml_eql(`\n  a: 1\n  b: 2\n`);",
  ],
  "an error": [
    "throw new RangeError('new');\n_throws('Error: old');",
    "throw new RangeError('new');\n_throws('RangeError: new');",
  ],
  "a loop with one value": [
    "1;\nfor (const n of [1, 2]) _eql(0);",
    "1;\nfor (const n of [1, 2]) _eql(1);",
  ],
};

Deno.test("--update changes only what it must", async () => {
  const cases = Object.entries(REWRITES);
  using project = new Project(Object.fromEntries(cases.map(([n, [old]]) => [`${n}.irt`, old])));
  const first = await project.run([".", "-u", "--no-isolate"]);
  assert.equal(first.code, 0, first.output);
  assertHas(first.stdout, "Updated 1 saved value in an error.irt", "1 OK, 17 UPDATED, 0 DIFFs");
  for (const [name, [, after]] of cases) assert.equal(project.read(`${name}.irt`), after);
  assertPassed(await project.run([".", "--no-isolate"]), 18);
});

Deno.test("--update reports and leaves what it cannot mend, and mends the rest", async () => {
  const left = [
    "const n = 2; 1; _eql(n);",
    "1; _eql({ total: 1 + 1 });",
    "1; _yaml_eql(`${n}`);",
    '1; _throws("Error: x");',
    "null.x; _throws(RangeError);",
    'for (const v of [1, 2]) { await insert_file("./steps") }',
    '1; insert_file("./check"); 2; insert_file("./check");',
    "({ a: 1, b: 1 }); _eql({ a: n, b: 2 });",
    "[1]; _eql([1, n]);",
  ].join("\n");
  const files = { "check": "_eql(1);", "steps": "Math.random(); _eql(5);" };
  using project = new Project({ ...files, "t.irt": `${left}\n1; _eql(2);` });
  const { code, stdout } = await project.run(["t.irt", "-u"]);
  assertHas(
    stdout,
    "Updated 1 saved value in t.irt",
    ...[1, 2, 3].map((line) => `Not updated: t.irt:${line}: its expected value is computed`),
    "t.irt:4: nothing was thrown",
    "t.irt:5: its expected error is not a plain text",
    "steps:1: the test ran several times, with different values",
    "check:1: the test ran several times, with different values",
    ...[8, 9].map((line) => `t.irt:${line}: its expected value is computed`),
  );
  assert.equal(code, 1);
  assert.equal(project.read("t.irt"), `${left}\n1; _eql(1);`);
  for (const [name, text] of Object.entries(files)) assert.equal(project.read(name), text);
});

Deno.test("a file that several insert is updated only if they agree", async () => {
  const user = (n: number) => `7; insert_file("./same");\n${n}; insert_file("./differs");`;
  const check = "_eql(1);";
  using project = new Project({ "a.irt": user(1), "b.irt": user(2), same: check, differs: check });
  const { code, stdout } = await project.run([".", "-u", "-j", "2"]);
  assertHas(stdout, "Updated 1 saved value in same", "differs:1: the test ran several times");
  assert.deepEqual([code, project.read("same"), project.read("differs")], [1, "_eql(7);", check]);
});

Deno.test("a file that is read-only, or changed meanwhile, is left with a reason", async () => {
  const editsItself = '1; _eql(2);\nDeno.writeTextFileSync("edited.irt", "// mine");';
  using project = new Project({ "edited.irt": editsItself, "locked.irt": "1; _eql(2);" });
  Deno.chmodSync(project.path("locked.irt"), 0o444);
  const { code, stdout } = await project.run([".", "-u"]);
  Deno.chmodSync(project.path("locked.irt"), 0o644); // Or Wine could not remove the project.
  assertHas(
    stdout,
    "Cannot write edited.irt: that very place has changed on disk",
    "Cannot write locked.irt: the file is read-only",
    "0 OK, 2 DIFFs",
  );
  assert.equal(code, 1);
  assert.equal(project.read("edited.irt"), "// mine");
  assert.equal(project.read("locked.irt"), "1; _eql(2);");
});

Deno.test("an update keeps the mode and the symlink", { ignore: IS_WINDOWS }, async () => {
  using project = new Project({ "real/t": "1; _eql(2);" });
  Deno.chmodSync(project.path("real/t"), 0o750);
  Deno.symlinkSync("real/t", project.path("t.irt"));
  await project.run(["t.irt", "-u"]);
  assert.equal(project.read("real/t"), "1; _eql(1);");
  assert.equal(Deno.statSync(project.path("real/t")).mode! & 0o777, 0o750);
  assert.equal(Deno.readLinkSync(project.path("t.irt")), "real/t");
});

Deno.test("a write that fails, or is killed, half way leaves the original", {
  ignore: IS_WINDOWS,
}, async () => {
  const original = '"x".repeat(8e6);\n_eql("x");\n';
  using project = new Project({ "t.irt": original });
  const temporaries = () => [...Deno.readDirSync(project.dir)].filter((f) => f.name !== "t.irt");
  // Deno's caches must not be what meets the limit, so this has its own, and fills them first.
  const env = { DENO_DIR: project.path("~/deno") };
  Deno.mkdirSync(env.DENO_DIR);
  Deno.symlinkSync(`${project.env().DENO_DIR}/npm`, `${env.DENO_DIR}/npm`);
  assert.equal((await project.run(["t.irt", "-u"], { env })).code, 0);
  project.write("t.irt", original);
  // At the size limit the system kills the writer, or else fails the write as a full disk does.
  const update = (setUp: string) =>
    new Deno.Command("sh", {
      args: ["-c", `${setUp}; ulimit -f 15000; exec "$@"`, "sh", ...IRT, "t.irt", "-u"],
      cwd: project.dir,
      env: project.env(env),
      clearEnv: true,
    }).output();

  const failed = await update("trap '' XFSZ");
  assertHas(new TextDecoder().decode(failed.stdout), "Cannot write t.irt: file too large");
  assert.deepEqual([failed.code, project.read("t.irt"), temporaries()], [1, original, []]);

  const killed = await update("ulimit -c 0");
  assert.equal(killed.signal, "SIGXFSZ");
  assert.ok(exists(project, temporaries()[0].name), "the kill came during the write");
  assert.equal(project.read("t.irt"), original);
});
