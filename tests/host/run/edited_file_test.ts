import assert from "node:assert/strict";
import { TextFile } from "../../../src/host/os/text_file.ts";
import { EditedFile } from "../../../src/host/run/files/edited_file.ts";
import { tempFolder } from "../../support/sandbox.ts";

/** Accepts 9 for the test that is marked with `@` in a file that the user has edited since it ran. */
function accepted(marked: string, edited: string) {
  using folder = tempFolder();
  const file = new EditedFile(TextFile.read(folder.write("t.irt", marked.replace("@", ""))));
  folder.write("t.irt", edited);
  const start = marked.indexOf("@");
  try {
    file.apply(new Map([["test", { start: start + 1, end: start + 7, text: "eql(9)" }]]));
  } catch (error) {
    assert.match(error.message, /Cannot write/);
    assert.equal(folder.read("t.irt"), edited);
    return "refused";
  }
  return folder.read("t.irt");
}

Deno.test("a test is found again in an edited file, and never mistaken for another", () => {
  const two = "a;\n_eql(1);\nb;\n@_eql(1);\n";
  for (
    const [ran, now] of [
      [two, "// new\na;\n_eql(1);\nb; // why\n@_eql(1); // so\n"],
      [two, "b;\n@_eql(1);\na;\n_eql(1);\n"],
      [two, "c;\n_eql(1);\na;\n_eql(1);\nb;\n@_eql(1);\nd;\n_eql(1);\n"],
      [two, "a\r\n_eql(1)\r\nb\r\ndesc('b')\r\n@_eql(1)\r\n"],
      [two, "b;\n@_eql(1);\n"],
      ["a;\n_eql(1);\na;\n@_eql(1);\n", "\na;\n_eql(1);\n\na;\n@_eql(1);\n"],
      ["for (;;) {\n  a;\n  @_eql(1);\n}", "for (;;) {\n  // new\n  a;\n\n  @_eql(1);\n}"],
      [two, "a;\n_eql(1);\nrenamed;\n@_eql(1);\n"],
      ["a;\ndesc('a');\n@_eql(1);", "a;\n@_eql(1);"],
      ["a;\n@_eql(1);", "c;\n_eql(3);\na;\ndesc('a');\n@_eql(1);"],
    ]
  ) {
    assert.equal(accepted(ran, now.replace("@", "")), now.replace("@_eql(1)", "_eql(9)"));
  }
  for (
    const [ran, now] of [
      [two, "a;\n_eql(1);\n"],
      [two, "a;\n_eql(1);\nb;\n_eql(2);\n"],
      [two, "a;\n_eql(1);\nb;\n// _eql(1);\n"],
      [two, "a;\n_eql(1);\nb;\n/*\n_eql(1);\n*/"],
      [two, "a;\n_eql(1);\nb;\n_eql(1 /* mine */);\n"],
      [two, "a;\n_eql(1);\nb;\n_eql(1);\nfunction ("],
      ["a;\n@_eql(1);", "a;\n_eql(2);\nb;\n_eql(1);"],
    ]
  ) assert.equal(accepted(ran, now), "refused", now);
});

Deno.test("whatever is added, moved or removed, only the test that ran is rewritten", () => {
  let seed = 1;
  const below = (limit: number) => (seed = seed * 48271 % 2147483647) % limit;
  let found = 0;
  for (let round = 0; round < 300; round++) {
    const pair = (name: string) => `${name}();\n_eql(${below(2)});\n`;
    const pairs = ["a", "b", "c", "d"].map(pair);
    const at = below(pairs.length);
    const mine = pairs[at] = pairs[at].replace("_eql", "@_eql");
    const ran = pairs.join("");
    for (let edits = 1 + below(4); edits > 0; edits--) {
      const moved = pairs.splice(below(pairs.length + 1), below(2));
      const added = [moved, [], ["// note\n"], [pair(`new${edits}`)]][below(4)];
      pairs.splice(below(pairs.length + 1), 0, ...added);
    }
    const now = pairs.join("");
    const isKept = pairs.includes(mine);
    const result = accepted(ran, now.replace("@", ""));
    if (isKept) assert.equal(result, now.replace(/@_eql\(\d\)/, "_eql(9)"), `${ran}\n${now}`);
    // A new pair in its very place cannot be told from an edit to the line above the test.
    else assert.match(result, /^refused$|new\d\(\);\n_eql\(9\)/, ran);
    found += Number(isKept);
  }
  assert.ok(found > 100 && found < 300);
});
