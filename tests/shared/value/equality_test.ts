import assert from "node:assert/strict";
import { compareValues } from "../../../src/evaluator/checks/compare.ts";
import { isTree } from "../../../src/shared/value/is_tree.ts";
import { anyOf, matching, near } from "../../../src/shared/value/placeholders.ts";
import { toTree } from "../../../src/shared/value/to_tree.ts";
import { evaluate } from "../../support/arbitrary_values.ts";
import { passes, save, tree } from "./replay.ts";

const equal = (actual, expected) => compareValues(actual, expected).equal;
const refusal = (message) => ({ name: "UserError", message });
const nest = (levels, wrap = (inner) => [inner]) => Array.from({ length: levels }).reduce(wrap, 1);

Deno.test("a change inside each kind of value fails", () => {
  const secret = (member) => `new (class Secret { #v = N; ${member} })()`;
  const sources = [
    "Array(150).fill(0).with(149, N)",
    'new Error("load", { cause: "disk" + N })',
    'N === 1 ? "\\nok\\n" : "ok"',
    'new DOMException("m" + N, "AbortError")',
    "new SuppressedError(N, 0)",
    "Object.assign(new Date(0), { note: N })",
    "Object.assign(/a/g, { lastIndex: N })",
    'new URL("https://example.com/" + N)',
    'new Headers([["set-cookie", "a"], ["set-cookie", N]])',
    'new (class Link extends URL {})("https://example.com/" + N)',
    "Temporal.Instant.fromEpochMilliseconds(N).toZonedDateTimeISO('Europe/Paris')",
    "new SharedArrayBuffer(N)",
    "new DataView(new Uint8Array([0, 1, 2]).buffer, N, 1)",
    "Object.assign(new Uint8Array(1), { note: N })",
    "Object(N === 1)",
    "Object(Symbol.for(N))",
    "new Response(null, { status: 200 + N })",
    '((form) => (form.set("a", N), form))(new FormData())',
    'new Intl.NumberFormat("en", { minimumFractionDigits: N })',
    "(function () { return arguments; })(N)",
    "({ get a() { return N; } })",
    "new (class Größe { 𠮷 = N })()",
    secret("toJSON() { return { v: this.#v }; }"),
    secret("toJSON() { return 0; } get v() { return this.#v; }"),
    secret("open = 1; get v() { return this.#v; }"),
    secret("get v() { return this.#v; } get copy() { return new this.constructor(); }"),
    secret('[Symbol.for("Deno.customInspect")](show) { return show([...Array(200), this.#v]); }'),
    secret('[Symbol.for("nodejs.util.inspect.custom")]() { return "S" + this.#v; }'),
    "new (class Tagged extends Set { #v = N; toJSON() { return this.#v; } })()",
    "new (class Failure extends Error { #v = N; get v() { return this.#v; } })()",
  ];
  for (const source of sources) {
    const make = (n) => evaluate(source.replaceAll(/\bN\b/g, n));
    const assertion = save(make("1"));
    assert.ok(isTree(tree(make("1"))), source);
    assert.ok(passes(assertion, make("1")), assertion);
    assert.ok(!passes(assertion, make("2")), assertion);
  }
});

Deno.test("the order of keys, entries and members does not count, even in cycles", () => {
  assert.ok(equal({ a: 1, b: 2 }, { b: 2, a: 1 }));
  assert.ok(equal(new Set([{ a: 1 }, 2]), new Set([2, { a: 1 }])));
  assert.ok(equal(new Map([[[1], 1], [[1], 2]]), new Map([[[1], 2], [[1], 1]])));
  const ring = (keys, target = "root") => {
    const root = {}, child = {};
    child.back = target === "root" ? root : child;
    for (const key of keys) root[key] = child;
    return root;
  };
  assert.ok(passes(save(ring("ab")), ring("ba")));
  assert.ok(!passes(save(ring("ab")), ring("ab", "child")));
});

Deno.test("live namesakes differ", () => {
  const makers = ["new (class Point {})()", "Symbol('a')", "function f() {}", "Promise.resolve(1)"];
  for (const source of makers) {
    const value = evaluate(source);
    assert.ok(equal([value], [value]), source);
    assert.ok(!equal([value], [evaluate(source)]), source);
  }
});

Deno.test("the short cut for plain data misses nothing", () => {
  const hiddenB = Object.defineProperty({ a: 1 }, "b", { value: 1 });
  assert.ok(!equal({ b: 1 }, hiddenB));
  assert.ok(!equal({ a: undefined }, { b: undefined }));
  assert.ok(!equal(Object.assign(Array(1), { x: 1 }), [undefined]));
  assert.ok(!equal({ [Symbol.iterator]: 1 }, {}));
  assert.ok(!equal(Object.create(Array.prototype), anyOf(Map)));
});

Deno.test("what cannot be read is refused at the top, and warned of inside", () => {
  const cases = [
    ["Promise.resolve(1)", /await it first/],
    ["new WeakMap()", /get\(\)/],
    ["[1].values()", /spread it/],
    ["(function* () {})()", /spread it/],
    ["(async function* () {})()", /await collect\(_\)/],
    ["new ReadableStream()", /await collect/],
    ["() => 1", /call it/],
    ["new Proxy(new Map(), {})", /proxy/],
    ["new (class Vault { #v = 1 })()", /toJSON/],
    ["((w) => new (class Vault { constructor() { w.set(this, 1); } })())(new WeakMap())", /toJSON/],
  ];
  for (const [source, advice] of cases) {
    const value = evaluate(source);
    assert.throws(() => toTree(value), refusal(advice), source);
    assert.throws(() => compareValues(value, value), refusal(advice), source);
    assert.match(toTree({ a: [value] }).warnings[0], /at _\.a\[0\]/);
    assert.ok(passes(save([value]), [evaluate(source)]));
  }
  assert.match(toTree(evaluate("new (class V { a = 1; #b = 2 })()")).warnings[0], /private state/);
  assert.match(toTree(evaluate("({ get a() { throw 1; } })")).warnings[0], /getter a throws/);
});

Deno.test("placeholders stand for their values alone", () => {
  class Shape {}
  class Circle extends Shape {}
  const cases = [
    [anyOf(String), "a", 1],
    [anyOf(Number), Infinity, "1"],
    [anyOf(Number), 0, NaN],
    [anyOf(Date), new Date(), Date.now()],
    [anyOf(Object), [], null],
    [anyOf(Object), new Circle(), "a"],
    [anyOf(Error), new RangeError(), {}],
    [anyOf(Shape), new Circle(), evaluate("new (class Shape {})()")],
    [anyOf(Promise), Promise.resolve(), {}],
    [matching(/^a/g), "ab", "ba"],
    [matching(/1/), "1", 1],
    [near(1.5, 0.01), 1.51, 1.52],
    [near(0, 1), -0, NaN],
  ];
  for (const [placeholder, good, bad] of cases) {
    assert.ok(equal(good, placeholder) && equal([good, good], [placeholder, placeholder]));
    assert.ok(!equal(bad, placeholder));
  }
  assert.ok(!equal([anyOf(String)], ["a"]));
  assert.ok(!equal([anyOf(String)], [anyOf(String)]));
  assert.throws(() => anyOf("String"), refusal(/needs a class/));
  assert.throws(() => matching("a"), refusal(/needs a RegExp/));
  assert.throws(() => near(1, undefined), refusal(/tolerance.*got nothing/));
});

Deno.test("placeholders in a Set each take a member of their own", () => {
  const expected = new Set([anyOf(String), matching(/^a/), matching(/^ab/)]);
  assert.ok(equal(new Set(["ab", "a", "z"]), expected));
  assert.ok(!equal(new Set(["ab", "y", "z"]), expected));
  assert.ok(equal(new Map([["a", 1], ["b", 1]]), new Map([[anyOf(String), 1], ["a", 1]])));
});

Deno.test("500 levels are saved, and 501 refused", () => {
  const wrappers = [
    (inner) => [inner],
    (inner) => ({ a: inner }),
    (inner) => new Set([inner, 0]),
    (inner) => Object.assign(new Map([[inner, 1]]), { a: 1 }),
  ];
  for (const wrap of wrappers) {
    assert.ok(isTree(JSON.parse(JSON.stringify(tree(nest(500, wrap))))));
    assert.ok(passes(save(nest(500, wrap)), nest(500, wrap)));
    assert.throws(() => toTree(nest(501, wrap)), refusal(/500 levels/));
  }
  const shared = nest(300);
  assert.throws(
    () => toTree([shared, nest(300, (inner) => [inner === 1 ? shared : inner])]),
    /500/,
  );
});

Deno.test("values beyond 8 MiB are refused", () => {
  const clique = Array.from({ length: 30 }, () => []);
  for (const node of clique) node.push(...clique);
  const values = [
    "x".repeat(9 << 20),
    new Array(2 ** 32 - 1),
    new Uint8Array(1e8),
    nest(100, (inner) => [inner, inner]),
    clique,
  ];
  for (const value of values) {
    assert.throws(() => toTree(value), refusal(/8 MiB/));
    assert.throws(() => compareValues(value, value), refusal(/8 MiB/));
  }
  assert.throws(() => save("é".repeat(5 << 20)), refusal(/8 MiB/));
});
