// What irt assumes of Deno and V8 beyond their published APIs. Run this first on a new Deno.
import assert from "node:assert/strict";
import { globSync } from "node:fs";
import { createServer } from "node:net";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { findCachedPackage } from "../../../src/shared/deno/caches.ts";
import { timerHooks } from "../../../src/shared/deno/held_timers.ts";
import { Inspector } from "../../../src/shared/deno/inspector.ts";
import * as runtime from "../../../src/shared/deno/runtime.ts";
import { sourcePosition } from "../../../src/shared/deno/runtime.ts";
import { INTERNALS } from "../../../src/shared/deno/support.ts";
import { sleep } from "../../../src/shared/deno/timers.ts";
import { Project, ROOT } from "../../support/irt.ts";

const read = (path) => Deno.readTextFileSync(join(ROOT, path));
const sources = globSync("src/**/*.ts", { cwd: ROOT }).map((path) => path.replaceAll("\\", "/"));
const FOLDER = pathToFileURL(join(ROOT, "src/shared/deno/")).href;

/** Runs a module in a Deno of its own, and returns what it prints as JSON. */
async function inFreshDeno(project, code, env = {}) {
  project.write("main.mjs", code.replaceAll("deno/", FOLDER));
  const args = ["run", "-A", "-q", "--no-config", "main.mjs"];
  const { stdout, stderr } = await new Deno.Command(Deno.execPath(), {
    args,
    cwd: project.dir,
    env,
  }).output();
  assert.equal(new TextDecoder().decode(stderr), "");
  return JSON.parse(new TextDecoder().decode(stdout));
}

Deno.test("only src/shared/deno reaches Deno's internals, and each is checked at the start", () => {
  const reaches =
    /\binternals\.\w|\.internal\b|_getActive|_onTimeout|\.nextTick =|denoCacheMetadata/;
  const outside = sources.filter((path) => !path.startsWith("src/shared/deno/"));
  assert.deepEqual(outside.filter((path) => reaches.test(read(path))), []);
  const used = sources.map(read).filter((text) => /\binternals\b|native_types\.ts/.test(text))
    .flatMap((text) => [...text.matchAll(/(?:\bcore\.|(?<![.\w])types\.(?=is))(\w+)/g)])
    .map(([, name]) => `core.${name}`);
  assert.ok(used.includes("core.isProxy") && used.includes("core.destructureError"));
  assert.deepEqual(used.filter((name) => !INTERNALS.includes(name)), []);
});

Deno.test("each package is named in one module, and every file agrees on Deno's version", () => {
  const named = sources.flatMap((path) =>
    [...new Set(read(path).match(/(?<="npm:)@?[^@"]+(?=@\d)/g))].map((name) => ({ name, path }))
  );
  assert.ok(named.length > 5);
  for (const [name, places] of Map.groupBy(named, ({ name }) => name)) {
    assert.equal(places.length, 1, `${name} is named in ${places.map(({ path }) => path)}`);
  }
  const { deno } = JSON.parse(read("package.json")).optionalDependencies;
  for (const path of [".ci/run", ...globSync(".github/workflows/*", { cwd: ROOT })]) {
    assert.deepEqual([...new Set(read(path).match(/(?<=deno@|deno-version: )[\d.]+/g))], [deno]);
  }
  assert.ok(read("src/shared/deno/support.ts").includes(`TESTED = "${deno}"`));
});

Deno.test("nextTurn's Immediate runs after all promise callbacks, and keeps Deno alive", async () => {
  using project = new Project();
  const code = `import { nextTurn } from "deno/runtime.ts";
    let count = 0;
    (async () => { while (++count < 1000) await null; })();
    nextTurn().then(nextTurn).then(() => console.log(count));`;
  assert.equal(await inFreshDeno(project, code), 1000);
});

Deno.test("a flag shows whether process is set up, and the loop says whether work is left", async () => {
  using project = new Project();
  const code = `import { hasPendingWork, hasProcess, nextTurn } from "deno/runtime.ts";
    import { after, poll } from "deno/timers.ts";
    const seen = [hasProcess()];
    nextTurn().then(nextTurn).then(() => {
    poll(() => {}, 1e6);
    seen.push(hasPendingWork());
    { using _timer = after(1e6, () => {}); seen.push(hasPendingWork()); }
    process.argv;
    Deno.stdout.writeSync(new TextEncoder().encode(JSON.stringify([...seen, hasProcess()])));
    });`;
  assert.deepEqual(await inFreshDeno(project, code), [false, false, true, true]);
});

Deno.test("Node's active handles include a listening server", async () => {
  const server = createServer();
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  assert.ok(runtime.activeHandles().includes(server));
  await new Promise((resolve) => server.close(resolve));
});

Deno.test("Deno's Console and its runtime log can be redirected", async () => {
  const lines = [];
  const { log, error } = runtime.createConsole((...line) => lines.push(line));
  log("%d", 1), error("no");
  assert.deepEqual(lines, [["1\n", false], ["no\n", true]]);
  using project = new Project();
  const code = `import { onRuntimeLog } from "deno/runtime.ts";
    onRuntimeLog((text) => console.log(JSON.stringify(text)));
    await Deno.serve({ hostname: "127.0.0.1", port: 0 }, () => new Response()).shutdown();`;
  assert.match(await inFreshDeno(project, code), /^Listening on/);
});

Deno.test("the inspector's reply can be taken before the next tick", () => {
  using inspector = new Inspector();
  assert.equal(inspector.post("Runtime.evaluate", { expression: "6 * 7" }).result.value, 42);
});

Deno.test("a resolve hook fires before import() returns", async () => {
  using project = new Project({ "a.mjs": "" });
  const code = `import { registerHooks } from "node:module";
    const seen = [];
    registerHooks({ resolve: (name, context, next) => (seen.push(name), next(name, context)) });
    import(String("./a.mjs"));
    console.log(JSON.stringify(seen));`;
  assert.deepEqual(await inFreshDeno(project, code), ["./a.mjs"]);
});

Deno.test("cached bytecode is not mixed up for two short scripts of one name and length", async () => {
  using project = new Project();
  const code = `import { evaluateScript, MAX_HASHED_LENGTH } from "deno/runtime.ts";
    const script = Deno.env.get("N").padStart(MAX_HASHED_LENGTH - 1);
    console.log(evaluateScript(script, import.meta.resolve("./script.js")));`;
  const runWith = (N) => inFreshDeno(project, code, { N });
  assert.deepEqual([await runWith("1"), await runWith("2")], [1, 2]);
});

Deno.test("a timer can be taken over where Deno creates it", async () => {
  const held = [], fired = [];
  const { prototype, methods } = timerHooks((timer) => held.push(timer));
  const before = methods.map(([key]) => [key, prototype[key]]);
  for (const [key, method] of methods) prototype[key] = method;
  const timeout = setInterval(() => fired.push("fired"), 1);
  for (const [key, method] of before) prototype[key] = method;
  await sleep(20);
  assert.deepEqual([fired, held[0].delay, held[0].isReferenced], [[], 1, true]);
  held[0].fire();
  clearTimeout(timeout);
  assert.deepEqual([fired, held[0].isCleared], [["fired"], true]);
});

Deno.test("an error made at a place in transpiled code is mapped to the source", async () => {
  using project = new Project({ "a.ts": "type A = 1;\n\n\n\nexport const a: A = 1;\n" });
  const script = pathToFileURL(project.path("a.ts")).href;
  await import(script);
  assert.equal(sourcePosition({ script, line: 1, column: 14 }).line, 5);
});

Deno.test("npm packages and remote modules lie where irt looks in Deno's cache", async () => {
  await import("npm:fast-check@5.0.1");
  assert.equal(basename(findCachedPackage("fast-check", "5.0.1")), "5.0.1");
  await using server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    ({ url }) =>
      url.endsWith("/new.js")
        ? new Response("export {};", { headers: { "content-type": "text/javascript" } })
        : Response.redirect(new URL("/new.js", url)),
  );
  using project = new Project();
  const code = `import { readCachedModule } from "deno/caches.ts";
    const address = new URL("http://127.0.0.1:${server.addr.port}/old.js");
    await import(address);
    const { url, text } = readCachedModule(address);
    console.log(JSON.stringify([url.pathname, text]));`;
  const env = { DENO_DIR: project.path("~/cache") };
  assert.deepEqual(await inFreshDeno(project, code, env), ["/new.js", "export {};"]);
});
