import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { fromTree } from "../../../../src/shared/value/from_tree.ts";
import { fromYaml } from "../../../../src/host/compiler/saved_forms/from_yaml.ts";
import { isTree } from "../../../../src/shared/value/is_tree.ts";
import { matches } from "../../../../src/shared/value/matches.ts";
import { anyOf, matching, near } from "../../../../src/shared/value/placeholders.ts";
import { acceptActual } from "../../../../src/host/compiler/saved_forms/revise.ts";
import { toAssertion, toLiteral } from "../../../../src/host/compiler/saved_forms/to_assertion.ts";
import { toYaml } from "../../../../src/host/compiler/saved_forms/to_yaml.ts";
import { passes, pattern, save, tree } from "../../../shared/value/replay.ts";

class Point {
  x = 1;
  y = [2, 3];
}

Deno.test("a literal is written where one reads back equal", () => {
  assert.equal(save({ a: [1, -0], "b-c": 2n }), '_eql({ a: [1, -0], "b-c": 2n })');
  assert.equal(save(new Map([[/a/g, new Set()]])), "_eql(new Map([[/a/g, new Set()]]))");
  assert.equal(save(new Error("a", { cause: 1 })), '_eql(new Error("a", { cause: 1 }))');
  assert.equal(save("one \ntwo"), "_eql(`one\\x20\ntwo`)");
  assert.equal(save("é", { asciiOnly: true }), '_eql("\\xe9")');
  assert.equal(toLiteral(tree(new Point())), undefined);
  assert.match(save(new Map(), { isShadowed: (name) => name === "Map" }), /^_yaml_eql/);
});

Deno.test("YAML has tags for classes and anchors for cycles", () => {
  const list = [new Point(), "one\ntwo\n"];
  list.push(list);
  const lines = ["&ref1", "- !Point", "  x: 1", "  y: [2, 3]", "- |", "  one", "  two", "- *ref1"];
  const body = lines.map((line) => `    ${line}\n`).join("");
  assert.equal(save(list, { indent: "  " }), `_yaml_eql(\`\n${body}  \`)`);
});

Deno.test("a Buffer is saved without the pool that it shares", () => {
  assert.equal(toYaml(tree(Buffer.from("ab"))), "!Buffer\n=: ab");
});

Deno.test("both forms wrap at 80 columns", () => {
  const rows = Array(9).fill({ name: "n".repeat(40), counts: Array(60).fill(1234) });
  const prose = [new Point(), "some words ".repeat(30).trim(), "x".repeat(300), rows];
  for (const value of [rows, prose]) {
    const assertion = save(value, { indent: "    " });
    assert.deepEqual(assertion.split("\n").filter((line) => line.length > 80), []);
    assert.ok(passes(assertion, value));
  }
});

Deno.test("awkward strings replay in both forms", () => {
  for (const text of ["${a} ` $& */", "10%\r20%", "\udc00"]) {
    for (const value of [text, [text, new Point()]]) assert.ok(passes(save(value), value));
  }
});

Deno.test("hand-written YAML is read", () => {
  const saved = fromYaml(`
    # a comment
    id: !match ^u\\d+$
    name: !match /^ADA/i
    made: !any Date
    day: !Date 2024-01-31
    score: !near [1.5, 0.01]
    error: !TypeError { message: bad }
    1: &twice [~, yes, 0x10]
    2: *twice
  `);
  const twice = [null, "yes", 16];
  const fixed = { day: new Date("2024-01-31"), error: new TypeError("bad"), 1: twice, 2: twice };
  const value = { ...fixed, id: "u7", name: "Ada", made: new Date(), score: 1.505 };
  assert.ok(matches(saved, tree(value)));
  assert.ok(matches(fromYaml(toYaml(saved)), tree(value)));
  assert.ok(!matches(saved, tree({ ...value, id: "u7x" })));
});

Deno.test("bad YAML is refused with its line", () => {
  const bomb = Array.from({ length: 60 }, (_, n) => `k${n + 1}: &a${n + 1} [*a${n}, *a${n}]`);
  const cases = [
    ["a: 1\n b: [", /line 2/],
    ["a: 1\nb: !nope 2", /line 2: unknown tag !nope/],
    ["a: 1\na: 2", /line 2: the key a is repeated/],
    ["- 1\n- *b", /line 2: no anchor/],
    ["!Date soon", /not a valid Date/],
    ["!near [1]", /two numbers/],
    ["1\n---\n2", /several documents/],
    ["\n  ", /empty/],
    [`k0: &a0 [1]\n${bomb.join("\n")}`, /8 MiB/],
    ["[".repeat(50_000), /500 levels/],
  ];
  for (const [text, message] of cases) {
    assert.throws(() => fromYaml(text), { name: "UserError", message });
  }
});

Deno.test("accept keeps the placeholders that match, and loosen adds more", () => {
  const row = (id, n) => ({ id, n });
  const saved = pattern([row(matching(/^u/), near(1, 0.1)), row(anyOf(String), 2)]);
  const actual = tree([0, { n: 1, id: "u1" }, { n: 3, id: "b" }]);
  assert.equal(
    toLiteral(acceptActual(saved, actual)),
    "[0, { id: _match(/^u/), n: _near(1, 0.1) }, { id: _any(String), n: 3 }]",
  );
});

Deno.test("an instance is rebuilt only when its class is found", () => {
  assert.deepEqual(fromTree(tree(new Point()), () => Point.prototype), new Point());
  assert.throws(() => fromTree(tree(new Point())), /no class Point/);
  assert.throws(() => fromTree(tree([() => 1])), /only its name/);
});

Deno.test("text in a tree never becomes code", () => {
  const code = "`);throw 1;//${missing}\n*/\"'\\";
  const malformed = [
    undefined,
    NaN,
    { kind: "constructor" },
    { kind: "number", text: code },
    { kind: "bigint", text: `1${code}` },
    { kind: "symbol", scope: "known", text: code },
    { kind: "text", name: code, text: "" },
    { kind: "list", name: code, items: [] },
    { kind: "match", source: "a/;b/", flags: "" },
    { kind: "match", source: "a", flags: code },
    { kind: "near", value: code, tolerance: 1 },
    { kind: "set", members: [{ kind: "hole" }] },
    { kind: "object", fields: [[1, 1]] },
    [{ kind: "cycle", up: 2 }],
  ];
  for (const data of malformed) assert.ok(!isTree(data), JSON.stringify(data));
  const wellFormed = [
    { kind: "any", name: code },
    { kind: "opaque", name: code },
    { kind: "object", name: code, fields: [[code, code]] },
    { kind: "text", name: "RegExp", text: `/a/;${code}/` },
    { kind: "text", name: "Date", text: code },
    { kind: "list", name: "Number", items: [] },
  ];
  for (const data of wellFormed) {
    assert.ok(isTree(data));
    const run = new Function("_yaml_eql", `return ${toAssertion(data)}`);
    assert.equal(typeof run((yaml) => yaml), "string");
  }
});
