import assert from "node:assert/strict";
import { assertHas, assertPassed, Project } from "../../support/irt.ts";

const FILES = {
  "package.json": "{}",
  ".env": "DB=dev",
  ".env.test": "DB=test",
  ".env.other": "DB=other",
  "my setup.ts": "export const base = 10;",
  "config/ts.json": `{ "compilerOptions": { "paths": { "~/*": ["../*"] } } }`,
  "data/n.txt": "5",
};

Deno.test("save writes the options that the session had, and the file then runs anywhere", async () => {
  using project = new Project(FILES);
  const options = ["-e", "test", "-r", "my setup.ts", "--tsconfig", "config/ts.json", "--strict"];
  const { output } = await project.session(
    [
      `await import("~/my setup.ts")`,
      "[process.env.DB, base, ...Deno.args]",
      "tt",
      "save tests/t.irt",
    ],
    [...options, "--", "a b", "é\n"],
  );
  assertHas(output, "It replays.");
  const line =
    `// irt: --env test -r "../my setup.ts" --tsconfig ../config/ts.json -- "a b" "\\u00e9\\n"`;
  assert.equal(project.read("tests/t.irt").split("\n")[1], line);
  assertPassed(await project.run(["tests"]), 1);
  assertPassed(await project.run(["t.irt"], { cwd: "tests" }), 1);
  assertHas((await project.run(["tests", "-e", "other"])).stdout, "!  - other");
  await project.session(["save_as a/b/u.irt"], ["-i", "tests/t.irt"]);
  assertHas(project.read("a/b/u.irt"), `-r "../../my setup.ts"`);
  assertPassed(await project.run(["a"]), 1);
});

Deno.test("an existing file gains what it lacks, and files keep their options apart", async () => {
  using project = new Project({
    ...FILES,
    "a.irt": `#!/usr/bin/env irt\n1;\n_eql(1);\n`,
    "b.irt": `// irt: tests of nothing\nprocess.env.DB;\n_eql(undefined);\n`,
  });
  await project.session(["process.env.DB", "tt", "save"], ["-i", "a.irt", "-e", "test"]);
  assertHas(project.read("a.irt"), "#!/usr/bin/env irt\n// irt: --env test\n1;");
  for (const mode of ["--isolate=modules", "--no-isolate"]) {
    assertPassed(await project.run([".", "-j1", mode]), 3);
  }
  const { output } = await project.session(["process.env.DB + 1", "tt", "save"], [
    "-i",
    "a.irt",
    "-e",
    "other",
  ]);
  assertHas(output, "since the session's options are not those in the file's // irt: line");
});

Deno.test("the line grants nothing, and a mistake in it has its place", async () => {
  for (
    const [line, text] of [
      ["--env test --evn x", "Unknown option --evn"],
      ["--env test -A", "-A can be given only on the command line"],
      ["--env test --allow-run", "--allow-run can be given only on the command line"],
      ["--env test --trust", "--trust can be given only on the command line"],
      ["--env test x.irt", "x.irt is not an option"],
    ]
  ) {
    using project = new Project({
      "t.irt": `// A test.\n// irt: ${line}\nconsole.log("it" + " ran");\n`,
    });
    const { output, code } = await project.run(["t.irt", "--restrict"]);
    assertHas(output, text, "t.irt:2:20");
    assert.deepEqual([code, output.includes("it ran")], [1, false]);
  }
});

Deno.test("a test that needs the session's working folder is named", async () => {
  using project = new Project(FILES);
  const steps = [`Deno.readTextFileSync("n.txt")`, "tt", "save ../t.irt"];
  for (const [first, cwd] of [["cd data", "."], ["1", "data"]]) {
    const { output } = await project.session([first, ...steps, "y"], [], { cwd });
    assertHas(output, `it throws, since it needs the working folder ${project.path("data")}`);
  }
});

Deno.test("a second options line is an error, and is not passed over", async () => {
  using project = new Project({ "t.irt": "// irt: --strict\n// irt: --env test\n1;\n_eql(1);" });
  assertHas((await project.run(["t.irt"])).output, "on one // irt: line", "1 ERROR");
});
