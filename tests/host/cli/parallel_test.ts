import assert from "node:assert/strict";
import { assertHas, assertPassed, Project } from "../../support/irt.ts";
import { filesRun, HANG, waitForFile } from "./support.ts";

const PASS = "1; _eql(1);";

Deno.test("files run at once, and their output stays together and in order", async () => {
  // Each file waits for the next, so they end in reverse, and only if they run at once.
  const file = (name: string, next?: string) =>
    `console.log("${name}1");\n${next ? waitForFile(next) : ""}\n${PASS}\n` +
    `console.log("${name}2");\nDeno.writeTextFileSync("${name}", "");`;
  using project = new Project({
    "a.irt": file("a", "b"),
    "b.irt": file("b", "c"),
    "c.irt": file("c"),
  });
  const { stdout } = await project.run([".", "-j", "3", "--timeout", "30"]);
  const parts = [..."abc"].map((n) => `*** Running: ${n}.irt ***\n${n}1\n  1. OK! 1\n${n}2\n`);
  assert.equal(stdout, `${parts.join("")}All 3 TESTs are OK!\n`);
});

Deno.test("a crash fails its file, names the line and spares the rest", async () => {
  using project = new Project({
    "a.irt": `${PASS}\nDeno.kill(Deno.pid, "SIGKILL");\n${PASS}`,
    "b.irt": `\n\nprocess.exit(0);\n${PASS}`,
    "c.irt": PASS,
  });
  for (const flags of [["-j", "2"], ["-j", "1", "--no-isolate"]]) {
    const { code, stdout } = await project.run([".", ...flags]);
    assertHas(
      stdout,
      "Failures:\n  ERROR a.irt:2 The evaluator ",
      "\n  ERROR b.irt:3 ",
      "\n2 TESTs: 2 OK, 0 DIFFs, 2 ERRORs.",
    );
    assert.equal(code, 1);
  }
});

Deno.test("a hang fails its file, says where, and spares the rest", async () => {
  using project = new Project({
    "a.irt": `${PASS}\ninsert_file("./busy");`,
    "busy": "\n\nfor (;;);",
    "b.irt": `irt_at_exit(() => console.log("hook"));\n${HANG}\n${PASS}`,
    "c.irt": `${PASS}\nirt_at_exit(async () => { ${HANG} });`,
    "d.irt": PASS,
  });
  const { code, stdout } = await project.run([".", "-j", "3", "--timeout", "3"]);
  assertHas(
    stdout,
    ...["timed out after 3 seconds", "at busy:3:1", "at a.irt:2:1"],
    ...["timed out after 3 seconds", "at b.irt:2:1", "hook"],
    "timed out after 3 seconds in its exit hooks",
    "3 TESTs: 3 OK, 0 DIFFs",
  );
  assert.equal(code, 1);
});

Deno.test("--bail gives the result of a run in order", async () => {
  using project = new Project({
    "a.irt": `${waitForFile("begun")}\n${PASS}\n_eql(2);\n${PASS}`,
    "b.irt": `${PASS}\nDeno.writeTextFileSync("begun", "");\n${HANG}`,
    "c.irt": PASS,
  });
  const { code, stdout } = await project.run([".", "-j", "2", "--bail"]);
  assert.deepEqual([code, filesRun(stdout)], [1, ["a.irt"]]);
  assertHas(stdout, "2 TESTs: 1 OK, 1 DIFF, 0 ERRORs.");
});

Deno.test("shards hold each file once", async () => {
  using project = new Project({ "a.irt": PASS, "b.irt": PASS, "sub/c.irt": PASS });
  const shards = await Promise.all(
    ["1/2", "2/2", "4/4"].map((shard) => project.run([".", "--shard", shard, "--no-isolate"])),
  );
  assert.deepEqual(shards.map(({ stdout }) => filesRun(stdout)), [
    ["a.irt", "sub/c.irt"],
    ["b.irt"],
    [],
  ]);
  assert.deepEqual([shards[2].code, shards[2].stderr], [0, "irt: This shard holds no file\n"]);
});

Deno.test("--no-isolate shares modules, but no names and nothing that still runs", async () => {
  const file = (count: number, rest = "") =>
    `import { next } from "./count.ts";\n[next(), typeof own];\n_eql([${count}, "undefined"]);\n` +
    `const own = 1;\n${rest}`;
  using project = new Project({
    "count.ts": "let n = 0; export const next = () => ++n;",
    "a.irt": file(1),
    "b.irt": file(2, "setInterval(() => {}, 1000);"),
    "c.irt": file(1),
  });
  assertPassed(await project.run([".", "-j", "1", "--no-isolate"]), 3);
  assertHas((await project.run([".", "-j", "1"])).stdout, "DIFF  b.irt:3", "2 OK, 1 DIFF");
});

Deno.test("a long run shows progress in a terminal, and clears it", async () => {
  using project = new Project({ "a.irt": `${waitForFile("go")}\n${PASS}`, "b.irt": "1; _eql(2);" });
  await using terminal = await project.terminal([".", "-j", "2"]);
  await terminal.waitFor(/^1\/2 files, 1 failed, \d+ s: a.irt$/m);
  project.write("go", "");
  assert.equal(await terminal.exited, 1);
  assert.doesNotMatch(terminal.screen(), /files/);
  assertHas(terminal.screen(), "a.irt ***\n  1. OK! 1\n", "Failures:\n  DIFF  b.irt:1");
});
