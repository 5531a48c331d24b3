import assert from "node:assert/strict";
import { assertHas, Project } from "../../support/irt.ts";
import { exists, HANG, IS_WINDOWS, Running } from "./support.ts";

const PASS = "1; _eql(1);";
const timeless = (report: string) => report.replace(/time="[\d.]+"/g, "");

Deno.test("--report writes what --reporter prints, beside the console's output", async () => {
  using project = new Project({
    "a.irt":
      `console.log("said");\nnew Deno.Command(Deno.execPath(), { args: ["eval", "console.error('!')"], stderr: "inherit" }).outputSync();\n${PASS}\n2; _eql(3);`,
    "b.irt": PASS,
    "old.tap": "stale",
  });
  const reports = ["junit=out/deep/a=b.xml", "json=r.json", "tap=old.tap", "pretty=p", "dot=d"];
  const args = [".", "--bail", "-j1"];
  const { code, stdout } = await project.run(
    [...args, ...reports.flatMap((report) => ["--report", report])],
    { env: { FORCE_COLOR: "1" } },
  );
  assert.equal(code, 1);
  assertHas(stdout, "said", "DIFFS!", "2 TESTs: 1 OK, 1 DIFF");
  const printed = await project.run([...args, "--reporter", "junit"]);
  assert.equal(timeless(project.read("out/deep/a=b.xml")), timeless(printed.stdout));
  const { passed, files } = JSON.parse(project.read("r.json"));
  assert.deepEqual([passed, files.length, files[0].stdout, files[0].stderr], [
    false,
    1,
    "said\n",
    "!\n",
  ]);
  assertHas(project.read("old.tap"), "TAP version 14\nok 1", "not ok 2", "1..2\n");
  assertHas(project.read("p"), "*** Running: a.irt ***\nsaid\n", "  2. DIFFS! 2\n");
  assertHas(project.read("d"), ".D\n", "2 TESTs: 1 OK, 1 DIFF, 0 ERRORs.\n");
});

Deno.test("--report refuses a bad request before anything runs", async () => {
  const files = { "steps": 'console.log("ran");', "a.ts": "1", "package.json": "{}", "d/x": "" };
  using project = new Project(files);
  const cases = [
    ["junit", "takes FORMAT=PATH"],
    ["xml=r.xml", 'tap, junit, json, and got "xml"'],
    ["tap=d", "it is a folder"],
    ["tap=d/x/r.tap", "Cannot write the report"],
    ["tap=r.tap --report json=./r.tap", "names r.tap twice"],
    ...["new.IRT", "a.ts", "package.json", "steps"].map((name) => [`json=${name}`, "never takes"]),
  ];
  if (!IS_WINDOWS) {
    Deno.symlinkSync("a.ts", project.path("link.xml"));
    cases.push(["junit=link.xml", "never takes"], ["tap=/dev/stdout", "--reporter prints"]);
  }
  for (const [request, message] of cases) {
    const { code, stdout, stderr } = await project.run([
      "steps",
      "--report",
      ...request.split(" "),
    ]);
    assertHas(stderr, message);
    assert.deepEqual([code, stdout], [2, ""]);
  }
  for (const [name, text] of Object.entries(files)) assert.equal(project.read(name), text);
  assert.ok(!exists(project, "new.IRT"));
});

Deno.test("--report tells of a run that a signal ended", { ignore: IS_WINDOWS }, async () => {
  for (const signal of ["SIGINT", "SIGTERM"] as const) {
    using project = new Project({ "a.irt": PASS, "b.irt": `console.log("waits");\n${HANG}` });
    await using irt = new Running(project, [".", "--report", "json=r.json"]);
    await irt.readThrough("waits");
    irt.child.kill(signal);
    await irt.child.status;
    const { passed, interrupted, totals } = JSON.parse(project.read("r.json"));
    assert.deepEqual([passed, interrupted, totals.ok], [false, true, 1], signal);
  }
});

Deno.test("--report is written on each round of --watch, and starts none", async () => {
  using project = new Project({ "a.irt": PASS });
  await using irt = new Running(project, [".", "-w", "--report", "tap=r.tap"]);
  await irt.readThrough("Watching");
  assertHas(project.read("r.tap"), "\nok 1");
  project.write("a.irt", "1; _eql(2);");
  assertHas(await irt.readThrough("Watching"), "Changed: a.irt\n", "1 DIFF");
  assertHas(project.read("r.tap"), "\nnot ok 1");
});
