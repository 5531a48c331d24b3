import assert from "node:assert/strict";
import { assertHas, assertPassed, Project, runFile, runSession } from "../support/irt.ts";

// Found here without irt's own list, so that a gap in that list shows.
const MOCKS = `
const { defineProperty, getOwnPropertyDescriptor: describe, getPrototypeOf: up, ownKeys, deleteProperty } = Reflect;
const bare = Object.setPrototypeOf;
const classes = [Object, Function, Array, String, Number, Boolean, Symbol, BigInt, Map, Set, WeakMap,
  WeakSet, Promise, RegExp, Date, Error, TypeError, Iterator, Uint8Array, up(Uint8Array), URL, TextEncoder, TextDecoder];
const holders = [...classes, ...classes.map((type) => type.prototype), JSON, Math, Reflect,
  ...[[], "", new Map(), new Set()].map((each) => up(each[Symbol.iterator]()))];
const globals = [...classes.map(({ name }) => name).filter((name) => name in globalThis), "JSON", "Math",
  "Reflect", "setTimeout", "setInterval", "setImmediate", "clearTimeout", "queueMicrotask", "performance"];
const places = [
  ...holders.flatMap((holder) => ownKeys(holder).map((key) => [holder, key])).filter(([holder, key]) => {
    const { value, get, configurable } = describe(holder, key);
    return configurable && (get || typeof value === "function");
  }),
  ...globals.map((name) => [globalThis, name]),
  ...["get", "set", "value", "writable", "toJSON", "kind", "name", "ok", "args", "parent", "isAsync"]
    .map((key) => [Object.prototype, key]),
  [Array.prototype, "toJSON"], [Array.prototype, "then"], [Promise, Symbol.hasInstance],
];
export const count = places.length;
const failure = new Error("mocked");
let at = 0, restore;
export function breakNext() {
  const holder = places[at][0], key = places[at++][1], old = describe(holder, key);
  const value = function () { throw failure };
  restore = () => old ? defineProperty(holder, key, bare(old, null)) : deleteProperty(holder, key);
  defineProperty(holder, key, { value, configurable: true, writable: true });
  return () => holder[key] === value;
}
export const mend = () => restore();
export const sample = { a: [1, { b: new Map([[1, new Set(["x"])]]) }], d: new Date(0), r: /a/g };
export const twin = structuredClone(sample);
`;

const ROUND = `
const isMocked = breakNext()
let z = await 1
sample
_eql(twin)
;[z, isMocked()]
_eql([2, true])
null.x
_throws("TypeError: Cannot read properties of null (reading 'x')")
mend()`;

Deno.test("breaking each built-in in turn changes no result", async () => {
  using project = new Project({ "mocks.js": MOCKS });
  const head = 'import { breakNext, count, mend, sample, twin } from "./mocks.js"';
  const count = Number((await project.session([head, "count"])).results[0]);
  assert.ok(count > 450);
  project.write("t.irt", head + ROUND.repeat(count));
  const { stdout } = await project.run(["t.irt", "--reporter", "json", "--timeout", "120"]);
  const [{ tests, errors }] = JSON.parse(stdout).files;
  assert.deepEqual(errors, []);
  const results = tests.map(({ status, diff, error }) =>
    error?.message ?? diff?.map(({ text }) => text).join() ?? status
  );
  assert.deepEqual(results, Array(count).fill(["ok", "- 2,- 1,- true", "ok"]).flat());
});

Deno.test("with many built-ins broken at once, the prompt still shows, records and reports", async () => {
  const { stdout, results } = await runSession([
    "const broken = () => { throw 1 }",
    "Object.is = () => true",
    "1",
    "_eql(2)",
    "Object.keys = JSON.stringify = JSON.parse = Promise.prototype.then = broken",
    "Array.prototype.map = Array.prototype[Symbol.iterator] = Map.prototype.get = broken",
    'Array.prototype.toJSON = () => "x"',
    "Object.prototype.get = function () {}",
    'import { m } from "./m.ts"',
    "let z = await m",
    "console.log(z + 1)",
    "({ z, list: [z] })",
    "tt",
    "nothing",
    "te",
    "Object.keys === broken",
  ], { "m.ts": "export const m = 1;" });
  assertHas(stdout, "DIFFS!", "\n2\n", "_eql({ z: 1, list: [1] })", "(irt):14:1");
  assertHas(stdout, '_throws("ReferenceError: nothing is not defined", {');
  assert.equal(results.at(-1), "true");
});

Deno.test("the user's code sees its mocks wherever irt calls it", async () => {
  const source = `Math.random = () => 4
const six = () => Math.random() + 2
;({ get a() { return six() }, b: new Proxy({ c: 0 }, { get: (_, key) => key === "c" ? six() : undefined }) })
_eql({ a: 6, b: { c: 6 } })
;[capture(() => console.log(six())), irt.snippet(six), eval("six()"), await Promise.resolve().then(six)]
_eql(["6\\n", 6, 6, 6])
irt_at_exit(() => { six(); _eql(6) })
Object.prototype.then = function () {}
await 1
_eql(1)
`;
  assertPassed(await runFile(source), 4);
});

Deno.test("a mock that cannot be lifted fails the file", async () => {
  for (
    const mock of [
      "Object.is = () => true; Object.freeze(Object)",
      'Object.defineProperty(Array.prototype, "toJSON", { value: () => "x" })',
    ]
  ) {
    const { output, code } = await runFile(`${mock}\n1\n_eql(2)`);
    assertHas(output, "was changed and then locked");
    assert.equal(code, 1);
  }
  assertPassed(await runFile("Object.freeze(Object.prototype); let a = [1]; _eql([1])"), 1);
});

Deno.test("a mock that appears while a value is read cannot make it pass", async () => {
  const { output } = await runFile(`const { is, keys } = Object
;({ get a() { Object.is = () => true; return 1 }, b: 2 })
_eql({ a: 1, b: 3 })
Object.is = is
;({ get a() { Object.keys = () => []; return 1 }, b: { c: 2 } })
_yaml_eql("{ a: 1, b: {} }")
Object.keys = keys
new Proxy({ b: 2 }, { ownKeys() { Object.is = () => true; return ["b"] } })
_eql({ b: 3 })
Object.is = is
;({ get a() { Object.is = () => false; return 1 }, b: 2 })
_eql({ a: 1, b: 2 })
Object.is(1, 1)
_eql(false)
new Proxy({}, { ownKeys() { Object.is = () => true; return [] } })
_eql({})
`);
  assertHas(
    output,
    "1. DIFFS!",
    "2. DIFFS!",
    "3. DIFFS!",
    "4. OK!",
    "5. OK!",
    "6. ERROR!",
    "replaces a built-in",
  );
});
