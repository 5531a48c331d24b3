import assert from "node:assert/strict";
import { lookUpDocs } from "../../../../src/host/types/reference/lookup.ts";
import { page, project } from "./fixtures.ts";

const CART = `
/** Adds up a cart. */
export function total(items: Item[]): number;
export function total(item: Item): number;
export function total(input: unknown): number { return 0; }

class Base {
  /** Empties it. */
  clear(): void {}
}
/** A cart. */
export default class Cart extends Base {
  #secret = 1;
  private hidden = 2;
  constructor(readonly owner: string) { super(); }
  /** Adds an item. */
  add(item: Item): this { return this; }
  /** Joins carts. */
  static add(...carts: Cart[]): Cart { return carts[0]; }
}
/** Doubles. */
const double = async <T>(n: number): Promise<number> => n * 2;
export { double as twice };
export const cart = new Cart("me");
export const tools = { /** Halves. */ half(n: number) { return n / 2; }, double };
`;

Deno.test("the user's exports are found through re-exports", async () => {
  using app = project({
    "cart.ts": CART,
    "all.ts": `export * from "./mod.ts"; export * from "./cart.js";`,
    "mod.ts": `export * from "./all.ts"; export * as shop from "./cart.ts";
      export { default as Cart } from "./cart.ts"; export { loop } from "./all.ts";`,
  });
  const total = await app.exported("mod.ts", "total");
  assert.match(
    total,
    /cart\.ts:3\n\nfunction total\(items: Item\[\]\): number\n\n {2}Adds up a cart/,
  );
  assert.match(total, /function total\(item: Item\): number/);
  assert.doesNotMatch(total, /unknown/);
  assert.match(await app.exported("mod.ts", "shop.twice"), /async function double<T>[^]*Doubles/);
  assert.match(await app.exported("mod.ts", "Cart.prototype.add"), /Adds an item/);
  assert.match(await app.exported("mod.ts", "Cart.add"), /Joins carts/);
  assert.match(await app.exported("mod.ts", "cart.clear"), /Empties it/);
  assert.match(await app.exported("mod.ts", "tools.half"), /half\(n: number\)[^]*Halves/);
  assert.match(await app.exported("mod.ts", "tools.double"), /Doubles/);
  assert.match(
    await app.exported("cart.ts", "default"),
    /^Cart\s[^]*new Cart\(readonly owner: string\)[^]*Instance members:\n {2}add, clear, owner$/,
  );
  for (const missing of ["nope", "loop", "Base"]) {
    assert.equal(await app.exported("mod.ts", missing), "(nothing found)");
  }
  assert.equal(await app.exported("missing.ts", "total"), "(nothing found)");
});

Deno.test("an edit shows at once, even beside a syntax error", async () => {
  using app = project({ "a.ts": "/** Old. */\r\nexport function f() {}" });
  assert.match(await app.exported("a.ts", "f"), /Old\./);
  app.write("a.ts", "/** New. */\r\nexport function f() {}\r\nconst = ;");
  assert.match(await app.exported("a.ts", "f"), /New\./);
});

Deno.test("a package's declarations are found wherever it keeps them", async () => {
  const declared = (text: string) => `/** ${text} */ export declare function f(n: number): void;`;
  const layouts: Record<string, [object, string, string]> = {
    types: [{ types: "t/main.d.ts" }, "t/main.d.ts", ""],
    typings: [{ typings: "t/main" }, "t/main.d.ts", ""],
    sibling: [{}, "lib/code.d.mts", ""],
    condition: [{ exports: { import: { types: "./t/a.d.ts" } } }, "t/a.d.ts", ""],
    pattern: [{ exports: { "./*": { types: "./t/*.d.ts" } } }, "t/sub.d.ts", "/sub"],
    "@scope/typed": [{}, "../../@types/scope__typed/index.d.ts", ""],
  };
  using app = project({ "node_modules/@types/scope__typed/package.json": { name: "types" } });
  for (const [name, [manifest, types, subpath]] of Object.entries(layouts)) {
    const root = `node_modules/${name}`;
    app.write(`${root}/package.json`, { name, main: "lib/code.mjs", ...manifest });
    app.write(`${root}/lib/code.mjs`, "export function f(n) {}");
    app.write(`${root}/${types}`, declared(`From ${name.replace("@", "")}.`));
    const found = await app.exported(`${root}/lib/code.mjs`, "f", name + subpath);
    assert.ok(found.endsWith(`f(n: number): void\n\n  From ${name.replace("@", "")}.`), found);
  }
  assert.match(await app.exported("node_modules/types/lib/code.mjs", "f", "mapped"), /From types/);
});

Deno.test("`export =` and augmentations are followed, as in lodash's types", async () => {
  using app = project({
    "index.js": "",
    "index.d.ts": `/// <reference path="./array.d.ts" />
      export = _; declare const _: _.Static; declare namespace _ { interface Static {} }`,
    "array.d.ts": `import _ = require("./index");
      declare module "./index" { interface Static { /** Splits. */ chunk(n: number): void } }`,
  });
  assert.match(await app.exported("index.js", "default.chunk", "low"), /^low\.chunk\s[^]*Splits/);
  assert.match(await app.exported("index.js", "chunk", "low"), /Splits/);
});

Deno.test("Node's modules are found in @types/node", async () => {
  using app = project({
    "io.ts": `export { open } from "node:fs"; export { default as path } from "node:path";`,
    "node_modules/@types/node/package.json": { name: "@types/node" },
    "node_modules/@types/node/index.d.ts":
      '/// <reference path="fs.d.ts" />\n/// <reference path="path.d.ts" />',
    "node_modules/@types/node/fs.d.ts": `declare module "fs" { /** Opens. */ function open(): void }
      declare module "node:fs" { export * from "fs" }`,
    "node_modules/@types/node/path.d.ts": `declare module "path" {
        namespace path { interface Api { /** Joins. */ join(): string } }
        const path: path.Api; export = path }
      declare module "node:path" { import path = require("path"); export = path }`,
  });
  assert.match(await app.exported("io.ts", "open"), /Opens/);
  assert.match(await app.exported("io.ts", "path.join"), /Joins/);
});

Deno.test("JSDoc in CommonJS stands in for missing declarations and missing text", async () => {
  using app = project({
    "index.js": `exports.f = void 0; module.exports = require("./lib");`,
    "lib.js": `exports = module.exports = Box;
      /** Makes a box. */ function Box(size) {}
      /** Opens it. */ Box.prototype.open = function (key) {};
      /** Counts.\n * @param {Box[]} boxes - what to count */ exports.count = (boxes) => 1;`,
  });
  assert.match(
    await app.exported("index.js", "default"),
    /function Box\(size\)\n\n {2}Makes a box/,
  );
  assert.match(await app.exported("index.js", "default.prototype.open"), /open\(key\)[^]*Opens/);
  assert.match(await app.exported("lib.js", "count"), /boxes \(Box\[\]\) - what to count/);
  app.write("lib.d.ts", "export function count(boxes: object[]): number;");
  assert.match(await app.exported("lib.js", "count"), /object\[\]\): number\n\n {2}Counts/);
});

Deno.test("published packages are read from Deno's npm cache", async () => {
  await Promise.all([import("npm:diff@9.0.0"), import("npm:js-yaml@5.6.0")]);
  await import("npm:fast-check@5.0.1");
  const found = async (specifier: string, ...path: string[]) => {
    const url = import.meta.resolve(specifier);
    return page((await lookUpDocs({ kind: "export", specifier, url, path }))[0]);
  };
  assert.match(
    await found("npm:diff@9.0.0", "diffLines"),
    /oldStr: string[^]*each line as a token/,
  );
  assert.match(await found("npm:js-yaml@5.6.0", "load"), /input: string[^]*single YAML document/);
  assert.match(await found("npm:fast-check@5.0.1", "nat"), /function nat\([^]*integers/);
});

Deno.test("a declaration is found in a source text by its name or its line", async () => {
  const text = `/** First. */
function f(a: number) {
  /** Inner. */
  const g = (b: string) => b;
}
_eql(1);
/** Second. */
function f(c: boolean) {}
class A {
  /** Method. */
  m() {}
}`;
  const found = async (query: { text?: string; name?: string; line?: number }) =>
    page((await lookUpDocs({ kind: "source", text, ...query }))[0]);
  assert.equal(await found({ name: "f" }), "f  function\n\nfunction f(c: boolean)\n\n  Second.");
  assert.match(await found({ name: "f", line: 2 }), /First/);
  assert.match(await found({ line: 4 }), /g\(b: string\)\n\n {2}Inner/);
  assert.match(await found({ line: 11 }), /^A\.prototype\.m\s[^]*Method/);
  assert.equal(await found({ name: "nope" }), "(nothing found)");
  assert.match(await found({ text: "(x, y = 2) => x", name: "add" }), /^add\s[^]*\(x, y = 2\)/);
  assert.match(
    await found({ text: "async add(x) { return () => x }", name: "add" }),
    /async add\(x\)/,
  );
  assert.match(await found({ text: "function (z) {}", name: "anon" }), /^anon\s[^]*\(z\)/);
  assert.equal(await found({ text: "[1].map((x) => x)", name: "nope" }), "(nothing found)");
  assert.match(await found({ text: "/** Bare. */ h = (x) => x", name: "h" }), /Bare/);
});
