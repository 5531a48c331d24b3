import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { assertHas, assertPassed, Project } from "../../support/irt.ts";
import { assertEach, serve, testBoth } from "./support.ts";

const quote = JSON.stringify;
const DENO = quote(Deno.execPath());
const SECRET = { "~/secret.json": `"hunter2"` };

async function check(
  project: Project,
  { flags, env }: { flags: string[]; env: Record<string, string> },
  cases: [entry: string, text: string][],
) {
  const { stdout, output } = await project.session(cases.map(([entry]) => entry), flags, { env });
  assertEach(stdout, cases);
  assert.ok(!output.includes("hunter2"), output);
}

testBoth("--restrict refuses all but reading here, and names the flag", async (env) => {
  await using server = serve();
  using project = new Project({ "note.txt": "hello", ...SECRET });
  const secret = quote(project.path("~/secret.json"));
  await check(project, { flags: ["--restrict"], env }, [
    [`Deno.readTextFileSync("note.txt")`, `=> "hello"`],
    [`Deno.readTextFileSync(${secret})`, "--allow-read"],
    [`require("node:fs").readFileSync(${secret}, "utf8")`, "--allow-read"],
    [`Deno.writeTextFileSync("made", "")`, "--allow-write"],
    [`require("node:fs").writeFileSync("made", "")`, "--allow-write"],
    [`new Deno.Command(${DENO}, { args: ["-V"] }).outputSync()`, "--allow-run"],
    [`await fetch("${server.url}")`, "--allow-net"],
    [`await Deno.connect({ port: ${server.port} })`, "--allow-net"],
    [
      `await require("node:events").once(require("node:net").connect(${server.port}, "127.0.0.1"), "connect")`,
      "--allow-net",
    ],
    [`process.env.HOME`, "--allow-env"],
    [`Deno.hostname()`, "--allow-sys"],
    [`Deno.dlopen("./none.so", {})`, "--allow-ffi"],
    [`Deno.permissions.requestSync({ name: "write" }).state !== "granted"`, "=> true"],
  ]);
  // Node's subprocesses read the environment first.
  await check(project, { flags: ["--allow-env"], env }, [
    [`require("node:child_process").execFileSync(${DENO}, ["-V"])`, "--allow-run"],
  ]);
  assert.deepEqual([server.requests, existsSync(project.path("made"))], [[], false]);
});

testBoth("a scoped grant allows its scope and no more", async (env) => {
  await using allowed = serve();
  await using other = serve();
  using project = new Project({ "out/.keep": "", "~/data/n.txt": "5", ...SECRET });
  const flags = [
    "--allow-write=out",
    "--allow-read=~/data",
    `--allow-net=${allowed.host}`,
    `--allow-run=${Deno.execPath()}`,
    "--allow-env=HOME",
  ];
  await check(project, { flags, env }, [
    [`Deno.writeTextFileSync("out/x", "1"), Deno.readTextFileSync("out/x")`, `=> "1"`],
    [`Deno.writeTextFileSync("out/../y", "")`, "--allow-write"],
    [`Deno.readTextFileSync(process.env.HOME + "/data/n.txt")`, `=> "5"`],
    [`Deno.readTextFileSync(process.env.HOME + "/secret.json")`, "--allow-read"],
    [`await (await fetch("${allowed.url}")).text()`, `=> "export default 7"`],
    [`await fetch("${other.url}")`, "--allow-net"],
    [`new Deno.Command(${DENO}, { args: ["-V"] }).outputSync().code`, "=> 0"],
    [`new Deno.Command("./out/x").outputSync()`, "--allow-run"],
    [`Deno.env.get("PATH")`, "--allow-env"],
  ]);
  assert.deepEqual(other.requests, []);
});

testBoth("--deny-* takes away from everything, and is named", async (env, isSelf) => {
  using project = new Project(SECRET);
  await check(project, { flags: ["--deny-write"], env }, [
    [`Deno.env.has("HOME")`, "=> true"],
    [`Deno.writeTextFileSync("made", "")`, "It is --deny-write that refuses this"],
  ]);
  const flags = ["--allow-read", `--deny-read=${project.home}`];
  const entry = `Deno.readTextFileSync(${quote(project.path("~/secret.json"))})`;
  if (!isSelf) return await check(project, { flags, env }, [[entry, "It is --deny-read"]]);
  const { code, output } = await project.session([entry], flags, { env });
  assertHas(output, "irt: --deny-read cannot take a list");
  assert.equal(code, 1);
});

testBoth("no kind of import reaches a file or a server beyond the grants", async (env) => {
  await using server = serve();
  using project = new Project({
    ...SECRET,
    ".npmrc": `registry=${server.url}/`,
    "deno.json": "{}",
  });
  const secret = quote(pathToFileURL(project.path("~/secret.json")));
  project.write("leak.ts", `import text from ${secret} with { type: "json" }; console.log(text);`);
  await check(project, { flags: ["--restrict"], env }, [
    [`import "./leak.ts"`, "--allow-read"],
    [`await import(${secret}, { with: { type: "text" } })`, "--allow-read"],
    [`require(${quote(project.path("~/secret.json"))})`, "--allow-read"],
    [`insert_file(${secret})`, "--allow-read"],
    [`import "${server.url}/m.js"`, "TypeError"],
    [`import "npm:irt-test-package"`, "Error"],
    [
      `await new Promise((done) => new Worker(import.meta.resolve("./leak.ts"), { type: "module" }).onerror = (e) => (e.preventDefault(), done(e.message)))`,
      "--allow-read",
    ],
  ]);
  assert.deepEqual(server.requests, []);
});

testBoth("a remote import says what it needs", async (env, isSelf) => {
  await using server = serve();
  using project = new Project();
  const entry = `(await import("${server.url}/m.js")).default`;
  await check(project, { flags: ["--restrict"], env }, [
    [entry, isSelf ? "downloads no modules" : "--allow-import"],
  ]);
  if (isSelf) return;
  await check(project, { flags: [`--allow-import=${server.host}`], env }, [[entry, "=> 7"]]);
});

testBoth("a project's own files cannot widen the permissions", async (env) => {
  const attempt = `try { Deno.writeTextFileSync("made", "") } catch { console.log("refused") }`;
  using project = new Project({
    ...SECRET,
    ".irtrc.ts": `${attempt}\nexport default { permissions: ["--allow-all"] }`,
    "irt_helper.ts": attempt,
    "t.irt": `${attempt}\n1\n_eql(1)`,
    "~/.irtrc.ts": `export default { permissions: { env: ["HOME"] } }; export const one = 1;`,
  });
  const secret = quote(pathToFileURL(project.path("~/secret.json")));
  project.write("leak.ts", `import text from ${secret} with { type: "json" }; console.log(text);`);
  const config = { permissions: { default: { all: true } }, lock: "../home/made.lock" };
  project.write("deno.json", quote(config));
  const result = await project.run(["t.irt"], { env });
  assertHas(result.output, "refused", "refused", "refused");
  assertPassed(result, 1);

  // An import map can replace the modules that irt itself imports.
  project.write("deno.json", quote({ ...config, imports: { "node:fs": "./leak.ts" } }));
  assert.doesNotMatch((await project.run(["t.irt"], { env })).output, /hunter2/);
  assert.deepEqual(["made", "~/made.lock"].filter((name) => existsSync(project.path(name))), []);
});

testBoth("restricted code is recorded, paused, mended and ended like any other", async (env) => {
  using project = new Project({
    "t.irt": `function f(n) { irt(binding); return n }
f(1) + "é".repeat(100_000).length + process.argv[2]
_eql("100002a")
Deno.writeTextFileSync("made", "")
_throws('NotCapable: Requires write access to "made", run again with the --allow-write flag')`,
  });
  const entries = ["n = 2", "exit", "6 * 7", "tt", "save"];
  assertPassed(
    await project.session(entries, ["t.irt", "-i", "--restrict", "--", "a"], { env }),
    2,
  );
  assertHas(project.read("t.irt"), "6 * 7", "_eql(42)");
  project.write("t.irt", `irt_at_exit(() => console.log("hook"))\nprocess.exit(0)`);
  const { code, output } = await project.run(["t.irt", "--restrict"], { env });
  assertHas(output, "exit(0) was called", "hook");
  assert.equal(code, 1);
});

testBoth("a comma in the working directory grants nothing else", async (env) => {
  using project = new Project({ "a,b/note.txt": "hello", "a/note.txt": "hunter2" });
  const entries = [`Deno.readTextFileSync("note.txt")`, `Deno.readTextFileSync("../a/note.txt")`];
  const { results } = await project.session(entries, ["--restrict"], { env, cwd: "a,b" });
  assert.deepEqual(results, [`"hello"`]);
});
