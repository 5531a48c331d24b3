import assert from "node:assert/strict";
import { assertHas, assertPassed, Project, runFile, runSession } from "../../support/irt.ts";

/** Each value, a part of what is saved for it, and changes to its code that must fail. */
const FORMS = [
  ["Response.json({ n: 1 })", "body:\n    n: 1", "1→2", "1 }→1 }, { status: 201 }"],
  ['Response.redirect("https://example.com/a")', "location: https://example.com/a", "/a→/b"],
  ['json("9007199254740993")', "!bigint 9007199254740993", "93→92"],
  ['json("a")', "!InvalidJson", `"a"→'"a"'`, '"a"→""'],
  ["new Response(new Uint8Array([0, 255]))", "base64: AP8=", "255→254"],
  ['new Request("https://example.com", { method: "PUT", body: "a" })', "body: a", '"a"→"b"'],
  ['({ up: new File(["x"], "a.txt") })', "content: x", '"x"→"y"', "a.txt→b.txt"],
  ['form(new Blob(["x"]))', "content: x", '"x"→"y"'],
  ['Buffer.from("hello")', "=: hello", "hello→hallo"],
  [
    'spawnSync(process.execPath, ["eval", "console.log(`a`)"])',
    "!ProcessResult\n  status: 0",
    "`a`→`b`",
  ],
  ['await collect(Readable.from(["a"]))', '_eql(["a"])', '"a"→"b"'],
];
const SETUP = [
  'import { spawnSync } from "node:child_process"; import { Readable } from "node:stream"',
  'const json = (text) => new Response(text, { headers: { "content-type": "application/json" } })',
  'const form = (file) => { const data = new FormData(); data.set("up", file); return data }',
];

Deno.test("responses, files, buffers and processes are saved by their content", async () => {
  using project = new Project();
  const entries = [...SETUP, ...FORMS.flatMap(([code]) => [code, "tt"]), "save t.irt"];
  assert.doesNotMatch((await project.session(entries, ["--noecho"])).output, /Note:|pid/);
  const saved = project.read("t.irt");
  assertHas(saved, ...FORMS.map(([, part]) => part));
  assertPassed(await project.run(["t.irt"]), FORMS.length);
  const checks = saved.match(/^_(yaml_)?eql\([^]*?\);$/gm);
  const changed = FORMS.flatMap(([code, , ...changes], at) =>
    changes.map((change) => `${code.replace(...change.split("→"))};\n${checks[at]}`)
  );
  project.write("t.irt", [...SETUP, ...changed].join(";\n"));
  assertHas((await project.run(["t.irt"])).output, `0 OK, ${changed.length} DIFFs, 0 ERRORs`);
  await project.run(["t.irt", "-u"]);
  assertPassed(await project.run(["t.irt"]), changed.length);
});

Deno.test("a body stays readable, and an endless one or a stream is refused", async () => {
  const { output } = await runSession([
    'const res = new Response("hi")',
    "tt",
    "await res.text()",
    "res",
    "tt",
    "new Response(new ReadableStream())",
    "tt",
    "new Response(new ReadableStream({ pull: (c) => c.enqueue(new Uint8Array(1e5)) }))",
    "tt",
    'import { Readable } from "node:stream"; ({ "a b": [Readable.from([])], set: new Set([[].values()]) })',
    "tt",
    '_["a b"][0]',
    "tt",
  ]);
  assertHas(output, 'body: "hi"', "body: hi", '=> "hi"', "it has been read already");
  assertHas(output, "has not ended after 5 s", "too large", 'await collect(_["a b"][0])');
  assertHas(output, "as in [...…]", "Cannot test a Readable", "await collect(_)");
});

Deno.test("virtual time moves while a check waits for a body", async () => {
  const body = "new ReadableStream({ start: (c) => void setTimeout(() => c.close(), 6e4) })";
  assertPassed(
    await runFile(`fake_timers(); new Response(${body}); _eql(_partial({ status: 200 }))`),
    1,
  );
});

Deno.test("table calls a method that is named as a field", async () => {
  const { output } = await runSession([
    'table [new (class { total() { return 42 } })()], ["total"]',
  ]);
  assertHas(output, "│    42 │");
});

Deno.test("thrown data is saved as data, and loosen keeps the rest of a message", async () => {
  using project = new Project();
  await project.session([
    "throw Array.from({ length: 300 }, (_, code) => ({ code }))",
    "te",
    "throw Response.json({ no: 1 }, { status: 403 })",
    "te",
    'throw new Error("no order " + crypto.randomUUID())',
    "te",
    "save t.irt",
    "loosen",
  ]);
  const saved = project.read("t.irt");
  assertHas(saved, "_throws(Object, {", "    { code: 299 },\n", "value: !HttpResponse");
  assertHas(saved, String.raw`_throws(/^Error: no order [0-9a-f-]{36}$/, {`);
  assertPassed(await project.run(["t.irt"]), 3);
  project.write(
    "t.irt",
    saved.replace("300", "299").replace("403 }", "401 }").replace('"no order', '"no user'),
  );
  assertHas((await project.run(["t.irt"])).output, "0 OK, 3 DIFFs");
});

Deno.test("_partial ignores other keys at its own level only, and --update keeps it", async () => {
  const cases = {
    "_eql(_partial({ id: 1 }))": "ok",
    "_eql(_partial({ owner: _partial({ a: 1 }) }))": "ok",
    "_yaml_eql(`!partial { id: !any Number }`)": "ok",
    "_eql(_partial({ owner: { a: 1 } }))": "diff",
    "_eql(_partial({ id: 1, gone: undefined }))": "diff",
    "_eql(_partial({ id: 2 }))": "diff",
    "_yaml_eql(`!partial { id: 2 }`)": "diff",
    "_eql(_partial({}))": "error",
  };
  const value = "new (class Row { id = 1; at = Math.random(); owner = { a: 1, b: 2 } })()";
  using project = new Project({ "t.irt": [value, ...Object.keys(cases)].join(";\n") });
  const [{ tests }] = JSON.parse((await project.run(["t.irt", "--reporter", "json"])).stdout).files;
  assert.deepEqual(tests.map(({ status }) => status), Object.values(cases));
  await project.run(["t.irt", "-u"]);
  assertHas(project.read("t.irt"), "_partial({ owner: { a: 1, b: 2 } })");
  assertHas((await project.run(["t.irt"])).output, "7 OK, 0 DIFFs, 1 ERROR");
});

Deno.test("tt --only chooses fields, and is suggested for a package's internals", async () => {
  const { output } = await runSession(
    [
      "({ id: 1, run() {}, lines: [{ sku: 'tea', at: Date.now() }] })",
      "tt --only id, lines.sku has one line",
      "tt --only lines.skus",
      "new (class Pool { size = 2; _slots = Array.from({ length: 99 }, () => ({ _a: 1, _b: 2, _c: 3 })) })()",
      "tt",
    ],
    {},
    ["--noecho"],
  );
  assertHas(
    output,
    'desc("has one line")',
    '_eql(_partial({ id: 1, lines: [_partial({ sku: "tea" })] }));\n03',
    '_.lines[0] has no field "skus"',
    "lines are mostly internals",
    "tt --only size",
  );
});

Deno.test("collect takes streams, iterators and events, within its limits", async () => {
  const source = `import { EventEmitter } from "node:events";
async function* broken() { yield 1; throw new Error("no") }
function* endless() { for (;;) yield 0 }
await collect(ReadableStream.from([1, 2])); _eql([1, 2]);
await collect(broken()); _eql(Object.assign([1], { error: new Error("no") }));
await collect(endless(), { take: 2 }); _eql([0, 0]);
await collect(endless(), { take: 1.5 }); _eql([0, 0]);
await collect(endless()); _throws(/after 10000 items/);
await collect(new ReadableStream(), { timeout: 10 }); _throws(/after 10 ms/);
const bus = new EventEmitter(), heard = collect(bus, ["a", "b"]);
bus.emit("b", 1, 2); bus.emit("c"); bus.emit("a"); bus.emit("end"); bus.emit("a");
[await heard, bus.eventNames()]; _eql([[["b", 1, 2], ["a"]], []]);
const target = new EventTarget(), seen = collect(target, { events: ["a"], until: "a" });
target.dispatchEvent(new CustomEvent("a", { detail: 1 }));
await seen; _eql([["a", 1]]);
await collect(bus); _throws(/names of the events/);
await collect([], { limit: 1 }); _throws(/takes a list of events, or options/);`;
  assertPassed(await runFile(source), 10);
});

Deno.test("try_each gives a row for each input, and --update keeps the rows", async () => {
  const code =
    `export function half(n) { if (n < 0) throw new RangeError("negative"); return n / 2 }`;
  using project = new Project({ "half.ts": code });
  await project.session([
    'import { half } from "./half.ts"',
    ...[
      "try_each(half, [4, -1, 7])",
      "await try_each(async (a, b) => half(a + b), [[1, 1], [0, -1]])",
      "try_each((list) => list.sort(), [[2, 1]])",
    ].flatMap((entry) => [entry, "tt"]),
    "save t.irt",
  ]);
  const saved = project.read("t.irt").replace("result: 3.5 },", "result: 3.5 }, // odd");
  assertHas(
    saved,
    '  { input: 4, result: 2 },\n  { input: -1, error: "RangeError: negative" },\n',
    "{ input: [1, 1], result: 1 }",
    "{ input: [2, 1], result: [1, 2] }",
  );
  project.write("t.irt", saved);
  project.write("half.ts", code.replace("n / 2", "n >> 1"));
  assertHas((await project.run(["t.irt", "-u"])).output, "input: 7", "2 OK, 1 UPDATED");
  assert.equal(project.read("t.irt"), saved.replace("3.5", "3"));
});

Deno.test("collect and try_each keep what the code changes afterwards", async () => {
  const source = `function* rows() { const row = {}; for (row.n of [1, 2]) yield row }
await collect(rows()); _eql([{ n: 1 }, { n: 2 }]);
const target = new EventTarget(), seen = collect(target, { events: ["paid"], take: 1 });
target.dispatchEvent(Object.assign(new Event("paid"), { total: 8 }));
await seen; _eql([["paid", { total: 8 }]]);
try_each((list) => void list.sort(), [[2, 1], [1]]);
_eql([{ input: [2, 1], result: undefined, changed: [1, 2] }, { input: [1], result: undefined }]);
class Zoned extends Date { zone = "Asia/Tokyo" }
try_each(() => new Zoned(0), [1]); _eql([{ input: 1, result: new Zoned(0) }]);`;
  assertPassed(await runFile(source), 4);
});

Deno.test("an error of your own keeps its data, however large and whatever its names", async () => {
  const { output } = await runSession([
    'throw Object.assign(new Error("a"), { response: 1, options: 2, input: 3 })',
    "te",
    'throw Object.assign(new Error("b"), { rows: Array.from({ length: 300 }, (_, n) => ({ n })) })',
    "te",
  ]);
  assertHas(output, 'class: "Error", response: 1, options: 2, input: 3');
  assert.doesNotMatch(output, /_any/);
});

Deno.test("tt names what a response's form leaves out, and copies a body only once", async () => {
  const { output } = await runSession([
    'Object.assign(new Response(""), { page: 1 })',
    "tt",
    '({ status: 200, statusText: "", headers: {}, config: {}, data: "\\ufffd", total: 1 })',
    "tt",
    'const res = new Response("hi"), clone = spy(res, "clone")',
    "res",
    "tt",
    "`cloned ${clone.calls.length}`",
  ]);
  assertHas(output, "on its own: page.", "some bytes are not", "on its own: total.", '"cloned 1"');
});

Deno.test("a key of an Immutable.js Map is saved as it is, and not as a string", async () => {
  using project = new Project({
    "package.json": "{}",
    "node_modules/maps/index.js": `exports.Keyed = class Keyed {
  "@@__IMMUTABLE_MAP__@@" = true;
  constructor(entries) { this.entries = () => entries }
  toJSON() { return Object.fromEntries(this.entries()) }
}`,
  });
  const entries = ['import { Keyed } from "maps"', "new Keyed([[{ id: 1 }, 2]])", "tt"];
  await project.session([...entries, "save t.irt"]);
  assertPassed(await project.run(["t.irt"]), 1);
  project.write("t.irt", project.read("t.irt").replace("id: 1", "id: 2"));
  assertHas((await project.run(["t.irt"])).output, "1 DIFF");
});
