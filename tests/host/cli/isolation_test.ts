import assert from "node:assert/strict";
import { assertPassed, Project } from "../../support/irt.ts";

const MODULES = ["tests", "--isolate", "modules", "--jobs", "1"];
const PID = `console.log("pid", Deno.pid)`;
const processCount = (output: string) => new Set(output.match(/pid \d+/g)).size;

const LOOK = `${PID}
import { bump } from "../counter"
import fs from "node:fs"
import { loads } from "polyfill"
import data from "../data.json"
[bump(), require("../old.cjs").bump(), data.n++, loads(), Reflect.polyfilled, typeof leaked, [1].at(0), typeof [].added]
_eql([1, 1, 0, 1, true, "undefined", 1, "undefined"])
[Deno.env.get("LEAK"), Deno.env.get("KEPT"), new Date(0).getHours(), Date.now() > 1, Deno.cwd().endsWith("project")]
_eql([undefined, "yes", 0, true, true])
[typeof fetch, fs.existsSync("."), await new Response("1").json(), process.platform === "mock", typeof process.cwd(), ({}).x]
_eql(["function", true, 1, false, "string", undefined])`;

const MEDDLE = `
globalThis.leaked = globalThis.fetch = 1
Array.prototype.at = Array.prototype.added = Response.prototype.json = fs.existsSync = process.cwd = Date.now = () => 0
Object.defineProperty(process, "platform", { value: "mock" })
Deno.env.set("LEAK", "1"), Deno.env.delete("KEPT"), Deno.env.set("TZ", "Asia/Tokyo"), Deno.chdir("tests")
Object.prototype.x = 1`;

Deno.test("--isolate modules puts back what a file changed, and keeps packages loaded", async () => {
  using project = new Project({
    "counter.ts": "let n = 0; export const bump = () => ++n;",
    "old.cjs": "let n = 0; exports.bump = () => ++n;",
    "data.json": `{ "n": 0 }`,
    "package.json": "{}",
    "node_modules/polyfill/package.json": "{}",
    "node_modules/polyfill/index.js":
      "Reflect.polyfilled = true; globalThis.count = (globalThis.count ?? 0) + 1; exports.loads = () => count;",
    "tests/a.irt": LOOK + MEDDLE,
    "tests/b.irt": LOOK + MEDDLE,
    "tests/c.irt": LOOK,
  });
  const run = await project.run(MODULES, { env: { KEPT: "yes", TZ: "UTC" } });
  assertPassed(run, 9);
  assert.equal(processCount(run.output), 1);
});

Deno.test("a file that leaves what cannot be put back gets its process replaced", async () => {
  const leftovers = [
    "Object.freeze(Intl)",
    `Object.defineProperty(globalThis, "stuck", { value: 1 })`,
    `process.on("custom", () => {})`,
    `addEventListener("custom", () => {})`,
    "setInterval(() => {}, 1000)",
    `require("sets-env")`,
    "",
  ];
  using project = new Project({
    ...Object.fromEntries(
      leftovers.map((code, at) => [`tests/${at}.irt`, `${PID}\n${code}\n1\n_eql(1)`]),
    ),
    "package.json": "{}",
    "node_modules/sets-env/package.json": "{}",
    "node_modules/sets-env/index.js": `process.env.FROM_PACKAGE = "1";`,
  });
  const run = await project.run(MODULES);
  assertPassed(run, leftovers.length);
  assert.equal(processCount(run.output), leftovers.length);
});

Deno.test("more than 14 files can run at once", async () => {
  const count = 18;
  // Each file waits until all have begun.
  const meet = `const changes = Deno.watchFs("begun")
Deno.writeTextFileSync("begun/" + Deno.pid, "")
for await (const _ of changes) if ([...Deno.readDirSync("begun")].length > ${count}) break
1\n_eql(1)`;
  const files = Array.from({ length: count }, (_, at) => [`tests/${at}.irt`, meet]);
  using project = new Project({ ...Object.fromEntries(files), "begun/.keep": "" });
  assertPassed(await project.run(["tests", "--jobs", String(count), "--timeout", "120"]), count);
});

Deno.test("--isolate modules restores all that a file can reach of the built-in modules", async () => {
  const source = `${PID}
import fs from "node:fs"; import util from "node:util"; import { mock } from "node:test"
import { patch, isPatched } from "patcher"
require("crypto").createHash("md5").update("").digest();
const os = process.getBuiltinModule("os"), { stdout, stdin } = process;
[fs.promises.readFile, stdout.write, crypto.subtle.digest, os.hostname].map((fn) => fn === Math.abs)
_eql([false, false, false, false])
[stdin.isTTY === 7, process.argv.includes("x"), fs.readFile.added, os.constants.signals.added, isPatched()]
_eql([false, false, undefined, undefined, false])
[util.inspect.defaultOptions.depth, util.inspect.defaultOptions.sorted]
_eql([2, false])
[stdout.listenerCount("custom"), performance.getEntriesByName("m").length, Date.now() > 1]
_eql([0, 0, true])
fs.promises.readFile = stdout.write = crypto.subtle.digest = os.hostname = Math.abs
stdin.isTTY = 7, process.argv.push("x"), fs.readFile.added = 1, Reflect.set(os.constants.signals, "added", 1)
util.inspect.defaultOptions.depth = 9, util.inspect.defaultOptions = { sorted: true }
stdout.on("custom", () => {}), performance.mark("m"), patch()
mock.timers.enable()`;
  using project = new Project({
    "package.json": "{}",
    "node_modules/patcher/package.json": "{}",
    "node_modules/patcher/index.js": `const zlib = require("zlib");
      exports.patch = () => zlib.added = true; exports.isPatched = () => "added" in zlib;`,
    "tests/a.irt": source,
    "tests/b.irt": source,
  });
  const run = await project.run(MODULES);
  assertPassed(run, 8);
  assert.equal(processCount(run.output), 1);
});

Deno.test("--isolate modules keeps state that no property shows from the next file", async () => {
  const source = `import dns from "node:dns"; import events from "node:events";
[process.umask() === 0o111, dns.getDefaultResultOrder() === "ipv6first", events.defaultMaxListeners]
_eql([false, false, 10])\n`;
  using project = new Project({
    "tests/a.irt": `${source}process.umask(0o111)`,
    "tests/b.irt": `${source}dns.setDefaultResultOrder("ipv6first")`,
    "tests/c.irt": `${source}events.defaultMaxListeners = 1`,
    "tests/d.irt": source,
  });
  assertPassed(await project.run(MODULES), 4);
});

Deno.test("a failure under --isolate modules names the packages that kept their state", async () => {
  const source = `import { next } from "@s/ids"; next(); _eql(1)`;
  using project = new Project({
    "package.json": "{}",
    "node_modules/@s/ids/package.json": "{}",
    "node_modules/@s/ids/index.js": "let n = 0; exports.next = () => ++n;",
    "tests/a.irt": `${source}; 1; _eql(2)`,
    "tests/b.irt": source,
  });
  const [first, second] = (await project.run(MODULES)).output.split("b.irt ***");
  assert.doesNotMatch(first, /keeps its state/);
  assert.match(second, /keeps its state, and an earlier file used @s\/ids\. .* --isolate process/);
});

Deno.test("a linked package that an installed one re-exports is one instance in every file", async () => {
  const source = (name: string) =>
    `import { db } from "linked"; import * as m from "${name}"; db === m.db; _eql(true)`;
  using project = new Project({
    "package.json": "{}",
    "linked/package.json": `{ "type": "module" }`,
    "linked/index.js": "export const db = {};",
    "node_modules/esm/package.json": `{ "type": "module" }`,
    "node_modules/esm/index.js": `export { db } from "linked";`,
    "node_modules/cjs/package.json": "{}",
    "node_modules/cjs/index.js": `exports.db = require("linked").db;`,
    ...Object.fromEntries(
      ["esm", "esm", "cjs", "cjs"].map((name, at) => [`tests/${at}.irt`, source(name)]),
    ),
  });
  Deno.symlinkSync(project.path("linked"), project.path("node_modules/linked"), {
    type: "junction",
  });
  assertPassed(await project.run(MODULES), 4);
});

Deno.test("each file starts with empty storage, which never reaches the disk", async () => {
  const source = `const cache = await caches.open("c");
[localStorage.length, sessionStorage.getItem("a"), await cache.match("http://a.test/")]
_eql([0, null, undefined])
localStorage.setItem("a", 1), localStorage.b = 2, sessionStorage.a = 3
await cache.put("http://a.test/", new Response("body", { status: 201 }))
const found = await caches.match("http://a.test/#part");
[{ ...localStorage }, localStorage.key(1), found.status, await found.text()]
_eql([{ a: "1", b: "2" }, "b", 201, "body"])
[caches instanceof CacheStorage, cache instanceof Cache, capture(() => console.count())]
_eql([true, true, "default: 1\\n"])
console.group()`;
  using project = new Project({ "tests/a.irt": source, "tests/b.irt": source });
  for (const args of [["--restrict"], ["--isolate", "modules"], ["--no-isolate"]]) {
    assertPassed(await project.run(["tests", "--jobs", "1", ...args]), 6);
  }
});
