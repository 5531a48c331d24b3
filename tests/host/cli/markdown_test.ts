import assert from "node:assert/strict";
import { assertHas, assertPassed, Project } from "../../support/irt.ts";

const F = "```";
const PAGE = `# Slugs é

${F}ts irt
import { slug } from "./slug.ts";
slug("A b"); // => "a-b"
console.log(slug("C")) //=> "c"; // lower case
const note = "// => 1"; /* // => 2 */
${F}

${F}ts
throw new Error("never run"); // => 1
${F}

${F}\`md
${F}ts irt
throw new Error("only shown");
${F}
${F}\`

1. In a list:

   ~~~js irt
   ({ text: \`a
   b\`, slug: slug("X y") });
   // => {
   //   text: "a\\nb",
   //   slug: "x-y",
   //}
   ~~~

> ${F}irt
> slug(null);
> _throws(TypeError);
> ${F}
`;
const SLUG = `export const slug = (s) => s.toLowerCase().replace(" ", "-");`;

Deno.test("the marked blocks of a page run in one scope, and a folder does not run them", async () => {
  using project = new Project({ "README.md": PAGE, "slug.ts": SLUG, "t.irt": "1;\n_eql(1);" });
  assertPassed(await project.run(["README.md"]), 4);
  assertPassed(await project.run(["*.md"]), 4);
  assertPassed(await project.run(["README.md:5"]), 1);
  assertPassed(await project.run(["."]), 1);
});

Deno.test("a statement with no semicolon names its test, and is updated as it stands", async () => {
  const page = (value) => `${F}ts irt\n1 + 1 // => ${value}\n${F}\n`;
  using project = new Project({ "a.md": page(3) });
  assertHas((await project.run(["a.md", "-u"])).output, "DIFFS! 1 + 1\n");
  assert.equal(project.read("a.md"), page(2));
  project.write("a.md", page(2).replace("1 + 1", "new (class P {})"));
  await project.run(["a.md", "-u"]);
  assertPassed(await project.run(["a.md"]), 1);
});

Deno.test("a failure has the page's line, and -u changes only the shown values", async () => {
  for (const eol of ["\n", "\r\n"]) {
    const page = PAGE.replaceAll("\n", eol);
    const slug = SLUG.replace("toLowerCase", "toUpperCase");
    using project = new Project({ "README.md": page, "slug.ts": slug });
    const { stdout, code } = await project.run(["README.md", "--reporter", "tap"]);
    assertHas(
      stdout,
      `not ok 1 - README.md: slug("A b")`,
      `"line":5`,
      "changed: slug, at README.md:27",
    );
    assert.equal(code, 1);
    assert.equal((await project.run(["README.md", "-u"])).code, 0);
    assert.equal(
      project.read("README.md"),
      page.replace(`"a-b"`, `"A-B"`).replace(`"c";`, `"C";`).replace(`"x-y"`, `"X-Y"`),
    );
  }
});

Deno.test("-u fills in an empty arrow, and save adds to a page", async () => {
  const block = (code) => `Text\n\n${F}ts irt\n${code}\n${F}\n`;
  const rows = `Array.from({ length: 2 }, (_, n) => ({ n, text: "a".repeat(40) }));`;
  using project = new Project({
    "a.md": block(`1 + 1; // =>\n${rows}\n// =>\nnew (class P {})(); // => 1`),
  });
  assert.equal((await project.run(["a.md", "-u"])).code, 0);
  assertHas(project.read("a.md"), "1 + 1; // => 2\n", "// => [\n//   { n: 0,", "// ]\n", "!P");
  assertHas((await project.session(["3", "tt", "save"], ["-i", "a.md"])).output, "It replays.");
  assertHas(project.read("a.md"), `${F}\n\n${F}ts irt\n3;\n_eql(3);\n${F}\n`);
  assertPassed(await project.run(["a.md"]), 4);
});

Deno.test("a page takes several saves, and its options go in its first block", async () => {
  const page = (first, last) =>
    `---\na: 1\n---\n${F}ts irt\n${first}1; // => 1\n${F}\nEnd\n${last}`;
  using project = new Project({ "a.md": page("", "") });
  const entries = ["2", "tt", "save", "3", "tt", "save", "save_as a.v2"];
  const { output } = await project.session(entries, ["-i", "a.md", "--no-helpers"]);
  const added = `\n${F}ts irt\n2;\n_eql(2);\n\n3;\n_eql(3);\n${F}\n`;
  assert.equal(project.read("a.md"), page("// irt: --no-helpers\n", added));
  assertHas(output, "A folder's run takes only the files that end in .irt.");
});

Deno.test("a shown value that cannot be checked is an error with its line", async () => {
  for (
    const [code, text] of [
      ["1;\nif (true) {} // => 1", "must follow the expression"],
      ["1;\nconsole.error(2); // => 1", "must follow the expression"],
      ["1;\n1; // => Point { x: 1 }", "not one TypeScript value"],
    ]
  ) {
    using project = new Project({ "a.md": `${F}ts irt\n${code}\n${F}\n` });
    const result = await project.run(["a.md"]);
    assertHas(result.stdout, text, "a.md:3");
    assert.equal(result.code, 1);
  }
  using project = new Project({ "a.md": `${F}ts\n1; // => 1\n${F}\n` });
  const { stdout, code } = await project.run(["a.md"]);
  assertHas(stdout, `open it with ${F}ts irt`);
  assert.equal(code, 1);
});

Deno.test("--watch follows a page and its imports", async () => {
  using project = new Project({ "README.md": PAGE, "slug.ts": SLUG });
  await using terminal = await project.terminal(["README.md", "--watch"], { rows: 60 });
  await terminal.waitFor("All 4 TESTs are OK!");
  project.write("slug.ts", SLUG.replace(`"-"`, `"_"`));
  await terminal.waitFor("4 TESTs: 2 OK, 2 DIFFs");
});

Deno.test("a word in a block's title does not mark it", async () => {
  const page = `${F}ts title="an irt example"\nthrow 1\n${F}\n\n${F}ts irt\n1 // => 1\n${F}\n`;
  using project = new Project({ "README.md": page });
  assertPassed(await project.run(["README.md"]), 1);
});
