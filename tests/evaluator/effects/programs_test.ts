import assert from "node:assert/strict";
import { assertHas, assertPassed, Project, runFile } from "../../support/irt.ts";

const TOOL = {
  "src/shout.ts": `export function shout(text: string): string {
  if (!text) throw new RangeError("nothing to shout");
  return text.toUpperCase();
}
`,
  "bin/tool.ts": `import fs from "node:fs";
import { shout } from "../src/shout";
const [mode, name] = process.argv.slice(2);
if (mode === "pipe") {
  console.log("a");
  fs.writeSync(1, "b\\n");
  process.stdout.write(shout(fs.readFileSync(0, "utf8")) + process.env.WHO + import.meta.main);
} else if (mode === "file") {
  fs.mkdirSync("out");
  fs.writeFileSync("out/" + name, shout(fs.readFileSync(name, "utf8")));
  fs.writeFileSync("bytes", Uint8Array.of(255));
  fs.rmSync("old");
  console.error("wrote " + process.cwd());
} else if (mode === "exit") {
  process.on("exit", () => console.log("bye"));
  try { process.exit(2); } catch { console.log("an exit cannot be caught"); }
} else if (mode === "fetch") console.log(await (await fetch(name)).text());
else if (mode === "hang") setInterval(() => {}, 1000);
else if (mode === "write") fs.writeFileSync(name, "");
else if (mode === "late") setTimeout(() => process.exitCode = 3, 10);
else shout("");
`,
};

const FILE_TEST =
  `await run_program("./bin/tool.ts", ["file", "a.txt"], { files: { "a.txt": "hi", old: "", same: "" } });
_eql({
  code: 0,
  stdout: "",
  stderr: "wrote <tmp>\\n",
  files: { bytes: Uint8Array.of(255), old: null, "out/a.txt": "HI" },
});
`;

Deno.test("a script runs through irt's loader, as a process of its own, and is covered", async () => {
  const source = `fake_timers();
process.env.WHO = "!";
await run_program("./bin/tool.ts", ["pipe"], { stdin: "hé" });
_eql({ code: 0, stdout: "a\\nb\\nHÉ!true", stderr: "" });
(await run_program("bin/tool.ts", ["pipe"], { stdin: "x", env: { WHO: undefined } })).stdout;
_eql("a\\nb\\nXundefinedtrue");
${FILE_TEST}
await run_program("./bin/tool.ts", ["exit"]);
_eql({ code: 2, stdout: "bye\\n", stderr: "" });
(await run_program("./bin/tool.ts", ["late"])).code;
_eql(3);
await run_program("./bin/tool.ts");
_eql({ code: 1, stdout: "", stderr: _match(/^Uncaught RangeError: nothing to shout\\n +at src.shout.ts:2/) });
await using server = Deno.serve({ port: 0, hostname: "127.0.0.1", onListen() {} }, () => new Response("up"));
(await run_program("./bin/tool.ts", ["fetch", "http://127.0.0.1:" + server.addr.port])).stdout;
_eql("up\\n");
await run_program("./bin/tool.ts", ["hang"], { timeout: 300 });
_throws(/was killed, since it had not ended after 0.3 s/);
void run_program("./bin/tool.ts", ["hang"]);
`;
  const run = await runFile(source, TOOL, ["--coverage"]);
  assertPassed(run, 8);
  assert.match(run.output, /shout\.ts +100\.0% +100\.0%/);
});

Deno.test("any other command runs with no shell, and bad input is named", async () => {
  const source =
    `const code = "Deno.writeTextFileSync('out', Deno.args[0] + await new Response(Deno.stdin.readable).text())";
await run_program(${
      JSON.stringify(Deno.execPath())
    }, ["eval", code, "$HOME; *"], { stdin: "!", files: {} });
_eql({ code: 0, stdout: "", stderr: "", files: { out: "$HOME; *!" } });
await run_program("irt-no-such-command");
_throws(/irt-no-such-command/);
await run_program("./missing.ts");
_throws(/cannot find .\\/missing.ts/);
await run_program("./bin/tool.ts", "-v");
_throws(/its arguments as strings/);
await run_program("./bin/tool.ts", [], { input: "" });
_throws(/stdin, env, files and timeout, but got input/);
await run_program("./bin/tool.ts", [], { files: { "../escaped": "" } });
_throws(/outside the temporary folder/);
`;
  assertPassed(await runFile(source, TOOL), 6);
});

Deno.test("output that is not UTF-8 keeps its bytes, from a script and from any other program", async () => {
  const print = (byte) =>
    `Deno.stdout.writeSync(Uint8Array.of(0xc3, 0xa9, ${byte}, 0xe2, 0x82, 0x21))`;
  using project = new Project({ "print.ts": print(0xff) });
  const deno = JSON.stringify(Deno.execPath());
  const other = `(await run_program(${deno}, ["eval", "${print(0xfe)}"])).stdout`;
  await project.session([
    '(await run_program("./print.ts")).stdout',
    "tt",
    other,
    "tt",
    "save t.irt",
  ]);
  const saved = ["ff", "fe"].map((byte) => String.raw`_eql("é\udc${byte}\udce2\udc82!");`);
  assertHas(project.read("t.irt"), ...saved);
  assertPassed(await project.run(["t.irt"]), 2);
  project.write("print.ts", print(0xfd));
  assertHas((await project.run(["t.irt"])).output, "1 OK, 1 DIFF");
});

Deno.test("a program has the session's permissions", async () => {
  const source = `(await run_program("./bin/tool.ts", ["write", "made"])).stderr;
_eql(_match(/Requires write access/));
await run_program(${JSON.stringify(Deno.execPath())}, ["--version"]);
_throws(/Requires run access/);
await run_program("./bin/tool.ts", [], { files: {} });
_throws(/--allow-write/);
`;
  assertPassed(await runFile(source, TOOL, ["--restrict"]), 3);
});

Deno.test("a recorded run passes its trial from another folder, and leaves nothing behind", async () => {
  using project = new Project({ ...TOOL, "tmp/.keep": "" });
  const entries = [FILE_TEST.split("\n")[0], "tt", "save tests/tool"];
  const { output } = await project.session(entries, [], { env: { TMPDIR: project.path("tmp") } });
  assertHas(project.read("tests/tool.irt"), 'run_program("../bin/tool.ts"');
  assert.doesNotMatch(output, /Requires|not be checked|fail/i);
  assert.deepEqual([...Deno.readDirSync(project.path("tmp"))].map(({ name }) => name), [".keep"]);
  assertPassed(await project.run(["tests"]), 1);
  project.write("src/shout.ts", "export const shout = (text) => text;");
  assert.equal((await project.run(["tests"])).code, 1);
});

Deno.test("an exit in a module, and an import that plain Deno cannot find, point to run_program", async () => {
  using project = new Project({ ...TOOL, "main.ts": "export const main = () => process.exit(2);" });
  const { output } = await project.session([
    'import { spawnSync } from "node:child_process"',
    'const result = spawnSync(process.execPath, ["bin/tool.ts"])',
    '(await import("./main.ts")).main()',
  ]);
  assertHas(output, "ran in plain Deno", "run_program", "called exit(2)", "run_program");
});

Deno.test("empty folders count as changes, and a crash reads the same from any folder", async () => {
  using project = new Project({
    "bin/tidy.ts": `import fs from "node:fs";
fs.mkdirSync("new/empty", { recursive: true });
fs.rmdirSync("old");
fs.renameSync("from/a", "to/a");
throw new Error("no");`,
    "t.irt":
      `await run_program("./bin/tidy.ts", [], { files: { "old/": "", "to/": "", "from/a": "x" } });
_eql({
  code: 1,
  stdout: "",
  stderr: "Uncaught Error: no\\n    at tidy.ts:5\\n",
  files: { "from/a": null, "new/empty/": "", "old/": null, "to/a": "x" },
});`,
  });
  assertPassed(await project.run(["t.irt"]), 1);
});
