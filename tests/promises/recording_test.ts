// No recorded step is lost: not a failing test, not after a kill, and not to an editor.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { assertHas, assertPassed, IRT, Project } from "../support/irt.ts";
import { enter } from "../support/prompt.ts";
import { posixTest } from "../support/sandbox.ts";

const tests = (text) => text.replace(/^\/\/ Run with irt.*\n\n?/, "");

Deno.test("a typed check that fails is saved, and passes once the code is right", async () => {
  using project = new Project({ "m.ts": "export const f = () => 2, g = () => { throw 1 };" });
  const { output } = await project.session([
    `import { f, g } from "./m.ts"`,
    `desc("is three")`,
    "f()",
    "_eql(3)",
    "f()",
    `_throws(RangeError)`,
    "g()",
    "_eql(4)",
    "_eql(nope)",
    "save red.irt",
  ]);
  assertHas(
    output,
    "The failing test is recorded.",
    "Saved 3 tests to red.irt",
    `red.irt:6 "is three" fails now`,
    "red.irt:9 fails now",
    "red.irt:12 fails now",
  );
  assert.doesNotMatch(output, /It replays|Remedy/);
  assert.equal(
    tests(project.read("red.irt")),
    `import { f, g } from "./m.ts";\n\ndesc("is three");\nf();\n_eql(3);\n\nf();\n_throws(RangeError);\n\ng();\n_eql(4);\n`,
  );
  project.write(
    "m.ts",
    "let n = 0; export function f() { if (n++) throw new RangeError(); return 3 }\nexport const g = () => 4;",
  );
  assertPassed(await project.run(["red.irt"]), 3);
});

Deno.test("accept mends a typed check, and undo drops one with its description", async () => {
  using project = new Project();
  const { output, code } = await project.session([
    "const a = [1, 2]; a.at(0); _eql(5) // first",
    "accept",
    `dd "wrong"`,
    "a.at(1)",
    "_eql(7)",
    "undo",
    "tt",
    "for (const n of a) { n * 0; _eql(1) }",
    "accept",
    "conf verifyOnSave false",
    "a.at(0)",
    "_eql(9)",
    "save t.irt",
  ]);
  assertHas(output, "_eql(1); // first", `Dropped: desc("wrong");\n_eql(7);`, "1 test fails now.");
  assert.equal(code, 1);
  assert.equal(
    tests(project.read("t.irt")),
    "const a = [1, 2];\na.at(0);\n_eql(1); // first\n\na.at(1);\n_eql(2);\n\n" +
      "for (const n of a) { n * 0; _eql(0) }\n\na.at(0);\n_eql(9);\n",
  );
});

Deno.test("recovery goes on with the saved file and the session's options", async () => {
  using project = new Project({ ".env.test": "N=5", "setup.ts": "export const base = 10;" });
  const options = ["-e", "test", "-r", "./setup.ts", "--allow-read", "--allow-env", "--", "arg"];
  const first = ["const a = 1", "a + 1", "tt", "save t.irt", "save_as u.irt"];
  const lost = ["[a + 2, base, process.env.N, ...Deno.args]", `tt "second"`];
  assertHas((await project.session([...first, ...lost], options)).output, "Not saved: 1 test.");
  const { output, results } = await project.session(
    [`Deno.permissions.querySync({ name: "run" }).state`, "undo", "save"],
    ["--recover"],
  );
  assertHas(output, "Running: u.irt", "Recovered 2 steps", "Saved 1 test to u.irt", "It replays.");
  assert.notEqual(results[0], `"granted"`);
  assertPassed(await project.run(["u.irt"]), 2);
  assert.equal((await project.run(["--recover"])).code, 2);
});

Deno.test("recovered steps return to their own lines, after saves and edits", async () => {
  const text = "let n = 1;\nirt();\nn = 2;\nn;\n_eql(0);\nn = 3;\n";
  using project = new Project({ "t.irt": text });
  const atStop = ["n + 10", "tt", "save", "n + 20", "tt", "save_as copy.irt", "x"];
  await project.session([...atStop, "n + 30", "tt", "x", "n + 40", "tt"], ["-i", "t.irt"]);
  project.write("t.irt", `// A new first line.\nconst m = 0;\n${project.read("t.irt")}m;\n`);
  const { output } = await project.session(["save"], ["--recover"]);
  assert.doesNotMatch(output.slice(output.indexOf("Saved")), /_eql\([1-4]\d\)/);
  assert.equal(
    project.read("t.irt").replace(/\s+/g, " "),
    "// A new first line. const m = 0; let n = 1; n + 10; _eql(11); n + 20; _eql(21); irt(); " +
      "n = 2; n; _eql(0); n + 30; _eql(32); n = 3; m; n + 40; _eql(43); ",
  );
});

Deno.test("a session that is recovered in the middle of a file lets the file go on", async () => {
  using project = new Project({ "t.irt": "let n = 1;\nirt();\nn = 2;\n_eql(2);\n" });
  await project.session(["n + 1", "tt"], ["-i", "t.irt"]);
  project.write("t.irt", `import "./missing.ts";\n${project.read("t.irt")}`);
  assertHas((await project.session([], ["--recover"])).output, "They are kept for irt --recover");
  project.write("missing.ts", "");
  const { output, results } = await project.session(["n", "save", "x"], ["--recover"]);
  assert.deepEqual(results, ["1"]);
  assertHas(output, "[interactive t.irt:3]", "It replays.", "OK! n = 2");
  assertPassed(await project.run(["t.irt"]), 2);
});

Deno.test("a journal of the first two releases is still recovered", async () => {
  using project = new Project({ "t.irt": "const a = 1;\n" });
  await project.session(["1", "tt"]);
  const folder = [".local/state", "Library/Application Support", "AppData/Local"]
    .map((state) => project.path(`~/${state}/irt/journals`)).find(existsSync);
  const [{ name }] = Deno.readDirSync(folder);
  const origin = JSON.stringify({ cwd: project.dir, file: project.path("t.irt") });
  Deno.writeTextFileSync(`${folder}/${name}`, `${origin}\n[0,"a + 1;"]\n[1,"_eql(2);"]`);
  await project.session(["save"], ["--recover"]);
  assertPassed(await project.run(["t.irt"]), 1);
});

Deno.test("steps that an editor's older text has replaced are offered again", async () => {
  using project = new Project({ "t.irt": "1;\n_eql(1);\n" });
  const write = (text) => `p Deno.writeTextFileSync("t.irt", ${JSON.stringify(text)})`;
  const { output } = await project.session([
    "2",
    "tt",
    "save",
    write("// edited\n1;\n_eql(1);\n"),
    "save",
    "y",
    write("1;\n_eql(1);\n"),
    "3",
    "tt",
    "save_as u.irt",
    "y",
  ], ["-i", "t.irt"]);
  assertHas(output, "t.irt no longer has the 1 test that you saved", "Saved 1 test to t.irt");
  assertPassed(await project.run(["u.irt"]), 3);
  const edit = await project.session(
    ["4", "tt", "save", write("1;\n_eql(1);\n\n4;\n_eql(2 + 2);\n"), "save"],
    ["-i", "t.irt"],
  );
  assertHas(edit.output, "There is nothing new to save.");
  assert.doesNotMatch(edit.output, /no longer/);
});

Deno.test("leaving asks about saved steps that are gone from the file", async () => {
  using project = new Project({ "t.irt": "1;\n_eql(1);\n" });
  await using terminal = await project.terminal(["-i", "t.irt"]);
  for (const [at, entry] of ["2", "tt", "save"].entries()) await enter(terminal, at + 1, entry);
  await terminal.waitFor("It replays.");
  project.write("t.irt", "1;\n_eql(1);\n");
  await enter(terminal, 4, "x");
  await terminal.waitFor("Stay, so that you can save again? [Y/n]");
  terminal.press("enter");
  await enter(terminal, 5, "save");
  await terminal.waitFor(/Type save[^]*Saved 1 test/);
  assertPassed(await project.run(["t.irt"]), 2);
});

posixTest("where nothing can be written, irt prints the steps and promises nothing", async () => {
  const limited = ["sh", "-c", `trap "" XFSZ; ulimit -f 0; exec "$@"`, "sh", ...IRT];
  using project = new Project({}, limited);
  const { output } = await project.session(["6 * 7", "tt", "save t.irt"]);
  assertHas(output, "Cannot create t.irt", "could not write them down", "6 * 7;", "_eql(42);");
  assert.doesNotMatch(output, /run irt --recover/);
});

Deno.test("a save that would pass the size limit is refused, and keeps the steps", async () => {
  const text = `/*${" ".repeat(31 * 2 ** 20)}*/\n1;\n_eql(1);\n`;
  using project = new Project({ "t.irt": text });
  const { output } = await project.session(
    [`"x".repeat(2 ** 20); void 0`, "undo", "tt", "save", "status"],
    ["-i", "t.irt", "--noecho"],
  );
  assertHas(output, "larger than the limit of 32 MiB. Your steps are kept", "Not saved: 1 test");
  assert.ok(project.read("t.irt") === text);
});

Deno.test("a path without .irt means the file that has it", async () => {
  using project = new Project({ "tests/cart.irt": "1;\n_eql(1);\n" });
  assertPassed(await project.run(["tests/cart"]), 1);
  await using terminal = await project.terminal(["tests/more"]);
  await terminal.waitFor("more.irt does not exist. Create it?");
  terminal.type("y");
  for (const [at, entry] of ["2", "tt", "save"].entries()) await enter(terminal, at + 1, entry);
  await terminal.waitFor("It replays.");
  assertPassed(await project.run(["tests"]), 2);
});

Deno.test("after any sequence of saves and kills, recovery leaves every test in a file that passes", async () => {
  for (let seed = 1; seed <= Number(Deno.env.get("IRT_SEEDS") ?? 6); seed++) {
    let state = seed * 7919, count = 0;
    const pick = (items) => items[(state = state * 48271 % 2147483647) % items.length];
    const start = "let n = 0;\n";
    const text = pick([undefined, start, `${start}irt();\nn = 100;\n_eql(100);\n`]);
    using project = new Project(text ? { "t.irt": text } : {});
    project.write("~/.irtrc.ts", "export default { verifyOnSave: false };");
    const names = [];
    const test = () => [pick(["n", "++n", "n * 2"]), `tt "t${names.push(`t${++count}`) && count}"`];
    const moves = [
      test,
      test,
      () => ["n += 3"],
      () => ["n + 1"],
      () => ["n", `tt "undone"`, "undo"],
      () => ["save t.irt"],
      () => text ? [`save_as copy${count++}.irt`] : ["save t.irt"],
    ];
    const some = () => [...Array.from({ length: 6 }, () => pick(moves)()).flat(), ...test()];
    const entries = [text ? some() : [start, ...some()], some(), ["save t.irt"]];
    for (const [at, each] of entries.entries()) {
      await project.session(each, at > 0 ? ["--recover"] : text ? ["-i", "t.irt"] : []);
    }
    const { code, output } = await project.run(["t.irt"]);
    const about = `seed ${seed}: ${JSON.stringify(entries)}\n${project.read("t.irt")}`;
    assert.deepEqual([code, output.match(/(?<=OK! )(t\d+|undone)/g)], [0, names], about);
  }
});

Deno.test("accept still works after loosen has refused a typed check", async () => {
  using project = new Project();
  const { output } = await project.session(["[1]", "_eql([])", "loosen", "accept", "save t.irt"]);
  assertHas(output, "use accept", "It replays.");
  assert.equal(tests(project.read("t.irt")), "[1];\n_eql([1]);\n");
});
