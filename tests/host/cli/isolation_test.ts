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
