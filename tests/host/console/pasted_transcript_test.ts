import assert from "node:assert/strict";
import { withoutPrompts } from "../../../src/host/console/input/pasted_transcript.ts";
import { isCompleteEntry } from "../../../src/host/compiler/syntax/pieces.ts";
import { Project } from "../../support/irt.ts";
import { prompt } from "../../support/prompt.ts";

const clean = (pasted, before = "") =>
  withoutPrompts(pasted, before, (text) => isCompleteEntry(text, () => undefined));

Deno.test("a pasted transcript loses its prompts and results, and nothing in a string", () => {
  const cases = [
    ["01 >> f(\n02 ..   1)\n   => {\n        a: 1\n      }\n03 >> g()\n04 >> ", "f(\n  1)\ng()"],
    ["01 >> a\n02 .. .b\n   => 1", "a\n.b"],
    [">> if (a) {\n?> }\n=> 1\n", "if (a) {\n}"],
    ["\n  > f(\n  ... 1)\n  2\n  > g(\n  | 2)\n  undefined", "f(\n1)\ng(\n2)"],
    ["> big\n... 100 more items\n> 2", "big\n2"],
    ["> function f() {\n  return 1\n}\nundefined\n> f()\n1", "function f() {\n  return 1\n}\nf()"],
    ["> a\n1\n> [1].at(0)\n1", "a\n;[1].at(0)"],
    ["> s = `a\n> b\n... c\n   => d`\n'a'", "s = `a\n> b\n... c\n   => d`"],
    ["> s = `a\n... b\nc`\n'a'", "s = `a\n... b\nc`"],
    ["01 >> s = `a\n02 .. 03 >> b\n03 ..    => c`\n   => 1", "s = `a\n03 >> b\n   => c`"],
    ['> "> a"\n"> a"', '"> a"'],
  ];
  for (const [pasted, code] of cases) assert.equal(clean(pasted), code);
  for (const pasted of ["a\n> b", "s = `\n01 >> a\n`", ">= 1", ""]) {
    assert.equal(clean(pasted), pasted);
  }
  for (const before of ["s = `\n", "a ", "(a\n", '"']) {
    assert.equal(clean("> b\nc", before), "> b\nc");
  }
});

Deno.test("a pasted transcript runs, its commands included", async () => {
  using project = new Project();
  await using terminal = await project.terminal();
  await prompt(terminal, 1);
  terminal.paste(
    '07 >> 6 * 7\n   => 0\n08 >> tt "answers"\n      desc("answers");\n      _eql(0);\n',
  );
  await terminal.waitFor('01 >> 6 * 7\n02 .. tt "answers"');
  terminal.press("enter");
  await terminal.waitFor("_eql(42);");
});
