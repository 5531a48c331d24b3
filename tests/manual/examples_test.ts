import assert from "node:assert/strict";
import { exampleProject } from "../support/examples.ts";
import { assertPassed } from "../support/irt.ts";
import { PAGES } from "./pages.ts";
import { replay, runsOf, steady } from "./transcript.ts";

function patched(text: string, diff: string) {
  const side = (sign: string) =>
    diff.split("\n").filter((line) => line.startsWith(sign) || line.startsWith(" "))
      .map((line) => line.slice(1)).join("\n");
  assert.ok(text.includes(side("-")), `This diff does not apply:\n${diff}`);
  return text.replace(side("-"), () => side("+"));
}

async function assertRuns(project, file) {
  const { code, output } = await project.run([file]);
  assert.match(output, /^(The TEST is|All \d+ TESTs are) OK!( \d+ skipped\.)?$/m);
  assert.equal(code, 0, output);
}

for (const { path, text, blocks } of PAGES) {
  const examples = blocks.filter(({ language, file }) => /irt\b/.test(language) || file);
  if (examples.length === 0) continue;
  Deno.test(`the examples in ${path} run as shown`, async () => {
    using project = exampleProject();
    for (const { language, file, body } of examples) {
      if (file) project.write(file, language === "diff" ? patched(project.read(file), body) : body);
      if (file?.endsWith(".irt")) await assertRuns(project, file);
      for (const run of language === "irt-session" ? runsOf(body) : []) {
        assert.equal(steady(await replay(project, run)), steady(run.shown));
      }
    }
    project.write("page.md", text);
    if (examples.some(({ language }) => language === "ts irt")) {
      await assertRuns(project, "page.md");
    }
  });
}

Deno.test("the README's command runs the tour", async () => {
  using project = exampleProject();
  assertPassed(await project.run(["tour.irt"]), 6);
});
