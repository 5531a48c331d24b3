import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { assertHas, Project, runSession } from "../../support/irt.ts";
import { answers, isWindows, LIB, ProjectWithPrograms } from "./support.ts";

const posix = { ignore: isWindows };

Deno.test("sh inserts each value as one inert word", posix, async () => {
  using project = new Project();
  const expected = {
    "sh printf '[%s]\\n' ${name} ${{ a: '}' }.a}": "[a  'b' $(touch hit); *]\n[}]",
    'sh echo "x${name.length}" | tr x y': "y22",
    "sh A=1; echo $A \\${A}": "1 1",
    'sh "echo quoted"': "quoted",
    "sh(`echo ${name}`)": "a  'b' $(touch hit); *",
    "sh cat; exit 3": "The shell exited with status 3",
    "sh echo ${name.nothing}": "Expected a string, a number or a URL, and got undefined",
  };
  const { stdout } = await project.session([
    `const name = "a  'b' $(touch hit); *"`,
    ...Object.keys(expected),
  ]);
  const printed = answers(stdout);
  for (const [entry, text] of Object.entries(expected)) assert.equal(printed[entry], text);
  assert.equal(existsSync(project.path("hit")), false);
});

Deno.test("the file commands take bare words, quotes and code", async () => {
  using project = new Project({ "a.txt": "one\r\ntwo\x1b[2J\n", "b c.txt": "other" });
  const { stdout } = await project.session([
    'const folder = "x/y"',
    "mkdir_p(folder)",
    "mkdir empty gone",
    "rmdir gone",
    'touch new.txt "comma," a.txt',
    'cp a.txt "b c.txt" x/y',
    "cp_r x, z",
    'mv "new.txt", `${folder}/moved.txt`',
    "cat a.txt",
    "cat b c.txt",
    "compare_files a.txt z/y/a.txt",
    'compare_files("a.txt", "b c.txt")',
    'rm "comma," a.txt',
    "rm_rf x/y/a.txt empty missing",
    "cd z",
    'Deno.readTextFileSync("y/b c.txt")',
    "pwd",
  ]);
  const printed = answers(stdout);
  assert.equal(printed["cat a.txt"], "one\ntwo\\x1b[2J");
  assert.equal(printed["cat b c.txt"], "other");
  assertHas(stdout, "#> true", "#> false", '=> "other"');
  assert.equal(printed["pwd"], `   #> ${JSON.stringify(project.path("z"))}`);
  const list = (folder: string) =>
    [...Deno.readDirSync(project.path(folder))].map(({ name }) => name).sort();
  assert.deepEqual([".", "x/y", "z/y"].map(list), [
    ["b c.txt", "x", "z"],
    ["b c.txt", "moved.txt"],
    ["a.txt", "b c.txt"],
  ]);
});

Deno.test("a slip in a file command destroys nothing", async () => {
  using project = new Project({ "a": "A", "b": "B", "d/e": "E", "~/keep": "" });
  const expected = {
    'rm_rf ""': /an empty path/,
    "rm_rf(globalThis.nothing)": /and got undefined/,
    "rm_rf .": /would remove the working folder/,
    "rm_rf d/../..": /would remove the working folder/,
    "rm_rf ~": /would remove the home folder/,
    "rm_rf path": /Bare words are paths/,
    "rm d": /it is a folder/,
    "rmdir d": /Cannot remove d: /,
    "rmdir a": /not a folder/,
    "cp a ./a": /are the same/,
    "cp d f": /cp_r copies those/,
    "cp_r d d": /inside itself/,
    "mv a b c": /no folder c/,
    "mv a f/": /no folder f/,
    "mv nothing b": /Cannot move nothing/,
    "mv a b": /b exists. Replace it\? \[y\/N\] \nb is left as it was/,
    "cp a": /Usage: cp files target/,
    "cd a": /not a folder/,
    'chmod(644, "a")': /644 is not a mode/,
  };
  const { stdout, output } = await project.session(['const path = "d"', ...Object.keys(expected)]);
  const printed = answers(stdout);
  for (const [entry, message] of Object.entries(expected)) {
    assert.match(printed[entry] ?? "", message, `${entry} gave no ${message} in:\n${output}`);
  }
  assert.deepEqual(["a", "b", "d/e", "~/keep"].map((name) => project.read(name)), [
    "A",
    "B",
    "E",
    "",
  ]);
});

Deno.test("links and modes are kept, and a link is removed without its target", posix, async () => {
  using project = new Project({ "a": "A", "b": "B", "c": "C", "d/e": "E" });
  await project.session([
    "chmod 640 b",
    "chmod u+x,g-r b",
    'chmod(0o604, "c")',
    "ln_s ../b d",
    "cp a d/b",
    "y",
    "cp_r d copy",
    "ln_s d link",
    "rm_rf link/",
  ]);
  const modeOf = (name: string) => Deno.statSync(project.path(name)).mode! & 0o777;
  assert.deepEqual([project.read("b"), modeOf("b"), modeOf("c")], ["A", 0o700, 0o604]);
  assert.equal(Deno.readLinkSync(project.path("copy/b")), "../b");
  assert.deepEqual([existsSync(project.path("link")), project.read("d/e")], [false, "E"]);
});

Deno.test("without a terminal the pager prints a value, or a function's output", async () => {
  const printed = answers(
    (await runSession([
      '"a\\nb\\x1b[2J"',
      "pager",
      'pg async () => { await null; console.log("late") }',
      "less () => [1]",
    ])).stdout,
  );
  assert.deepEqual(Object.values(printed).slice(1, 4), ["a\nb\\x1b[2J", "late", "[ 1 ]"]);
});

Deno.test("what restricted code computes needs a yes, and what is typed does not", async () => {
  using project = new ProjectWithPrograms({ "lib.ts": LIB, "a": "", "b": "", "~/secret": "s" });
  const secret = JSON.stringify(project.path("~/secret"));
  const { stdout } = await project.session([
    'import { Cart, total } from "./lib.ts"',
    `const chosen = ${secret}`,
    "conf permissions []",
    "rm(chosen)",
    "vi chosen",
    "sh echo ran > ${chosen}",
    "save(chosen + '.irt')",
    "vi total",
    `vi ${secret}, 2`,
    'rm "a"',
    'rm("b".trim())',
    "y",
    "show_source total",
    "ri total",
    "ri new Cart().add",
  ], ["--restrict"]);
  assert.equal(
    stdout.match(/Restricted code chose this: .*secret.*\n.*\nNothing was done/g)?.length,
    4,
  );
  assert.equal(project.read("~/secret"), "s");
  assert.deepEqual(["a", "b", "~/secret.irt"].filter((name) => existsSync(project.path(name))), []);
  assert.deepEqual(project.calls.map(({ args }) => args.slice(1)), [
    ["6", project.path("lib.ts")],
    ["2", project.path("~/secret")],
  ]);
  assertHas(
    stdout,
    "export function total(items: Item[]): number {",
    "  Adds up the prices.",
    "  Adds an item.",
  );
});
