import assert from "node:assert/strict";
import { assertHas, assertPassed, Project } from "../../support/irt.ts";
import { enter } from "../../support/prompt.ts";

const HEADING = "// Run with irt. Each check tests the value of the statement above it.\n";

Deno.test("a saved file has each desc above its statement, and a gap between tests", async () => {
  using project = new Project();
  const { output } = await project.session([
    `import { basename } from "node:path"`,
    "const cart = [1, 2]",
    "cart",
    "cart.length + 1",
    "// The last item",
    "cart.at(-1)",
    `tt "takes the last"`,
    `tt "and again"`,
    "cart.push(3)",
    "cart.length",
    "_ * 2",
    "tt",
    "null.x",
    `te "throws"`,
    "cart[0] // a note is work",
    "save t.irt",
  ]);
  assertHas(
    output,
    "Saved 4 tests to t.irt\nLeft out 2 looks whose value nothing uses: cart; cart.length + 1\nIt replays.",
  );
  assert.equal(
    project.read("t.irt").replace(/_throws.*/, "_throws"),
    `${HEADING}import { basename } from "node:path";

const cart = [1, 2];

// The last item
desc("takes the last");
cart.at(-1);
_eql(2);
desc("and again");
_eql(2);

cart.push(3);
cart.length;
_ * 2;
_eql(6);

desc("throws");
null.x;
_throws

cart[0]; // a note is work
`,
  );
});

Deno.test("a look stays where something uses it, and in a file with no test", async () => {
  using project = new Project();
  const script = await project.session(["1", "[2]", "Math.max(1)", "save s.irt", "tt", "save"]);
  assertHas(script.output, "Saved 3 statements to s.irt", "Saved 1 test to s.irt");
  assert.equal(project.read("s.irt"), `${HEADING}\n1;\n[2];\nMath.max(1);\n_eql(1);\n`);
  const entries = ["5", "6", "tt", "7", "save t.irt", "tt", "__[1] + 1", "tt", "save"];
  assertHas(
    (await project.session(entries)).output,
    "Left out 2 looks",
    "It replays.",
    "It replays.",
  );
  assertPassed(await project.run(["t.irt"]), 3);
  const later = ["const twice = () => _ * 2", "4", "twice()", "tt", "save u.irt"];
  assertHas((await project.session(later)).output, "u.irt\nIt replays.");
});

Deno.test("later saves only add lines, whatever the user has edited above", async () => {
  using project = new Project({ "t.irt": "1;\r\n_eql(1);\r\n" });
  const edit =
    `p Deno.writeTextFileSync("t.irt", Deno.readTextFileSync("t.irt").replace("(2)", "(2 + 0)"))`;
  await project.session(["Math.abs(2)", "save", edit, `tt "two"`, "3", "tt", "save"], [
    "-i",
    "t.irt",
  ]);
  assert.equal(
    project.read("t.irt").replaceAll("\r\n", "|"),
    `1;|_eql(1);||Math.abs(2 + 0);|desc("two");|_eql(2);||3;|_eql(3);|`,
  );
});

Deno.test("looks at a failure are not unsaved work", async () => {
  using project = new Project({ "t.irt": "const base = 2;\n_eql(3);\n" });
  await using terminal = await project.terminal(["t.irt"]);
  await enter(terminal, 1, "base * 100");
  await terminal.waitFor("=> 200");
  project.write("t.irt", "const base = 3;\n_eql(3);\n");
  await enter(terminal, 2, "rr");
  await terminal.waitFor("The TEST is OK!");
});
