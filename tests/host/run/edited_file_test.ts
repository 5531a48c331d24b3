import assert from "node:assert/strict";
import { TextFile } from "../../../src/host/os/text_file.ts";
import { EditedFile } from "../../../src/host/run/edited_file.ts";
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
