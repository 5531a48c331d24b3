import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { assertHas, assertPassed, Project } from "../../support/irt.ts";
import { answers, isWindows, LIB, ProjectWithPrograms } from "./support.ts";

Deno.test("every form of target opens the right file at the right line", async () => {
  using project = new ProjectWithPrograms({
    "lib.ts": LIB,
    "a (1).txt": "",
    "t.irt": 'import { Cart, total } from "./lib.ts"\nconst lib = "lib.ts"\nirt()\n',
  });
  const expected = {
    "vi": "t.irt:3",
    "vi lib.ts": "lib.ts:1",
    "vi lib.ts, 2": "lib.ts:2",
    "vi lib.ts:3": "lib.ts:3",
    'vi "lib.ts", 4': "lib.ts:4",
    "vi(lib, 2 + 3)": "lib.ts:5",
    "vi lib, 6": "lib.ts:6",
    'vi { file: "lib.ts", line: 7 }': "lib.ts:7",
    "vi [lib, 8]": "lib.ts:8",
    "vi total": "lib.ts:6",
    "vi Cart.prototype.add": "lib.ts:19",
    "vi method_location(total)": "lib.ts:6",
    "total(null)\nvi [0]": "lib.ts:7",
    "vi at Cart.add (lib.ts:20:5) [3]": "lib.ts:20",
    "vi at async f (a (1).txt:9:1)": "a (1).txt:9",
    [`vi     at ${pathToFileURL(project.path("a (1).txt"))}:10:2`]: "a (1).txt:10",
    "vi lib.ts:11:4: error: no": "lib.ts:11",
    "vi a (1).txt": "a (1).txt:1",
    "vi new.ts": "new.ts:1",
  };
  await project.session(Object.keys(expected), ["t.irt", "-i"]);
  assert.deepEqual(project.opened, Object.values(expected));
});

Deno.test("a target that is no file is refused with the reason", async () => {
  using project = new ProjectWithPrograms();
  const expected = {
    "vi": "This session is in no file. Name one, as in vi cart.ts",
    "vi [0]": "No stack trace has been printed yet",
    "vi totl": "There is no variable or file totl. Quote the name of a new file.",
    "vi [].map": "map is built in, and has no file",
    "vi () => 1": "That code was typed at the prompt, in no file",
    "vi(null)": "There is nothing to edit in null. Quote a file's name.",
  };
  const { stdout } = await project.session([...Object.keys(expected), "null.x", "vi 4"]);
  const printed = answers(stdout);
  for (const [entry, message] of Object.entries(expected)) assert.equal(printed[entry], message);
  assert.equal(printed["vi 4"], "The last stack trace has the frames [0] to [0]");
  assert.deepEqual(project.calls, []);
});

Deno.test("a name with spaces, quotes and $(…) reaches the editor as one argument", {
  ignore: isWindows,
}, async () => {
  const name = `-a "b" 'c' $(touch hit) \`touch hit\`; {line}.irt`;
  using project = new ProjectWithPrograms({ [name]: "irt()\n" });
  await project.session(["nn", `em ${JSON.stringify(name)}`, `ed(${JSON.stringify(name)} + "")`], [
    `./${name}`,
    "-i",
  ]);
  assert.deepEqual(
    project.calls.map(({ args }) => args),
    ["nano", "emacs", "edit"].map((editor) => [editor, "1", project.path(name)]),
  );
  assert.deepEqual([...Deno.readDirSync(project.dir)].map((entry) => entry.name), [name]);
});

Deno.test("an edited value is returned, and replays", async () => {
  using project = new ProjectWithPrograms({}, [["qty: 1", "qty: [2]"]]);
  const { results } = await project.session([
    "const item = { qty: 1, on: new Date(0) }",
    "vi item",
    "_.qty",
    "tt",
    "item.qty",
    "save t.irt",
  ]);
  assert.equal(project.calls[0].text, 'qty: 1\n"on": !Date 1970-01-01T00:00:00.000Z\n');
  assert.deepEqual(results.slice(1), [
    "{ qty: [ 2 ], on: 1970-01-01T00:00:00.000Z }",
    "[ 2 ]",
    "1",
  ]);
  assertPassed(await project.run(["t.irt"]), 1);
  assert.throws(() => Deno.statSync(project.calls[0].args[2]), Deno.errors.NotFound);
});

Deno.test("an edited instance keeps its class, also in stopped synchronous code", async () => {
  using project = new ProjectWithPrograms({
    "t.irt":
      "function f() {\n  const p = new (class P { x = 1; twice() { return this.x * 2 } })()\n  irt(binding)\n}\nf()\n",
  }, [["x: 1", "x: 21"]]);
  const { results } = await project.session(["vi p", "_.twice()"], ["t.irt", "-i"]);
  assert.deepEqual(results, ["P { x: 21 }", "42"]);
});

Deno.test("an edit that cannot be read is offered again, and never lost", async () => {
  using project = new ProjectWithPrograms({}, [["1", "[1"], ["[1", "[1]"], ["2", "[2"]]);
  const { stdout } = await project.session([
    "vi { a: 1 }",
    "y",
    "vi { b: 2 }",
    "n",
    "vi { f() {} }",
  ]);
  assertHas(stdout, "Edit it again? [Y/n] y", "=> { a: [ 1 ] }", "Your edit is kept in");
  assert.equal(Deno.readTextFileSync(project.calls[2].args[2]), "b: [2\n");
  assertHas(project.calls[3].text, "# Cannot rebuild !function f");
  assertHas(stdout, "The value is unchanged.");
});

Deno.test("the clipboard gets the last session's steps, or all of them", async () => {
  using project = new ProjectWithPrograms({ "t.irt": "irt()\n0\nirt()\n" });
  const { stdout } = await project.session(["cl", "1 + 1", "x", '"é"', "tt", "cl", "cll", "cnn"], [
    "t.irt",
    "-i",
  ]);
  assertHas(stdout, "No step has been recorded yet", "Copied 2 lines", "Copied 3 lines");
  const last = '"é";\n_eql("é");\n';
  assert.deepEqual(project.calls.slice(0, 3).map(({ text }) => text), [
    last,
    `1 + 1;\n${last}`,
    last,
  ]);
  assert.deepEqual(project.calls[3].args, ["nano", "3", project.path("t.irt")]);
});

Deno.test("a missing program gets a message that names its setting", async () => {
  using project = new Project({
    "~/.irtrc.ts": 'export default { emacsCommand: "no-emacs", clipboardCommand: "no-clip" }',
  });
  const { stdout } = await project.session(["1", "em a.ts", "cl", "ed a.ts"], [], {
    env: { VISUAL: "no-visual", EDITOR: "no-editor" },
  });
  assertHas(
    stdout,
    'Cannot start "no-emacs": no such program. Set emacsCommand',
    'Cannot start "no-clip": no such program. Set clipboardCommand',
    'Cannot start "no-visual": no such program. Set editCommand',
  );
});
