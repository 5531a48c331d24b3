import assert from "node:assert/strict";
import { parse as parseJunit } from "npm:junit2json@4.0.0";
import { SaxesParser } from "npm:saxes@6.0.0";
import { Parser as TapParser } from "npm:tap-parser@18.3.4";
import { assertHas, Project } from "../../support/irt.ts";
import { HANG, IS_WINDOWS } from "./support.ts";

/** Texts that mean something to a report's reader, and how each is to be shown. */
const AWKWARD: [given: string, shown: string][] = [
  ...[
    "a # SKIP b",
    "# TODO \\# \\",
    "<b>&amp; \"q\" 'q' ]]> <!--",
    "--- ... : | é 😀",
    "::error::x ##[group] 100%0A",
  ].map((text): [string, string] => [text, text]),
  ["a\nnot ok 9\r\nBail out!\n...", "a\\nnot ok 9\\r\\nBail out!\\n..."],
  ["\0\x1b[2J\x85\u2028\uffff\udc00", "\\x00\\x1b[2J\\x85\\u2028\\uffff\\udc00"],
];

/** For each text: a pass, a diff and an error that it describes. Then an error outside a test. */
function awkwardProject(): Project {
  const tests = AWKWARD.map(([text]) => JSON.stringify(text)).map((text) =>
    `desc(${text}); console.log(${text}); 1; _eql(1);\n` +
    `desc(${text}); [${text}, "new"]; _eql([${text}, "old"]);\n` +
    `desc(${text}); throw new Error("<" + ${text} + ">"); _eql(1);\n`
  );
  return new Project({
    "a&b #1.irt": tests.join(""),
    "z.irt":
      'new Deno.Command(Deno.execPath(), { args: ["-V"], stdout: "inherit" }).outputSync();\nnull.x;',
  });
}

const shownThrice = AWKWARD.flatMap(([, shown]) => [shown, shown, shown]);

Deno.test("a TAP parser reads the TAP report", async () => {
  using project = awkwardProject();
  const { code, stdout, stderr } = await project.run([".", "--reporter", "tap"]);
  const events = TapParser.parse(stdout, { strict: true });
  const of = (kind: string) => events.filter(([name]) => name === kind).map(([, data]) => data);
  assert.deepEqual([of("version"), of("extra"), of("bailout"), of("child")], [[14], [], [], []]);
  const [{ count, pass, fail, skip, todo }] = of("complete");
  assert.deepEqual([code, count, pass, fail, skip, todo], [1, 22, 7, 15, 0, 0]);
  const points = of("assert");
  assert.deepEqual(
    points.slice(0, -1).map(({ name }) => name),
    shownThrice.map((shown) => `a&b #1.irt: ${shown}`),
  );
  AWKWARD.forEach(([given], n) => {
    const [diff, error] = [points[3 * n + 1].diag, points[3 * n + 2].diag];
    assert.deepEqual([diff.at.file, diff.at.line], ["a&b #1.irt", 3 * n + 2]);
    assert.match(diff.details, /^~ {2}- old\n! {2}- new$/m);
    if (n < 5) assertHas(error.details, `Error: <${given}>\n  at a&b #1.irt:${3 * n + 3}`);
  });
  assert.match(points.at(-1).diag.message, /^TypeError/);
  assertHas(stderr, "a # SKIP b", "deno ");
});

Deno.test("a JUnit name is unique, even where a description looks like a numbered one", async () => {
  const source = ["a", "a", "a (2)", "a (2)", "a"].map((text) => `desc("${text}"); 1; _eql(1);`);
  using project = new Project({ "t.irt": source.join("\n") });
  const { stdout } = await project.run(["t.irt", "--reporter", "junit"]);
  const names = [...stdout.matchAll(/<testcase name="(.*?)"/g)].map(([, name]) => name);
  assert.deepEqual(names, ["a", "a (3)", "a (2)", "a (2) (2)", "a (4)"]);
});

Deno.test("a strict XML parser and a JUnit reader read the JUnit report", async () => {
  using project = awkwardProject();
  const { code, stdout } = await project.run([".", "--reporter", "junit"]);
  new SaxesParser().write(stdout).close();
  const report = await parseJunit(stdout);
  assert.ok(report && "testsuite" in report);
  assert.deepEqual([code, report.tests, report.failures, report.errors], [1, 22, 7, 8]);
  const [first, last] = report.testsuite!;
  assert.deepEqual([first.name, last.name], ["a&b #1.irt", "z.irt"]);
  assert.deepEqual(
    first.testcase!.map(({ name }) => name),
    AWKWARD.flatMap(([, shown]) => [shown, `${shown} (2)`, `${shown} (3)`]),
  );
  assertHas(first.testcase![7].failure![0].inner!, "]]> <!--", "~  - old\n!  - new");
  assert.equal(first.testcase![8].error![0].message, `Error: <${AWKWARD[2][0]}>`);
  assertHas(`${first["system-out"]}`, AWKWARD[2][0], "\\x00\\x1b[2J");
  assertHas(`${last["system-out"]}`, "deno ");
});

Deno.test("the JSON report holds each text exactly", async () => {
  using project = awkwardProject();
  const { stdout } = await project.run([".", "--reporter", "json"]);
  assert.doesNotMatch(stdout, /[^\P{Cc}\n]|[\p{Cs}\u2028]/u);
  const { version, passed, totals, files: [first, last] } = JSON.parse(stdout);
  assert.deepEqual([version, passed], [1, false]);
  assert.deepEqual(totals, {
    tests: 21,
    ok: 7,
    updated: 0,
    diffs: 7,
    errors: 8,
    skipped: 0,
    notRun: 0,
  });
  assert.deepEqual(first.tests[1], {
    number: 2,
    status: "diff",
    description: "a # SKIP b",
    name: "a # SKIP b",
    statement: '["a # SKIP b", "new"];',
    changes: [{
      kind: "changed",
      path: "_[1]",
      location: { file: "a&b #1.irt", line: 2, column: 64 },
    }],
    location: { file: "a&b #1.irt", line: 2, column: 44 },
    diff: [
      { kind: "same", text: '- "a # SKIP b"' },
      { kind: "saved", text: "- old" },
      { kind: "actual", text: "- new" },
    ],
  });
  AWKWARD.forEach(([given], n) => assert.equal(first.tests[3 * n].description, given));
  assert.deepEqual(last.errors[0].stack, [{ file: "z.irt", line: 2, column: 6 }]);
});

Deno.test("a report gives the verdict after --update", async () => {
  using project = new Project({ "t.irt": "1; _eql(2);" });
  const { code, stdout } = await project.run(["t.irt", "-u", "--reporter", "tap"]);
  assert.deepEqual([code, stdout], [0, "TAP version 14\nok 1 - t.irt: 1\n1..1\n"]);
});

Deno.test("an interrupted run never reads as a pass", { ignore: IS_WINDOWS }, async () => {
  const interrupts = `1; _eql(1);\nDeno.kill(Deno.ppid, "SIGINT");\n${HANG}`;
  using project = new Project({ "t.irt": interrupts });
  const [tap, junit, json] = await Promise.all(
    ["tap", "junit", "json"].map((name) => project.run(["t.irt", "--reporter", name])),
  );
  assert.deepEqual([tap.code, junit.code, json.code], [130, 130, 130]);
  assert.equal(TapParser.parse(tap.stdout).find(([kind]) => kind === "complete")![1].ok, false);
  assert.equal((await parseJunit(junit.stdout))!.errors, 1);
  assert.equal(JSON.parse(json.stdout).passed, false);
});

Deno.test("the dot reporter shows a mark for each test, and then the failures", async () => {
  using project = new Project({ "a.irt": "1; _eql(1); _eql(2);", "b.irt": "1; _eql(1); null.x" });
  const { stdout } = await project.run([".", "--reporter", "dot"]);
  assertHas(stdout, ".D.E\n", "at a.irt:1", "at b.irt:1", "3 TESTs: 2 OK, 1 DIFF, 1 ERROR.");
});

Deno.test("under GitHub Actions each failure is one annotation on its line", async () => {
  using project = new Project({
    "sub/a,b.irt": 'desc("50%: a\\n::stop-commands::x");\n1;\n_eql(2);\n' +
      'throw new Error("x\\n::warning::y ##[error]z");\n',
  });
  Deno.symlinkSync(project.dir, project.path("~/link"), { type: "junction" });
  const env = { GITHUB_ACTIONS: "true", GITHUB_WORKSPACE: project.path("~/link") };
  const { stdout } = await project.run(["."], { env, cwd: "sub" });
  const commands = stdout.split("\n").filter((line) => /^\s*::|##\[/.test(line));
  assert.equal(commands.length, 2, stdout);
  assert.equal(
    commands[0],
    "::error file=sub/a%2Cb.irt,line=3,col=1,title=50%25%3A a\\n%3A%3Astop-commands%3A%3Ax::tested:  1%0Adiff:    ~ saved, ! actual%0A~  2%0A!  1",
  );
  assert.match(commands[1], /^::error file=sub\/a%2Cb.irt,line=4,/);
  const tap = await project.run([".", "--reporter", "tap"], { env });
  assert.doesNotMatch(tap.stdout, /^\s*::|##\[/m);
  assertHas(tap.stderr, commands[0]);
});
