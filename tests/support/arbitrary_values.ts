import * as fc from "npm:fast-check@5.0.1";

export { fc };

/** Evaluates the source of an expression. */
export function evaluate(source: string): unknown {
  return new Function(`"use strict"; return (${source});`)();
}

const AWKWARD = [
  ..."\n\n\n\r\t   \\`'\"#:-,[]{}&*!|>%@?=~/\0\x1b\x7f\x85\xa0\u2028\ufeff\u200bé😀",
  ...[
    "\r\n",
    "${a}",
    "$&",
    "*/",
    "\udc00",
    "\ud800",
    ": ",
    " #",
    "- ",
    "---",
    "...",
    "<<",
    "e\u0301",
  ],
  ...["null", "true", "no", "1", "1e3", "0x1f", ".nan", "12:30", "__proto__", "constructor"],
  ...["a", "word", "two words", "a run of words that goes on and on for half of a line "],
];

/** Strings that are hard to write in JavaScript or in YAML. */
export const awkwardString = fc.oneof(
  fc.array(fc.constantFrom(...AWKWARD), { maxLength: 8 }).map((parts) => parts.join("")),
  fc.array(fc.constantFrom("one", "two, three: four", " ", "\n", "x".repeat(45)))
    .map((parts) => parts.join("")),
  fc.string({ unit: "binary", maxLength: 5 }),
);

/** A string's source, on one line and in ASCII. */
const quoted = (text: string) =>
  JSON.stringify(text).replace(
    /[^ -~]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );

const text = awkwardString.map(quoted);
const number = fc.oneof(fc.integer(), fc.double(), fc.constantFrom(-0, NaN, -Infinity))
  .map((value) => Object.is(value, -0) ? "-0" : String(value));
const bytes = fc.array(fc.nat(255), { maxLength: 40, size: "max" }).map((all) => `[${all}]`);

const leaf = fc.oneof(
  { arbitrary: text, weight: 6 },
  { arbitrary: number, weight: 3 },
  fc.constantFrom("null", "undefined", "true", "false", "Symbol.iterator", "Symbol()"),
  fc.bigInt().map((value) => `${value}n`),
  fc.date().map((date) => `new Date(${date.getTime()})`),
  fc.tuple(fc.constantFrom("Symbol", "Symbol.for", "Object", "new URLSearchParams"), text)
    .map(([make, argument]) => `${make}(${argument})`),
  fc.tuple(text, fc.constantFrom("", "gi", "s"))
    .map(([source, flags]) => `new RegExp(${source}.replace(/[[()*+?{\\\\]/g, ""), "${flags}")`),
  fc.tuple(fc.constantFrom("Uint8Array", "Float32Array"), bytes, fc.constantFrom("", ".buffer"))
    .map(([type, items, part]) => `new ${type}(${items})${part}`),
  fc.constantFrom(
    'new URL("https://example.com/a?b=1#c")',
    'new Headers({ accept: "a, b" })',
    'Temporal.PlainDate.from("2024-02-29")',
    "Temporal.Duration.from({ milliseconds: 1500 })",
    "new BigInt64Array([-1n])",
    "new Float64Array([NaN, -0])",
    "new DataView(new ArrayBuffer(2))",
    "Object(1n)",
    '"ab".match(/(?<x>b)/)',
  ),
);

/** Ways to put a value inside another, each of which keeps all of it. */
const WRAPPERS: ((inner: string) => string)[] = [
  (inner) => `[, ${inner}, ,]`,
  (inner) => `new Set([[${inner}]])`,
  (inner) => `new Map([[[${inner}], 1]])`,
  (inner) => `new Map([["k", ${inner}]])`,
  (inner) => `({ [Symbol.for("k")]: ${inner} })`,
  (inner) => `({ [Symbol("k")]: ${inner}, [Symbol("k")]: "twin" })`,
  (inner) => `new TypeError("bad", { cause: ${inner} })`,
  (inner) => `Object.assign(new Error("bad"), { detail: ${inner} })`,
  (inner) => `Object.assign(Object.create(null), { v: ${inner} })`,
  (inner) => `Object.assign([1], { extra: ${inner} })`,
  (inner) => `Object.assign(new (class Point {})(), { x: ${inner} })`,
  (inner) => `new (class Registry extends Map {})([[1, ${inner}]])`,
  (inner) =>
    `new (class Safe { #v; constructor(v) { this.#v = v; } get v() { return this.#v; } })(${inner})`,
  (inner) => `((o) => (o.all = [o, new Map([[o, o]])], o))({ v: ${inner}, all: [] })`,
];
const wrapper = fc.constantFrom(...WRAPPERS);

/** The source of a one-line expression whose value can be saved. It needs nothing in scope. */
export const valueSource: fc.Arbitrary<string> = fc.letrec<{ value: string }>((tie) => {
  const value = tie("value");
  const few = <T>(item: fc.Arbitrary<T>) => fc.array(item, { maxLength: 4 });
  return {
    value: fc.oneof(
      { maxDepth: 3 },
      leaf,
      few(value).map((items) => `[${items.join(", ")}]`),
      few(fc.tuple(text, value))
        .map((fields) => `({ ${fields.map(([key, item]) => `[${key}]: ${item}`).join(", ")} })`),
      fc.oneof(
        few(value).map((items) => `new Set([${items.join(", ")}])`),
        few(fc.tuple(value, value)).map((all) => `new Map([${all.map((pair) => `[${pair}]`)}])`),
      ),
      fc.tuple(wrapper, value).map(([wrap, inner]) => wrap(inner)),
    ),
  };
}).value;

/** A live value that can be saved. */
export const anyValue = valueSource.map(evaluate);

const NEAR_MISSES: [string, string][] = [
  ["0", "-0"],
  ["1", '"1"'],
  ["1", "1n"],
  ["1", "Object(1)"],
  ["0.3", "0.1 + 0.2"],
  ["null", "undefined"],
  ["null", '"null"'],
  ["NaN", '".nan"'],
  ["[, 1]", "[undefined, 1]"],
  ["[1]", "[1, ,]"],
  ["[1, 2]", "[2, 1]"],
  ["[]", "({})"],
  ["({})", "({ a: undefined })"],
  ["({})", "Object.create(null)"],
  ["({})", '({ ["__proto__"]: {} })'],
  ["({})", "new (class Object {})()"],
  ["new Map()", "new (class Map {})()"],
  ["new Map([[1, 2]])", 'new Map([["1", 2]])'],
  ["new Set([[1], [1], [2]])", "new Set([[1], [2], [2]])"],
  ["new Date(0)", "new Date(1)"],
  ["/a/", "/a/g"],
  ["new Uint8Array([1])", "new Int8Array([1])"],
  ['new Error("a")', 'new TypeError("a")'],
  ['new Error("a")', 'new Error("a", { cause: undefined })'],
  ['new AggregateError([1], "a")', 'new AggregateError([2], "a")'],
  ['Symbol("a")', 'Symbol.for("a")'],
  ["Symbol()", 'Symbol("")'],
  ['"\\u00e9"', '"e\\u0301"'],
  ['new URLSearchParams("a=1&b=2")', 'new URLSearchParams("b=2&a=1")'],
  ["Temporal.Duration.from({ seconds: 1 })", "Temporal.Duration.from({ milliseconds: 1000 })"],
  ["Object.create({ a: 1 })", "Object.create({ a: 2 })"],
];

const difference = fc.oneof(
  fc.constantFrom(...NEAR_MISSES),
  fc.tuple(awkwardString, fc.constantFrom(...AWKWARD), fc.nat()).map(([whole, extra, place]) => {
    const at = place % (whole.length + 1);
    return [quoted(whole), quoted(whole.slice(0, at) + extra + whole.slice(at))];
  }),
);

/** The sources of two values that differ in one small way, somewhere inside. */
export const differingSources: fc.Arbitrary<[string, string]> = fc
  .tuple(difference, fc.array(wrapper, { maxLength: 3 }), fc.option(valueSource), fc.boolean())
  .map(([pair, wrappers, sibling, isSwapped]) => {
    const [a, b] = pair.map((source) => {
      const wrapped = wrappers.reduce((inner, wrap) => wrap(inner), source);
      return sibling === null ? wrapped : `[${sibling}, ${wrapped}]`;
    });
    return isSwapped ? [b, a] : [a, b];
  });
