import assert from "node:assert/strict";
import { assertHas, assertPassed, Project } from "../../../support/irt.ts";

const SHOP = {
  "src/shop.ts": `let orders = 0;
export function price(total: number, code?: string) {
  if (total < 0) throw new RangeError("negative");
  if (total === 4321) return "rare";
  return code === "HALF" ? total / 2 : total;
}
export async function load(id: number) {
  await null;
  if (id > 2) throw new Error("missing");
  return { id };
}
export const sortInPlace = (items: number[]) => items.sort().length;
export const each = (items: number[], visit: (n: number) => void) => items.forEach(visit);
export const nextOrder = (step: number) => orders += step;
export const stamp = () => new Date().getFullYear();
export const log = (text: string) => Deno.writeTextFileSync("log.txt", text);
export const sign = (key: string) => key.length;
export const name = (user: { name: string }) => user.name;
export class Cart {
  #items: number[] = [];
  add(n: number) { this.#items.push(n); return this; }
  total() { return this.#items.length > 1 ? this.#items.reduce((a, b) => a + b) : "few"; }
}
`,
  "main.ts": `import * as shop from "./src/shop.ts";
import { price } from "./src/shop.ts";
for (let n = 5000; n > 0; n--) price(n, n % 7 ? undefined : "HALF");
try { price(-1); } catch {}
await Promise.allSettled([shop.load(1), shop.load(3)]);
shop.sortInPlace([3, 1, 2]);
shop.each([1], () => {});
shop.nextOrder(1000), shop.nextOrder(1);
shop.stamp(), shop.log("x"), shop.sign(process.env.API_KEY);
let reads = 0;
shop.name({ get name() { return String(++reads); } });
console.log(new shop.Cart().add(2).add(3).total(), reads, price.name, price.length);
process.exit(3);
`,
};
const env = { API_KEY: "sk_live_4f9A8b7C6d5E" };

Deno.test("--record keeps a few calls that replay, and says what it left out", async () => {
  using project = new Project(SHOP);
  const args = ["--run", "main.ts", "--record", "src/shop.ts"];
  const { code, stdout, stderr } = await project.run(args, { env });
  assert.deepEqual([code, stdout], [3, "5 1 price 2\n"], stderr);
  for (
    const note of [
      /each: an argument is a callback/,
      /nextOrder: a replay gives another result/,
      /stamp: its result depends on the date/,
      /log: it has a side effect \(write/,
      /sign: an argument holds a secret/,
      /name: an argument is an object with a getter/,
      /real data/,
    ]
  ) assert.match(stderr, note);
  const saved = project.read("tests/shop.irt");
  assertHas(saved, 'from "../src/shop.ts"', 'price(4321);\n_eql("rare");');
  assertHas(saved, 'price(-1);\n_throws("RangeError: negative"');
  assertHas(saved, 'await load(3);\n_throws("Error: missing"');
  assertHas(saved, "const argument = [3, 1, 2];", "argument;\n_eql([1, 2, 3]);");
  assertHas(saved, "const cart = new Cart();\ncart.add(2);\ncart.add(3);\ncart.total();\n_eql(5);");
  assert.equal(saved.match(/^price\(/gm).length, 4, saved);
  assert.doesNotMatch(saved, /4f9A8b7C6d5E/);
  assert.equal(project.read("src/shop.ts"), SHOP["src/shop.ts"]);
  assertPassed(await project.run(["tests", "--restrict"]), saved.match(/^_/gm).length);

  const again = await project.run(args, { env });
  assertHas(
    again.stderr,
    "tests/shop.irt exists".replaceAll("/", Deno.build.os === "windows" ? "\\" : "/"),
  );
  assert.deepEqual([again.code, again.stdout, project.read("tests/shop.irt")], [2, "", saved]);
});

Deno.test("a CommonJS module is recorded, and Ctrl-C ends the run with its tests", {
  ignore: Deno.build.os === "windows",
}, async () => {
  using project = new Project({
    "slug.js":
      `module.exports = (text) => text.toLowerCase();\nmodule.exports.size = (text) => text.length;`,
    "main.js": `const slug = require("./slug");
slug("Ab"), slug.size("abc");
console.log("ready");
setInterval(() => {}, 1000);`,
  });
  await using terminal = await project.terminal([
    "--run",
    "main.js",
    "--record",
    "slug.js",
    "--out",
    "s.irt",
  ]);
  await terminal.waitFor("ready");
  terminal.type("\x03");
  await terminal.waitFor("Wrote s.irt");
  assertHas(project.read("s.irt"), 'slug("Ab");\n_eql("ab");', 'size("abc");\n_eql(3);');
  assertPassed(await project.run(["s.irt"]), 2);
});

Deno.test("record_calls puts the tests into the log, and not the code that it ran", async () => {
  using project = new Project({
    ...SHOP,
    "demo.ts":
      'import { price } from "./src/shop.ts";\nexport const demo = () => [price(8, "HALF"), price(9)];',
  });
  const { output } = await project.session([
    'import { price } from "./src/shop.ts"',
    'record_calls "./src/shop.ts", (await import("./demo.ts")).demo()',
    "record_calls src/shop.ts price(-2)",
    "record_calls src/shop.ts 1 + 1",
    "save tests/t",
  ]);
  assertHas(output, "Kept 2 calls", "Kept 1 call", "No other module called");
  assert.doesNotMatch(project.read("tests/t.irt"), /demo|price2/);
  assertPassed(await project.run(["tests"]), 3);
});

Deno.test("--record leaves out a constructor's secret, a header's, and this machine's paths", async () => {
  using project = new Project({
    "lib.ts": `export class Client { constructor(public key) {} size() { return this.key.length } }
      export const kind = (given) => typeof given, here = () => import.meta.dirname;`,
    "main.ts": `import { Client, here, kind } from "./lib.ts";
      new Client(process.env.API_KEY).size(), here(), kind({ cookie: "sid=4f9A8b" });
      kind(new URL("http://a/" + process.env.API_KEY)), kind("a harmless argument".repeat(9));`,
  });
  const args = ["--run", "main.ts", "--record", "lib.ts", "--out", "t.irt"];
  assertHas((await project.run(args, { env })).output, "Kept 1 call", "a path of this machine");
  assert.doesNotMatch(project.read("t.irt"), /4f9A8b|here/);
});

Deno.test("a call that returns nothing is checked by what it changed, or left out", async () => {
  const code = `export class Sum { total = 0; add(n) { this.total += n } }
export function fill(list) { while (list.length < 1000) list.push(1) }`;
  using project = new Project({
    "sum.js": code,
    "main.js": 'import { fill, Sum } from "./sum.js";\nnew Sum().add(2), fill([]);',
  });
  const { stderr } = await project.run([
    "--run",
    "main.js",
    "--record",
    "sum.js",
    "--out",
    "s.irt",
  ]);
  assertHas(stderr, "fill: it changed an argument");
  project.write("sum.js", code.replace("+=", "-="));
  assertHas((await project.run(["s.irt"])).output, "1 DIFF");
});
