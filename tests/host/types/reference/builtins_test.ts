import assert from "node:assert/strict";
import { completeTopic, lookUpDocs } from "../../../../src/host/types/reference/lookup.ts";
import { page } from "./fixtures.ts";

const named = (text: string) => lookUpDocs({ kind: "name", text });
const titles = async (text: string) => (await named(text)).map(({ title }) => title);

Deno.test("each spelling of a built-in finds it", async () => {
  const expected = {
    "Array.prototype.map": "Array.prototype.map",
    "Array#map": "Array.prototype.map",
    "Array.map": "Array.prototype.map",
    "Array.from()": "Array.from",
    "Array#[Symbol.iterator]": "Array.prototype[Symbol.iterator]",
    "Response.json": "Response.json",
    "Response#json": "Response.prototype.json",
    "TypeError#message": "TypeError.prototype.message",
    "Iterator#take": "Iterator.prototype.take",
    "NumberFormat": "Intl.NumberFormat",
    "Math.max": "Math.max",
    "promise.all": "Promise.all",
    "globalThis.fetch": "fetch",
    "crypto.subtle.digest": "crypto.subtle.digest",
    "readFile": "Deno.readFile",
    "setTimeout": "setTimeout",
  };
  for (const [text, title] of Object.entries(expected)) {
    assert.deepEqual(await titles(text), [title]);
  }
});

Deno.test("a built-in's page has its signature and text", async () => {
  const flatMap = page((await named("Array#flatMap"))[0]);
  assert.match(flatMap, /^flatMap<U, This = undefined>\(\n {2}callback: /m);
  assert.match(flatMap, /Calls a defined callback function on each element/);
  const readFile = page((await named("Deno.readFile"))[0], 200);
  assert.match(readFile, /function readFile\(path: string \| URL, options\?: ReadFileOptions\)/);
  assert.match(readFile, /entire contents of a file/);
  assert.equal((await named("Array#reduce"))[0].overloads.length, 3);
});

Deno.test("a class lists its constructors and the members of every edition", async () => {
  const [map] = await named("Map");
  assert.match(page(map), /new Map<K, V>\(iterable\?: Iterable<readonly \[K, V\]> \| null\)/);
  assert.match(page(map), /Static members:\n.*groupBy\n\nInstance members:\n.*clear, delete/);
});

Deno.test("a bare word gives every member of that name, best first", async () => {
  const found = await titles("includes");
  assert.deepEqual(found.slice(0, 2), ["Array.prototype.includes", "String.prototype.includes"]);
  assert.ok(found.includes("Uint8Array.prototype.includes"));
  assert.ok(!found.some((title) => title.startsWith("Readonly")));
});

Deno.test("unknown and odd names find nothing", async () => {
  for (
    const text of ["", ".", "#", "nope", "Array.nope", "Array#isArray", "__proto__", "[", "\0"]
  ) {
    assert.deepEqual(await titles(text), [], text);
  }
});

Deno.test("a live member is found on the nearest owner that has it", async () => {
  const title = async (owners: string[], name: string, isStatic = false) =>
    (await lookUpDocs({ kind: "member", owners, name, isStatic }))[0]?.title;
  assert.equal(await title(["Array", "Object"], "toString"), "Array.prototype.toString");
  assert.equal(await title(["Mine", "Map", "Object"], "valueOf"), "Object.prototype.valueOf");
  assert.equal(await title(["Response"], "json", true), "Response.json");
  assert.equal(await title(["NumberFormat"], "format"), "Intl.NumberFormat.prototype.format");
  assert.equal(await title(["Deno"], "cwd"), "Deno.cwd");
  assert.equal(await title(["Math"], "abs", true), "Math.abs");
  assert.equal(await title(["Window"], "parseInt"), "parseInt");
  assert.equal(await title(["Array"], "nope"), undefined);
});

Deno.test("topics complete in the spelling that was typed", async () => {
  assert.deepEqual(await completeTopic("Array#fla"), ["Array#flat", "Array#flatMap"]);
  assert.deepEqual(await completeTopic("Array.prototype.isA"), []);
  assert.deepEqual(await completeTopic("Deno.readFi"), ["Deno.readFile", "Deno.readFileSync"]);
  assert.deepEqual(await completeTopic("parseI"), ["parseInt"]);
  assert.deepEqual(await completeTopic("nope."), []);
});
