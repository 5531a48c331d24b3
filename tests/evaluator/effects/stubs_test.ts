import assert from "node:assert/strict";
import { assertHas, assertPassed, Project, runFile, runSession } from "../../support/irt.ts";

const APP = {
  "package.json": "{}",
  "mailer.ts": `export const LIMIT = 1; export class Client { constructor(public to: string) {} }
    export function send(to: unknown) { return "real"; }`,
  "index.ts": `export * from "./mailer";`,
  "users.ts": `import { Client, LIMIT, send } from "./index"; import * as mailer from "./mailer";
    export const signUp = (to: unknown) => send(to);
    export const others = () => [mailer.send(1), LIMIT, new Client("a").to];`,
  "db.ts": `throw new Error("no database"); export const db = {}, close = () => {};`,
  "orders.ts": `import { db } from "./db"; export const count = () => db.count;`,
};

Deno.test("a stub reaches every importer of a loaded module, until it is restored", async () => {
  const source = `import { others, signUp } from "./users"; import { send } from "./mailer"
const s = stub("./mailer.js", "send", (to) => "fake " + to);
stub("./index", "LIMIT", 5), stub("./mailer", "Client", class { to = "fake" });
[signUp("a"), send("b"), require("./mailer").send("c"), others()]
_eql(["fake a", "fake b", "fake c", ["fake 1", 5, "fake"]])
s.calls.map(({ args }) => args[0]); _eql(["a", "b", "c", 1])
const kept = send, second = stub("./index", "send");
[kept("d"), s.calls.length, second.calls]; _eql([undefined, 4, [{ args: ["d"], result: undefined }]])
second.restore();
[signUp("a"), kept("e"), second.calls.length]; _eql(["real", "real", 1])
{ using brief = stub("./mailer", "send", () => 0); signUp(1); _eql(0) }
signUp(1); _eql("real")`;
  assertPassed(await runFile(source, APP), 6);
});

Deno.test("stubs reach CommonJS, bundled packages, built-in modules and objects", async () => {
  const source = `import { run } from "./app.cjs"; import { viaImports } from "./app.mjs"
import fs from "node:fs"; import * as esm from "esm";
run(); _eql(["real", "real", "real", "real", "real", "real"])
stub("./lib.cjs", "send", () => 1), stub("./fn.cjs", "default", () => 2)
stub("bundled", "get", () => 3), stub(esm, "get", () => 4), stub("node:os", "hostname", () => 5)
run(); _eql([1, 1, 2, 3, 3, 4])
viaImports(); _eql([1, 2, 3, 3, 4, 5, 5])
const read = spy(fs, "readFileSync"), now = stub(Date, "now", () => 7), map = spy(Array.prototype, "map");
[(await import("node:fs")).readFileSync("package.json", "utf8"), Date.now(), [1].map(String)]
_eql(["{}", 7, ["1"]])
[read.calls, now.calls.length, map.calls.length]
_eql([[{ args: ["package.json", "utf8"], result: "{}" }], 1, 1])
class Repo { #n = 1; find() { return this.#n } }
const repo = new Repo(), find = spy(repo, "find");
[repo.find(), find.restore(), Reflect.ownKeys(repo)]; _eql([1, undefined, []])`;
  const files = {
    "package.json": "{}",
    "lib.cjs": `exports.send = () => "real";`,
    "fn.cjs": `module.exports = () => "real";`,
    "app.cjs": `const { send } = require("./lib.cjs"), lib = require("./lib.cjs");
      const fn = require("./fn.cjs"), bundled = require("bundled"), get = require("bundled").get;
      exports.run = () => [send(), lib.send(), fn(), bundled.get(), get(), require("esm").get()];`,
    "app.mjs":
      `import { send } from "./lib.cjs"; import fn from "./fn.cjs"; import * as esm from "esm";
      import bundled, { get } from "bundled"; import os, { hostname } from "os";
      export const viaImports = () => [send(), fn(), get(), bundled.get(), esm.get(), hostname(), os.hostname()];`,
    "node_modules/bundled/package.json": "{}",
    "node_modules/bundled/index.js":
      `Object.defineProperty(exports, "get", { enumerable: true, get: () => () => "real" });`,
    "node_modules/esm/package.json": `{ "exports": { "import": "./m.mjs", "require": "./c.cjs" } }`,
    "node_modules/esm/m.mjs": `export const get = () => "real";`,
    "node_modules/esm/c.cjs": `exports.get = () => "real";`,
  };
  assertPassed(await runFile(source.replace("stub(esm,", `stub("esm",`), files), 6);
});

Deno.test("a spy sees calls through promisify, and variables can be stubbed", async () => {
  const source = `import { promisify } from "node:util"; import timers from "node:timers"
const timeout = spy(timers, "setTimeout");
[await promisify(timers.setTimeout)(1, "a"), timeout.calls]; _eql(["a", [{ args: [1, "a"], result: "a" }]])
const { HOME } = process.env, both = [stub(process.env, "HOME", "a"), stub(process.env, "NEW", "b")];
[Deno.env.get("HOME"), process.env.NEW]; _eql(["a", "b"])
both.forEach((each) => each.restore());
[process.env.HOME, "NEW" in process.env]; _eql([HOME, false])`;
  assertPassed(await runFile(source), 3);
});

Deno.test("a call's arguments, result and error are copied as they were", async () => {
  const source = `class Row { constructor(public n: number) {} twice() { return 2 * this.n } }
class Money { #n = 1; get n() { return this.#n } add() { this.#n++ } }
const api = { take: (...all) => all[0], async later(n) { if (!n) throw new RangeError("no"); return [n] } };
const take = spy(api, "take"), later = spy(api, "later");
const row = new Row(1), money = new Money(), when = new Date(0), url = new URL("http://a.test/");
const data = { list: [row], map: new Map([["k", new Set([row])]]), bytes: Buffer.from("a"), when, url };
api.take(data, money, Math.abs) === data; _eql(true)
row.n++, money.add(), when.setTime(5), url.port = "1", data.bytes[0]++, data.list.push(row), data.map.clear();
const [{ args, result }] = take.calls;
const before = { list: [new Row(1)], map: new Map([["k", new Set([new Row(1)])]]), bytes: Buffer.from("a"), when: new Date(0), url: new URL("http://a.test/") };
[args[0], result]; _eql([before, before])
[args[0].list[0].twice(), args[1].n, args[1].constructor.name, args[2] === Math.abs]; _eql([2, 1, "Money", true])
let chain = { self: null }; chain.self = chain;
for (let n = 0; n < 50_000; n++) chain = { self: chain };
api.take(chain) === chain; _eql(true)
(await api.later(1)).push(2), await api.later(0).catch((error) => error.message = "changed");
later.calls; _eql([{ args: [1], result: [1] }, { args: [0], error: new RangeError("no") }])`;
  assertPassed(await runFile(source), 5);
});

Deno.test("a form that is changed after a call is recorded as it was sent", async () => {
  const source = `const api = { send(form) {} }, send = stub(api, "send"), form = new FormData();
form.append("tag", "a"), form.append("tag", "b"), form.set("up", new File(["x"], "x.txt"));
api.send(form), form.set("tag", "c"), form.delete("up");
const [sent] = send.calls[0].args;
[sent.getAll("tag"), sent.get("up").name, await sent.get("up").text()]; _eql([["a", "b"], "x.txt", "x"])`;
  assertPassed(await runFile(source), 1);
});

Deno.test("stub_module keeps a module from running, for the project and for packages", async () => {
  const source =
    `stub_module("./db.ts", { db: { count: 3 } }), stub_module("driver", { open: () => "fake" })
import { count } from "./orders"; import { viaImport } from "esm-orm"; import { viaRequire } from "orm";
[count(), require("./db").db.count, viaImport(), viaRequire()]; _eql([3, 3, "fake", "fake"])
import { mock } from "node:test"
mock.module(import.meta.resolve("./mailer.ts"), { namedExports: { send: () => "mocked" } })
import { signUp } from "./users"
signUp(1); _eql("mocked")`;
  const files = {
    ...APP,
    "node_modules/driver/package.json": "{}",
    "node_modules/driver/index.js": `throw new Error("no driver");`,
    "node_modules/orm/package.json": "{}",
    "node_modules/orm/index.js": `exports.viaRequire = require("driver").open;`,
    "node_modules/esm-orm/package.json": `{ "type": "module" }`,
    "node_modules/esm-orm/index.js": `export { open as viaImport } from "driver";`,
  };
  assertPassed(await runFile(source, files), 2);
});

Deno.test("a stub that cannot take effect says why", async () => {
  const said = {
    [`stub("./mailer", "sned")`]:
      `"./mailer" has no export named sned. Did you mean send? It has LIMIT, Client, send.`,
    [`spy({ a() {} }, "b")`]: "The object has no member named b. It has a.",
    [`spy("./mailer", "LIMIT")`]: "LIMIT is not a function",
    [`spy("./mailer", "send", () => 1)`]: "use stub",
    [`stub(Object.freeze({ a() {} }), "a")`]: "the object is frozen",
    [`stub("./nope", "a")`]: `Cannot find module "./nope"`,
    [`stub_module("nope", {})`]: `Cannot find module "nope"`,
    [`stub("./slow", "f")`]: "awaits as it loads. Import it first.",
    [`stub(1)`]: "stub needs a module or an object, and a name",
    [`stub_module("./db", { bd: 1 })`]: `"./db" has no export named bd`,
    [`import "./routes"; stub("./mailer", "send")`]: "routes.ts used send as it loaded",
    [`import "./own"; spy("./own", "inner")`]: "own.ts uses its own inner directly",
    [`stub_module("./mailer", {})`]: "has been imported already",
  };
  const { output } = await runSession(Object.keys(said), {
    ...APP,
    "own.ts": "export const inner = () => 1, outer = () => inner();",
    "slow.ts": "await 0; export function f() {}",
    "routes.ts": `import { send } from "./mailer"; export const routes = { send };`,
  });
  assertHas(output, ...Object.values(said));
});

Deno.test("stubs end with their file in every isolation mode, and a helper may set them", async () => {
  const real =
    `import { signUp } from "./users"; import { hostname } from "node:os"; import { atLoad } from "./eager";
[signUp(1), atLoad, hostname() === "fake", Math.abs(-1)]; _eql(["real", "real", false, 1])
await import("./orders"); _throws("Error: no database")`;
  using project = new Project({
    ...APP,
    "eager.ts": `import { send } from "./mailer"; export const atLoad = send(1);`,
    "support/fakes.ts":
      `export const fakeMail = () => stub_module("../mailer", { send: () => "fake" });`,
    "1.irt": real,
    "2.irt": `import { fakeMail } from "./support/fakes"
fakeMail(), stub("node:os", "hostname", () => "fake"), stub(Math, "abs"), stub_module("./db", { db: {} })
import { atLoad } from "./eager"; import "./orders"; atLoad; _eql("fake")`,
    "3.irt": real,
  });
  for (
    const mode of [[], ["--isolate", "modules"], ["--no-isolate"], ["--restrict", "--allow-sys"]]
  ) {
    assertPassed(await project.run([".", "--jobs", "1", ...mode]), 5);
  }
});

Deno.test("a stub is recorded, outlasts refresh, replays, and fails for a changed call", async () => {
  using project = new Project(APP);
  const { output } = await project.session([
    `import { signUp } from "./users"`,
    `const send = stub("./mailer", "send", () => "queued")`,
    `Deno.writeTextFileSync("mailer.ts", "\\n" + Deno.readTextFileSync("mailer.ts"))`,
    "undo",
    "refresh",
    `stub("./users", "signUp")`,
    "undo",
    `signUp({ name: "ann" })`,
    "send.calls",
    "tt",
    "save t.irt",
  ]);
  assertHas(output, "Refreshed mailer.ts", "It replays");
  assertHas(project.read("t.irt"), `{ args: [{ name: "ann" }], result: "queued" }`);
  assertPassed(await project.run(["t.irt", "--check"]), 1);
  project.write("users.ts", APP["users.ts"].replace("send(to)", "send([to])"));
  assert.equal((await project.run(["t.irt"])).code, 1);
});

Deno.test("a stub of a default export's member says how to reach it", async () => {
  using project = new Project({ "client.ts": "export default { get() {} };" });
  const { output } = await project.session(['stub("./client.ts", "get")']);
  assertHas(output, 'get is a member of the default export of "./client.ts"');
});
