import assert from "node:assert/strict";
import { assertHas, assertPassed, Project, runSession } from "../../support/irt.ts";

Deno.test("a project's file is .irtrc.ts, or else config/environment.ts, and -n and -f skip it", async () => {
  using project = new Project({ "config/environment.ts": 'export const from = "environment"' });
  const from = async (...args) =>
    (await project.session(["typeof from == 'string' && from"], args)).results;
  assert.deepEqual(await from(), ['"environment"']);
  project.write(".irtrc.ts", 'export const from = "rc"');
  assert.deepEqual(await Promise.all([from(), from("-n"), from("-f")]), [['"rc"'], ["false"], [
    "false",
  ]]);
});

Deno.test("in the home folder the user's file is not run again as a project's", async () => {
  using project = new Project({
    "~/.irtrc.ts": 'console.log("ran"); export default { historySize: 5 }',
  });
  const { stdout, stderr } = await project.session([], [], { cwd: "~/" });
  assert.deepEqual([stdout.match(/ran/g), stderr], [["ran"], ""]);
});

Deno.test("a project sets the prompt, under the flags, and never permissions or programs", async () => {
  using project = new Project({
    ".irtrc.ts":
      `export default { prompt: "shop> ", permissions: ["--allow-all"], editCommand: "evil", tailSise: 1 }`,
  });
  const { stdout, stderr } = await project.session(["1"]);
  assertHas(stdout, "shop> 1");
  assertHas(
    stderr,
    "a project cannot set permissions",
    "cannot set editCommand",
    'did you mean "tailSize"',
  );
  assertHas((await project.session(["1"], ["--simple-prompt"])).stdout, ">> 1");
});

Deno.test("reload! picks up an edited model and an edited project file", async () => {
  const { results } = await runSession([
    "rate",
    'Deno.writeTextFileSync("models/rate.ts", "export const rate = 2")',
    `Deno.writeTextFileSync(".irtrc.ts", 'export default { autoload: ["models/*"] }; export const more = 3')`,
    "reload!",
    "rate + more",
  ], {
    ".irtrc.ts": 'export default { autoload: ["models/*"] }',
    "models/rate.ts": "export const rate = 1",
  });
  assert.deepEqual([results[0], results.at(-1)], ["1", "5"]);
});

Deno.test("autoload names default classes, skips tests, and reports what fails", async () => {
  const { results, stderr } = await runSession(["[User.name, ok]"], {
    ".irtrc.ts": 'export default { autoload: ["lib/**/*.ts", "nothing/*.ts"] }',
    "lib/bad.ts": '\nthrow new Error("no good")',
    "lib/deep/user.ts": "export default class User {}",
    "lib/ok.ts": "export const ok = true",
    "lib/ok_test.ts": 'throw new Error("a test was loaded")',
  });
  assert.deepEqual(results, ['[ "User", true ]']);
  assertHas(
    stderr,
    "bad.ts failed",
    "no good",
    "bad.ts:2",
    "nothing/*.ts failed",
    "No module matches",
  );
  assert.ok(!stderr.includes("a test was loaded"));
});

Deno.test("-e sets the environment's name, and the shell wins over .env.NAME over .env", async () => {
  using project = new Project({
    ".env": "\ufeffA=base\r\nB=base\r\nC=base\r\nNODE_ENV=other\r\n",
    ".env.test": 'B="the test" # comment\nC=test',
  });
  const read = '["A", "B", "C", "NODE_ENV", "DENO_ENV"].map((name) => Deno.env.get(name)).join()';
  const options = { env: { C: "shell" } };
  assert.deepEqual((await project.session([read], ["-e", "test"], options)).results, [
    '"base,the test,shell,test,test"',
  ]);
  assert.deepEqual((await project.session([read], [], options)).results, ['",,shell,,"']);
  assert.equal((await project.run(["-e", "../x"])).code, 2);
});

Deno.test("--sandbox runs nothing without a working sandbox, and rolls back after a failure", async () => {
  using project = new Project({ "t.irt": 'console.log("ran"); Deno.exit(0)' });
  const run = () => project.run(["t.irt", "--sandbox"]);
  const missing = await run();
  project.write(".irtrc.ts", 'export default { sandbox() { throw new Error("no db") } }');
  const broken = await run();
  assert.deepEqual([missing.code, broken.code], [2, 1]);
  assertHas(broken.stderr, "sandbox() failed", "no db", "nothing was run");
  assert.ok(!(missing.stdout + broken.stdout).includes("ran"));
  project.write(
    ".irtrc.ts",
    'export default { async sandbox() { console.log("begin"); return async () => console.log("rollback") } }',
  );
  assertHas((await run()).stdout, "begin", "ran", "rollback");
});

Deno.test("the project's log is marked, and can be switched off and on", async () => {
  const { stdout } = await runSession(
    [
      'say("one")',
      "rlf",
      'say("two"); console.log("mine")',
      'capture(() => say("kept"))',
      "rlo",
      'say("three")',
    ],
    { "config/environment.ts": "export const say = (text) => console.log(`<${text}>`)" },
  );
  assertHas(stdout, "[app] <one>", "\nmine\n", '"<kept>\\n"', "[app] <three>");
  assert.ok(!stdout.includes("<two>"));
});

Deno.test("a broken config file or plugin is named once with its line, and the rest load", async () => {
  using project = new Project({
    "~/.irtrc.ts": 'export const early = 1;\nthrow new Error("rc is broken");',
    ".irtrc.ts": `export default { plugins: [
      "./bad.ts", "./missing.ts", 5, { module: "./good.ts", onlyif: true },
      { module: "./bad.ts", onlyIf: () => false }, { module: "./bad.ts", notIf: true },
      { module: "./good.ts", config: { word: "hi" } },
    ] }`,
    "bad.ts": "\n\nnull.x",
    "good.ts":
      "export const extra = 7; export default (config) => ({ commands: { greet: () => config.word } })",
    "a.irt": "extra\n_eql(7)",
    "b.irt": "extra\n_eql(7)",
  });
  const suite = await project.run(["."]);
  assertPassed(suite, 2);
  assertHas(
    suite.stderr,
    "rc is broken",
    ".irtrc.ts:2",
    "plugin ./bad.ts failed",
    "bad.ts:3",
    "./missing.ts failed",
    "plugin 5",
    'did you mean "onlyIf"',
  );
  assert.equal(suite.stderr.match(/plugin \.\/bad\.ts failed/g).length, 1);
  assertHas((await project.session(["greet"])).stdout, "\nhi\n");
});

Deno.test("custom commands take arguments, have help, are not recorded, and are named when they fail", async () => {
  const { stdout, stderr, results } = await runSession(
    ["5", "add 1, 2", "plus(_, 1)", "later", "boom", "hh add", "_", "pl", "const add = 9", "add"],
    {
      "~/.irtrc.ts": `export default { commands: {
        add: { run: (a, b) => a + b, help: "Adds two", aliases: ["plus"] },
        later: async (...args) => \`got \${args.length}\`,
        boom() { throw new RangeError("bang") },
        "two words": () => 1,
        nothing: 5,
      } }`,
    },
  );
  assertHas(
    stdout,
    "\n3\n",
    "\n6\n",
    "got 0",
    "The command boom failed",
    "RangeError: bang",
    "Adds two",
    "pl\n5;\n09",
  );
  assert.deepEqual(results, ["5", "5", "9", "9"]);
  assertHas(stderr, "the command two words failed", "the command nothing failed");
});

Deno.test("onSession hears of each session, and its failure ends none", async () => {
  const { stdout, results } = await runSession(["irt [1]", "length"], {
    "~/.irtrc.ts": "export default { onSession: ({ mode }) => console.log(`opened ${mode}`) }",
    ".irtrc.ts": 'export default { onSession() { throw new Error("hook broke") } }',
  });
  assertHas(stdout, "opened interactive", "hook broke", "opened inspect");
  assert.deepEqual(results, ["1"]);
});
