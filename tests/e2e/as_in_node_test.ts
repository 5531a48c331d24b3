import assert from "node:assert/strict";
import { assertHas, assertPassed, Project, runFile, runSession } from "../support/irt.ts";

const MODULES = { "package.json": `{ "type": "module" }` };
const json = JSON.stringify;

Deno.test("only a Deno project gets a package's deno condition, also inside other packages", async () => {
  const files = {
    "package.json": "{}",
    "node_modules/two/package.json": json({ exports: { deno: "./web.js", node: "./node.js" } }),
    "node_modules/two/web.js": `exports.is = "web";`,
    "node_modules/two/node.js": `exports.is = "node";`,
    "node_modules/users/package.json": "{}",
    "node_modules/users/a.mjs": `export { is } from "two";`,
    "node_modules/users/b.cjs": `exports.is = require("two").is;`,
  };
  const source = (is: string) =>
    `import { is } from "two"; import * as a from "users/a.mjs";
[is, require("two").is, a.is, require("users/b.cjs").is]; _eql(${json([is, "node", is, "node"])})`;
  assertPassed(await runFile(source("node"), files), 1);
  assertPassed(await runFile(source("web"), { ...files, "deno.json": "{}" }), 1);
});

Deno.test("an awaited event is not missed, and callbacks still run between other statements", async () => {
  const source = `import { once } from "node:events"; import http from "node:http"
import { Readable } from "node:stream"
const server = http.createServer().listen(0, "127.0.0.1")
await once(server, "listening")
server.close()
await once(server, "close")
const other = http.createServer().listen(0, "127.0.0.1")
const isUp = once(other, "listening")
await isUp
const stream = Readable.from(["a"]), seen = []
stream.on("data", (chunk) => seen.push(chunk))
desc("ends")
await new Promise((resolve) => stream.on("end", resolve))
seen; _eql(["a"])
let bus; process.nextTick(() => bus = stream)
const same = bus.on("other", () => {})
process.nextTick(() => seen.push("tick"))
[...seen]; _eql(["a", "tick"])`;
  assertPassed(await runFile(source, {}, ["--timeout", "20"]), 2);
});

Deno.test("a server has its address for a statement that listens to something else", async () => {
  const serve =
    `const server = http.createServer((_, response) => response.end("a")).listen(0, host)`;
  const source = `import { once } from "node:events"; import http from "node:http"
const host = "127.0.0.1"
${serve}
await new Promise((done) => http.get({ host, port: server.address().port }, (r) => r.on("data", done)))
String(_); _eql("a")
${serve}
(await once(http.get({ host, port: server.address().port }), "response"))[0].statusCode; _eql(200)
${serve}
const { port } = server.address()
server.close()
await once(server, "close")
port > 0; _eql(true)`;
  assertPassed(await runFile(source, {}, ["--timeout", "20"]), 3);
});

Deno.test("at the prompt, a wait for an event that is over gets a hint", async () => {
  using project = new Project();
  await using terminal = await project.terminal([], { cols: 200 });
  await terminal.waitFor("01 >>");
  terminal.type(`const server = require("http").createServer().listen(0, "127.0.0.1"), n = 1\r`);
  await terminal.waitFor("02 >>");
  terminal.type(`await require("events").once(server, "listening")\r`);
  await terminal.waitFor("this event may be over");
});

Deno.test("an ES package that wraps many CommonJS files loads with an empty Deno cache", async () => {
  const parts = Array.from({ length: 200 }, (_, n) => n);
  const files = {
    "package.json": "{}",
    "node_modules/wide/package.json": `{ "name": "wide", "main": "index.mjs" }`,
    "node_modules/wide/index.mjs": `import all from "./all.js"; export const last = all.n199;`,
    "node_modules/wide/all.js": "const __exportStar = (from, to) => Object.assign(to, from);\n" +
      parts.map((n) => `__exportStar(require("./${n}"), exports);`).join("\n"),
    ...Object.fromEntries(parts.map((n) => [`node_modules/wide/${n}.js`, `exports.n${n} = ${n};`])),
    "user.mjs": `export { last } from "wide";`,
  };
  // Deno's cache goes by path, so each new project starts with none of its files in it.
  for (const specifier of ["wide", "./user.mjs"]) {
    const source = `import { last } from "${specifier}"; last; _eql(199)`;
    assertPassed(await runFile(source, files, ["--timeout", "20"]), 1);
  }
});

Deno.test("modules link and run as the language specifies", async () => {
  const source = `import { inc } from "./pipe.js"; inc(1); _eql(2)
import { heard } from "./listener.js"; heard; _eql(["ready"])
import { failures } from "./caller.js"; await failures()
_eql(["api.nope is not a function", "api is not a function", "api.deep.Nope is not a constructor"])
import * as self from "./self.js"; self.self === self; _eql(true)
import { log } from "./after_cycle.js"; log; _eql(["leaf", "root", "importer of leaf"])
import { early } from "./typeof.js"; early; _eql("ReferenceError")
import { deferred } from "./defer.js"; (await deferred()).api; _eql({ deep: {} })
await import("./both.js"); _throws(/^SyntaxError: .*conflicting star exports for the name "format"/)
await import("./stars.js").then(Object.keys); _eql(["other"])
await import("./returns.js"); _throws(/^SyntaxError: 'return' outside/)`;
  const files = {
    ...MODULES,
    "pipe.js": "export const then = () => {}, inc = (n) => n + 1;",
    "bus.js":
      `export const bus = new EventTarget(); queueMicrotask(() => bus.dispatchEvent(new Event("ready")));`,
    "listener.js": `import { bus } from "./bus.js"; import "node:path"; export const heard = [];
      bus.addEventListener("ready", ({ type }) => heard.push(type));`,
    "api.js": "export const api = { deep: {} };",
    "caller.js": `import { api } from "./api.js"
      const calls = [async () => api.nope(), async () => api(), async () => new api.deep.Nope()]
      api?.nope?.().more
      export const failures = () => Promise.all(calls.map((call) => call().catch((e) => e.message)))`,
    "self.js": `export * as self from "./self.js"; export * from "./self.js";`,
    "log.js": "export const log = [];",
    "root.js": `import { log } from "./log.js"; import "./leaf.js"; await 0; log.push("root");`,
    "leaf.js": `import { log } from "./log.js"; import "./root.js"; await 0; log.push("leaf");`,
    "importer.js":
      `import { log } from "./log.js"; import "./leaf.js"; log.push("importer of leaf");`,
    "after_cycle.js": `import "./root.js"; import "./importer.js"; export { log } from "./log.js";`,
    "typeof.js": `import { late as early2 } from "./typeof.js"; export let early;
      try { typeof early2; } catch (error) { early = error.name; } export let late;`,
    "defer.js": `export const deferred = () => import.defer("./api.js");`,
    "a.js": `export const format = 1, other = 1; export * from "./stars.js";`,
    "b.js": "export const format = 2;",
    "stars.js": `export * from "./a.js"; export * from "./b.js";`,
    "both.js": `import { format } from "./stars.js";`,
    "returns.js": "return;",
  };
  assertPassed(await runFile(source, files), 10);
});

Deno.test("a file that is not code is never run as code", async () => {
  const files = { "a.txt": "1", "q.sql": "1", "job.js": "throw 1", "a.css": "a {}", "a.scss": "" };
  const source = `import css from "./a.css?inline"; import sql from "./q.sql" with { type: "text" }
[css, sql]; _eql(["a {}", "1"])
await import("./a.txt"); _throws(/needs a bundler's plugin. For its text, add with/)
await import("./q.sql"); _throws(/For its text/)
await import("./job.js?worker"); _throws(/needs a bundler's plugin$/)
await import("./a.scss?inline"); _throws(/needs a bundler's plugin$/)`;
  assertPassed(await runFile(source, files), 5);
});

Deno.test("a package's imports and exports of its own build lead to the source", async () => {
  const source = `import x from "#x"; import own from "own"; import built from "./dist/main.js"
[x, own, built]; _eql(["source", "source", "built"])
await import("own/hidden").catch((error) => error.code); _eql("ERR_PACKAGE_PATH_NOT_EXPORTED")
await import("#nope").catch((error) => error.code); _eql("ERR_PACKAGE_IMPORT_NOT_DEFINED")
try { require("own/hidden") } catch ({ code }) { code; _eql("ERR_PACKAGE_PATH_NOT_EXPORTED") }`;
  const target = "./dist/x.js";
  const files = {
    "package.json": json({
      name: "own",
      type: "module",
      imports: { "#x": target },
      exports: target,
    }),
    "tsconfig.json": json({ compilerOptions: { rootDir: "src", outDir: "dist" } }),
    "src/x.ts": `export default "source";`,
    "dist/x.js": `export default "built";`,
    "dist/main.js": `export { default } from "#x";`,
  };
  assertPassed(await runFile(source, files), 4);
});

Deno.test("a JSX pragma needs no config, and a parameter's decorator runs in a file", async () => {
  const source = `/** @jsx h */
import { made } from "./view.jsx"
const h = (tag) => "own " + tag;
[made, <i />]; _eql(["b", "own i"])`;
  const view = "/** @jsx h */\nconst h = (tag) => tag; export const made = <b />;";
  assertPassed(await runFile(source, { "view.jsx": view }), 1);
  const decorated = `const seen = [], mark = (_target, _key, index) => void seen.push(index)
class A { constructor(a, @mark private b) {} }
class B { run(@mark a = 1) {} }
seen; _eql([1, 0])`;
  const config = json({ compilerOptions: { experimentalDecorators: true } });
  assertPassed(await runFile(decorated, { "tsconfig.json": config }), 1);
});

Deno.test(`"lock": false leaves a stale deno.lock unread, also for restricted code`, async () => {
  const lock = json({ version: "5", workspace: { dependencies: ["npm:gone@1"] } });
  const files = { "deno.json": `{ "lock": false }`, "deno.lock": lock };
  assertPassed(await runFile("1 + 1; _eql(2)", files, ["--deny-net"]), 1);
});

Deno.test("--check knows the newest built-ins, and follows the project's TypeScript", async () => {
  const source = `import { find } from "./fixture"
new Map<string, number>().getOrInsert("a", 1) + new Intl.DurationFormat("en").format({ hours: 1 })
Temporal.Now.instant().epochMilliseconds, () => G.toFixed()
find(1).length; _eql(1)`;
  using project = new Project({
    "package.json": "{}",
    "tsconfig.json": json({ compilerOptions: { rootDir: "src" } }),
    "node_modules/@types/g/index.d.ts": "declare const G: number;",
    "tests/fixture.ts": `export const find = (id: number): string | undefined => "a";`,
    "tests/t.irt": source,
  });
  const check = (version: string) => {
    project.write("node_modules/typescript/package.json", json({ version }));
    return project.run(["tests/t.irt", "--check"]);
  };
  assertPassed(await check("5.9.3"), 1);
  assert.deepEqual((await check("7.0.0")).output.match(/TS\d+/g)?.slice(0, 2), [
    "TS2304",
    "TS2532",
  ]);
});

Deno.test("a package that is missing gets the project's install command", async () => {
  const entries = [`import dayjs from "dayjs/plugin/utc"`];
  const advice = {
    "package.json": "npm install ",
    "pnpm-lock.yaml": "pnpm add ",
    "deno.json": "deno add npm:",
  };
  for (const [file, command] of Object.entries(advice)) {
    assertHas((await runSession(entries, { [file]: "{}" })).output, `Run "${command}dayjs"`);
  }
  const { output } = await runSession([`import "src/cart"`], { "src/cart.ts": "" });
  assertHas(output, "For your own file of that name, give a relative path");
});

Deno.test("__ counts back from the last result", async () => {
  const { results } = await runSession([
    "1",
    "[2,",
    "3].length",
    "nope",
    "`${[__[-1], __[-2], __[-3]]}`",
  ]);
  assert.equal(results.at(-1), `"2,1,"`);
});
