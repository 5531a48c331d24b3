import assert from "node:assert/strict";
import { assertHas, assertPassed, runFile } from "../support/irt.ts";

/** Runs a file and expects every test in it to pass. */
async function passes(source: string, files = {}) {
  const tests = source.match(/^\s*(_eql|_yaml_eql|_throws)\(/gm)!.length;
  assertPassed(await runFile(source, files), tests);
}

Deno.test("an unindented line is a new statement where one can start", () =>
  passes(`
const f = (x) => x * 2
9
-4
_eql(-4)
9
+4
_eql(4)
f
(3)
_eql(3)
f
[1, 2]
_eql([1, 2])
f
\`t\`
_eql("t")
8
/b/.test("abc")
_eql(true)
f
<T>(x: T) => x
_(5)
_eql(5)
9
  -4
_eql(5)
f
  (3)
_eql(6);
[3, 1, 2]
// between
.toSorted()
.at(-1)
_eql(3)
true
&& "and"
_eql("and")
false
? 1
: 2
_eql(2)
9 -
(4)
_eql(5)
let seen = ""
if (seen) seen = "a"
else seen = "b"
try { throw 1 }
catch { seen += "c" }
if (true)
[seen] = [seen + "d"]
seen
_eql("bcd")
function inner() {
return f
(4)
}
inner()
_eql(8)
`));

Deno.test("braces are an object where they parse as one", () =>
  passes(`
{ depth: 2 }
_eql({ depth: 2 })
{ let t = 2; t * 4 }
_eql({ depth: 2 })
typeof t
_eql("undefined")
{}
_eql({})
let a, b
{ a, b } = { a: 1, b: 2 }
{ a, b }
_eql({ a: 1, b: 2 })
`));

Deno.test("TypeScript runs", () =>
  passes(`
interface Shape { area(): number; pick?<const T>(item: T): T }
type Pair<T> = [T, T]
declare const nothing: number
declare function missing(): void
declare global { var zz: number }
function first<T>(xs: T[]): T
function first(xs: string): string
function first(this: void, xs: any, _unused?: number) { return xs[0]! }
first<number>([4]) satisfies number
_eql(4)
enum Dir { N, S = N + 5, E, "far west" = "w", default = 9 }
[Dir.S, Dir[6], Dir["far west"], Dir.default]
_eql([5, "E", "w", 9])
const enum Flag { A = 1 << 2 }
enum Flag { B = 8 }
[Flag.A, Flag.B]
_eql([4, 8])
enum Flag { A }
Object.keys(Flag)
_eql(["0", "A"])
function local() { enum L { X = 2 } return L.X }
local()
_eql(2)
abstract class Base<T> { protected static readonly made: number = 0; abstract size(): T; [key: string]: unknown }
class Box extends Base<number> implements Shape {
  declare tag: string
  label?: string
  constructor(public readonly w: number, private h = 3) { super() }
  override size(): number { return this.w }
  area<U = void>(): number { return (this.w as number) * <number>this.h }
}
[new Box(2).area(), Object.keys(new Box(1))]
_eql([6, ["w", "h", "label"]])
namespace Geo { export const unit = 2; export namespace Deep { export const twice = () => unit * 2 } }
namespace Geo { export const more = 1 }
import Deep = Geo.Deep
[Deep.twice(), Geo.more]
_eql([4, 1])
const calls: string[] = []
function logged(method, context) { return function (...args) { calls.push(context.name); return method.apply(this, args) } }
function named(value, context) { calls.push(context.kind) }
@named
export class Greeter { accessor times = 1; @logged greet(who: string) { return "hi " + who } }
[new Greeter().greet("x"), new Greeter().times, calls]
_eql(["hi x", 1, ["class", "greet"]])
const make = () => <Shape>{ area: () => 1 }
let late!: number
(late as any) = make().area()
late!++
(first as (xs: number[]) => number)([late])
_eql(2)
export const exported = async <T,>(x: T): Promise<T> => x
export default await exported(7)
_eql(7)
export { exported as other }
`));

Deno.test("each file has a strict scope of its own", () =>
  passes(`
early()
_eql("hoisted")
const captured = early
function early() { return "hoisted" }
captured === early
_eql(true)
const fixed = 1
fixed++
_throws("TypeError: Assignment to constant variable.")
const read = () => fixed
const fixed = fixed + 1
read()
_eql(2)
const fixed = 5, other = null.x
_throws(TypeError)
fixed
_eql(2)
let size = null.length
_throws(/reading 'length'/)
size
_throws("ReferenceError: size is not defined")
a = 5;
[b, { c }] = [6, { c: 7 }]
var v = a + b + c
for (var i = 0; i < 3; i++) v++
fetch = "mine"
[v, i, fetch, ["a", "v", "i", "fixed", "early"].some((name) => name in globalThis), typeof globalThis.fetch]
_eql([21, 3, "mine", false, "function"])
(() => { undeclared = 1 })()
_throws("ReferenceError: undeclared is not defined")
function self() { return this }
[self(), this]
_eql([undefined, undefined])
const usesLater = () => new Map()
class Map { mine = true }
usesLater().mine
_eql(true)
const named = () => {}, { inner = class {} } = {}
assigned = function () {}
[named.name, inner.name, assigned.name]
_eql(["named", "inner", "assigned"])
function shadow(a, { b = a } = {}) { let c = 1; { const v = 2; c += v } return [a, b, c, eval("c + i")] }
shadow(0)
_eql([0, 0, 3, 6])
function semicolonless() {
  const list = [1]
  early()
  return list as number[]
}
semicolonless()
_eql([1])
(() => ({ a, sum: early(a) + typeof b })).toString()
_eql("() => ({ a:a, sum: early(a) + typeof b })")
let message
try { a.b.c() } catch (error) { try { a() } catch (inner) { message = inner.message } }
message
_eql("a is not a function")
`));

Deno.test("_ is the last expression or declaration", () =>
  passes(`
const { x } = { x: 1 }, y = 2
_eql(2)
console.log("seen")
desc("directives and console leave it")
if (true) 5
for (const n of [1]) n
function f() {}
class C {}
import "node:path"
irt_at_exit(() => {})
_eql(2)
null.x
_throws(TypeError)
_eql(2)
_error.name
_eql("TypeError")
Promise.resolve(3)
await _
_eql(3)
let ticks = 0
Promise.resolve().then(() => {}).then(() => {}).then(() => ticks++)
ticks
_eql(1)
const rejected = Promise.reject(new Error("later"))
await rejected
_throws("Error: later")
const desc = (column) => column + " DESC"
desc("age")
_eql("age DESC")
const _ = { own: true }
6
_eql(6)
`));

Deno.test("a loop's changes are seen by functions, by eval, and after an error", async () => {
  await passes(`
let plain = 0, watched = 0
const seen = [], watch = () => seen.push(watched)
for (var i = 0; i < 3; i++) plain += i
for (const n of [1, 2]) { watched = n; watch() }
outer: while (true) { for (;;) { plain++; if (plain > 4) null.x; continue outer } }
_throws(TypeError);
[i, plain, seen]
_eql([3, 5, [1, 2]])
const fixed = 0
for (;;) fixed++
_throws("TypeError: Assignment to constant variable.")
`);
  await passes(
    `let n = 0\nconst seen = [], peek = () => eval("n")\nwhile (n++ < 2) seen.push(peek())\nseen\n_eql([1, 2])`,
  );
});

Deno.test("a test in a loop checks the statement before it", async () => {
  const { output, code } = await runFile("4\nfor (const n of [2, 3]) {\n  n * 2\n  _eql(4)\n}\n");
  assertHas(
    output,
    "1. OK!",
    "2. DIFFS!",
    "at t.irt:4",
    "~  4",
    "!  6",
    "2 TESTs: 1 OK, 1 DIFF, 0 ERRORs.",
  );
  assert.equal(code, 1);
});

Deno.test("every form of import works, relative to the file", () =>
  passes(
    `
import { basename } from "node:path"
import value, { count, bump as inc, Item, type Other } from "./lib/counter.ts"
import * as all from "./lib/counter.ts"
import data from "./lib/data.json" with { type: "json" }
import type { Nope } from "./nowhere.ts"
import legacy = require("./lib/legacy.cjs")
inc();
[basename("x/y.ts"), value, count, all.count, data.n, legacy.old, require("./lib/legacy.cjs").old]
_eql(["y.ts", "default", 1, 1, 3, true, true])
count = 5
_throws("TypeError: Assignment to constant variable.")
Item
_throws('SyntaxError: The module "./lib/counter.ts" does not provide an export named "Item"')
(await import("./lib/counter.ts")) === all
_eql(true)
[basename(import.meta.filename), import.meta.main, import.meta.resolve("./a.ts").endsWith("/project/a.ts")]
_eql(["t.irt", true, true])
insert_file("lib/part.irt")
fromPart
_eql([1, "part.irt", false])
`,
    {
      "lib/counter.ts":
        `export interface Item {}\nexport let count = 0;\nexport const bump = () => count++;\nexport default "default";`,
      "lib/data.json": `{ "n": 3 }`,
      "lib/legacy.cjs": "exports.old = true;",
      "lib/part.irt":
        `import { count as seen } from "./counter.ts"\nconst fromPart = [seen, basename(import.meta.url), import.meta.main]`,
    },
  ));

const PACKAGE = {
  "node_modules/greet/package.json": `{ "name": "greet", "version": "1.0.0", "main": "index.js" }`,
  "node_modules/greet/index.js": "exports.hi = () => 'hi';",
};

Deno.test("bare names resolve through package.json and node_modules", () =>
  passes(
    `
import { hi } from "greet"
import { loud } from "./loud.ts"
import { own } from "#own"
[hi(), loud, own, require("greet").hi(), import.meta.resolve("greet").endsWith("greet/index.js")]
_eql(["hi", "HI", 1, "hi", true])
`,
    {
      ...PACKAGE,
      "package.json":
        `{ "type": "module", "dependencies": { "greet": "1.0.0" }, "imports": { "#own": "./own.js" } }`,
      "own.js": "export const own = 1;",
      "loud.ts": `import { hi } from "greet"; export const loud: string = hi().toUpperCase();`,
    },
  ));

Deno.test("bare names resolve through the import map in deno.json", () =>
  passes(`import { n } from "@/n.ts"\nimport { m } from "mapped"\n[n, m]\n_eql([1, 2])`, {
    "deno.jsonc": `// comment\n{ "imports": { "@/": "./src/", "mapped": "./src/m.ts" } }`,
    "src/n.ts": "export const n = 1;",
    "src/m.ts": `import { n } from "@/n.ts"; export const m = n + 1;`,
  }));

Deno.test("the helpers capture output and describe functions", () =>
  passes(
    `
import { twice } from "./lib.ts"
capture(() => { console.log("a", { b: 1 }); process.stdout.write("c"); Deno.stdout.writeSync(new Uint8Array([100])) })
_eql("a { b: 1 }\\ncd")
await silence(async () => { await null; console.error("late") }, "stderr")
_eql("late\\n")
capture(() => { throw new Error("inside") })
_throws("Error: inside")
class A { inherited() {} }
class B extends A { own() {} get trap() { throw 1 } }
own_methods(new B())
_eql(["inherited", "own"])
method_location(twice)
_eql({ file: _match(/lib\\.ts$/), line: 4 })
method_info(B.prototype.own)
_eql({ name: "own", kind: "function", arity: 0, file: _match(/t\\.irt$/), line: 10 })
method_location([].map)
_eql(undefined)
`,
    {
      "lib.ts": "interface A {\n  a: number;\n}\nexport function twice(n: number) { return n * 2 }",
    },
  ));

Deno.test("_throws tells apart everything that can be thrown", async () => {
  const { output } = await runFile(`
throw "boom"
_throws("boom")
throw "Error: x"
_throws("Error: x")
throw 5
_throws("5")
throw new RangeError("big")
_throws(TypeError)
throw new RangeError("big")
_throws(/^big$/)
1
_throws(Error)
`);
  assertHas(
    output,
    "1. OK!",
    "2. DIFFS!",
    "3. DIFFS!",
    "4. DIFFS!",
    "an instance of TypeError",
    "RangeError: big",
    "5. OK!",
  );
  assertHas(output, "6. DIFFS!", "nothing was thrown");
});
