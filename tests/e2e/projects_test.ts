// Projects as people set them up. Each must give the same results however irt is run.
import assert from "node:assert/strict";
import { assertHas, assertPassed, Project } from "../support/irt.ts";

const json = JSON.stringify;
const tsconfig = (compilerOptions: object, more = {}) => json({ compilerOptions, ...more });
const says = (word: string) => `export default "${word}";`;
const countTests = (source: string) => source.match(/^_(eql|throws)\(/gm)!.length;

/** Runs the same text as a file in a batch run, as one where a session can open, and at the prompt. */
async function passesInEveryMode(source: string, files: Record<string, string>) {
  using project = new Project({ "t.irt": source, ...files });
  assertPassed(await project.run(["t.irt", "--batch"]), countTests(source));
  assertPassed(await project.run(["t.irt", "-i"]), countTests(source));
  assertPassed(await project.run([], { input: source }), countTests(source));
}

Deno.test("paths resolve as TypeScript and bundlers resolve them", () =>
  passesInEveryMode(
    `import { all } from "./src/all"
all
_eql(["plain", "index", "named js", "tsx", "main", "dotted", "hash", "source", "sub", "js first"])
[(await import("./src/plain")).default, require("./src/folder").default, require("#mail/a").default]
_eql(["plain", "index", "hash"])
import.meta.resolve("./src/plain").endsWith("/src/plain.ts")
_eql(true)
`,
    {
      "package.json": json({
        imports: {
          "#mail/*": "./mail/*.js",
          "#own": { source: "./src/own.ts", default: "./no.js" },
        },
      }),
      "tsconfig.json": tsconfig({ customConditions: ["source"] }, { include: ["src"] }),
      "src/all.ts": `import a from "./plain"; import b from "./folder"; import c from "./twin.js";
        import d from "./view.js"; import e from "../lib"; import f from "./user.service";
        import g from "#mail/a"; import h from "#own"; import i from "old/part";
        import j from "./both.js"; export * from "./types";
        export const all = [a, b, c, d, e, f, g, h, i, j];`,
      "src/plain.ts": says("plain"),
      "src/folder/index.tsx": says("index"),
      "src/twin.ts": says("named js"),
      "src/view.tsx": says("tsx"),
      "src/user.service.ts": says("dotted"),
      "src/own.ts": says("source"),
      "src/both.js": says("js first"),
      "src/both.ts": says("no"),
      "src/types.d.ts": "export interface A {}",
      "mail/a.tsx": says("hash"),
      "lib/package.json": json({ main: "start" }),
      "lib/start.ts": says("main"),
      "node_modules/old/package.json": "{}",
      "node_modules/old/part.js": `module.exports = "sub";`,
    },
  ));

Deno.test("each file is governed by its own config, with all that it extends", () =>
  passesInEveryMode(
    `import app from "@/main"
import lib from "./packages/lib/main"
import web from "./web/main"
import tool from "./tool.config"
[app, lib, web, tool]
_eql([["app", "based"], ["lib", []], "web", "tool"])
`,
    {
      "package.json": json({ type: "module" }),
      "tsconfig.json": `\ufeff{ "files": [], // only a list
        "references": [{ "path": "./tsconfig.node.json" }, { "path": "./tsconfig.app.json" },] }`,
      "tsconfig.node.json": tsconfig({}, { extends: "./config/tool", include: ["*.config.ts"] }),
      "config/tool.json": tsconfig({ baseUrl: "../tools" }),
      "tsconfig.app.json": json({ extends: ["@acme/config/base"], include: ["src/**/*"] }),
      "node_modules/@acme/config/package.json": "{}",
      "node_modules/@acme/config/base.json": tsconfig({
        baseUrl: "${configDir}",
        paths: { "@/*": ["gone/*", "src/*"] },
      }),
      "src/main.ts": `import a from "@/name"; import b from "src/based"; export default [a, b];`,
      "src/name.ts": says("app"),
      "src/based.ts": says("based"),
      "tool.config.ts": `export { default } from "name";`,
      "tools/name.ts": says("tool"),
      "packages/lib/tsconfig.json": tsconfig({ target: "ES2020", paths: { "@/*": ["./own/*"] } }),
      "packages/lib/main.ts":
        `import name from "@/name"; class A { x!: 1 }; export default [name, Object.keys(new A())];`,
      "packages/lib/own/name.ts": says("lib"),
      "web/jsconfig.json": tsconfig({ paths: { "@/*": ["./*"] } }),
      "web/main.js": `export { default } from "@/name";`,
      "web/name.js": says("web"),
    },
  ));

Deno.test("--tsconfig overrides the search", async () => {
  using project = new Project({
    "tsconfig.json": tsconfig({ paths: { who: ["./a.ts"] } }),
    "other/test.json": tsconfig({ paths: { who: ["../b.ts"] }, useDefineForClassFields: false }),
    "a.ts": says("a"),
    "b.ts": says("b"),
    "t.irt": `import who from "who"\nclass A { x }\n[who, Object.keys(new A())]\n_eql(["b", []])`,
  });
  assertPassed(await project.run(["t.irt", "--tsconfig", "other/test.json"]), 1);
  const { code, stderr } = await project.run(["t.irt", "--tsconfig", "none.json"]);
  assertHas(stderr, "There is no file none.json");
  assert.equal(code, 2);
});

Deno.test("CommonJS mixes with import, and a file is one instance however it is reached", () =>
  passesInEveryMode(
    `import assigned from "./src/assigned"
import equals from "./src/equals"
import { mixed, state } from "./src/mixed"
import { sloppy } from "./src/sloppy.js"
[assigned, equals, mixed, sloppy]
_eql([{ n: 1 }, { base: "y" }, ["src", false, "called", "own default", 2, "inherited"], [8, true]])
import { viaRequire, viaImport } from "finder"
import { createRequire } from "node:module"
const path = import.meta.dirname + "/src/mixed.ts"
[require("./src/mixed"), viaRequire(path), await viaImport(path), createRequire(import.meta.url)(path)].map((each) => each.state === state)
_eql([true, true, true, true])
[require("./src/assigned") === assigned, require("./d.json") === (await import("./d.json")).default]
_eql([true, true])
delete require.cache[require.resolve("./src/assigned")]
require("./src/assigned") === assigned
_eql(false)
require("./src/ring_a").seen
_eql([undefined, "b"])
require("./src/waits")
_throws(/Cannot require src.waits.ts, since it awaits/)
require("./src/optional")
_eql("MODULE_NOT_FOUND")
`,
    {
      "package.json": "{}",
      "tsconfig.json": tsconfig({ module: "commonjs" }),
      "d.json": "{}",
      "src/assigned.ts": "const n: number = 1; module.exports = { n };",
      "src/equals.ts": `import path = require("path"); export = { base: path.basename("/x/y") };`,
      "src/mixed.ts": `import * as call from "callable"; import own, { later } from "compiled";
        import { method } from "instance"; const { basename } = require("node:path");
        export const state = {};
        export const mixed = [basename(__dirname), require.main === module, call(), own, later, method()];`,
      "src/sloppy.js":
        "var exports = module.exports; exports.sloppy = [010, this === exports]; return;",
      "src/ring_a.ts":
        `import { early, b } from "./ring_b"; export const a = "a", seen = [early, b];`,
      "src/ring_b.ts": `import { a } from "./ring_a"; export const early = a, b = "b";`,
      "src/waits.ts": "export const n = await 1;",
      "src/optional.js": `try { require("absent") } catch (error) { module.exports = error.code }`,
      "node_modules/callable/index.js": `module.exports = () => "called";`,
      "node_modules/compiled/index.js":
        `Object.assign(exports, { __esModule: true, default: "own default", ["la" + "ter"]: 2 });`,
      "node_modules/instance/index.js":
        `module.exports = new class { method() { return "inherited" } };`,
      "node_modules/finder/package.json": "{}",
      "node_modules/finder/index.js": `exports.viaRequire = (path) => require(path);
        exports.viaImport = (path) => import(require("url").pathToFileURL(path).href);`,
    },
  ));

const DECORATORS = `const seen: unknown[] = []
Reflect.metadata = (key, value) => (_, name) => void seen.push([key, name, value])
const Mark = (..._: unknown[]) => {}`;

Deno.test("types, decorators and class fields are compiled as the config says", () =>
  passesInEveryMode(
    `${DECORATORS}
import * as barrel from "./barrel"
import { Shape, Service } from "./barrel"
Object.keys(barrel)
_eql(["Service", "User"])
[seen.splice(0), Object.keys(new barrel.User(new Service()))]
_eql([[["design:paramtypes", undefined, [Service, Object]]], ["service", "shape", "copy"]])
@Mark class Typed { @Mark shape!: Shape; constructor(@Mark service: Service) {} }
[seen, Object.keys(new Typed(null))]
_eql([[["design:type", "shape", Object], ["design:paramtypes", undefined, [Service]]], []])
`,
    {
      "tsconfig.json": tsconfig({
        experimentalDecorators: true,
        emitDecoratorMetadata: true,
        target: "es2021",
      }),
      "service.ts": "export interface Shape {}\nexport type Id = 1;\nexport class Service {}",
      "barrel.ts":
        `import { Id } from "./service"; declare namespace Ambient { const a: 1 } export { Id, Ambient };
        export { Shape, Service } from "./service"; export * from "./user";`,
      "user.ts": `import { Shape, Service } from "./service"; import { Gone } from "@types/gone";
        const Mark = (..._: Gone[]) => {};
        @Mark export class User { unset!: 1; copy = this.service;
          constructor(private service: Service, public shape?: Shape) {} }`,
    },
  ));

const runtime = (name: string) => ({
  [`node_modules/${name}/package.json`]: "{}",
  [`node_modules/${name}/jsx-runtime.js`]:
    `exports.jsx = exports.jsxs = (tag, props) => ["${name}", tag, props]; exports.Fragment = "<>";`,
});

Deno.test("JSX works in modules, files and the prompt, beside assertions and generic arrows", () =>
  passesInEveryMode(
    `import { automatic } from "./a"
import { other } from "./preact/b"
import { classic } from "./classic/c"
import { inJs } from "./d.js"
[automatic, other, classic, inJs]
_eql([["react", "a", {}], ["preact", "b", {}], "h:c", ["react", "d", {}]])
function Item({ n }) { return <li>{n}</li> }
const list = <ul id="it's">
  <Item n={1} />
</ul>
[list, Item({ n: 2 })]
_eql([["react", "ul", { id: "it's", children: ["react", Item, { n: 1 }] }], ["react", "li", { children: 2 }]])
<i>a</i> + <i>b</i> + 1
_eql("react,i,[object Object]react,i,[object Object]1")
<>x</>
_eql(["react", "<>", { children: "x" }])
const same = <T>(x: T) => x
[<number>same(1), <any>"a" < "b"]
_eql([1, true])
`,
    {
      ...runtime("react"),
      ...runtime("preact"),
      "package.json": json({ type: "module" }),
      "tsconfig.json": tsconfig({ jsx: "preserve" }),
      "a.tsx": "export const automatic = <a />;",
      "d.js": "export const inJs = <d />;",
      "preact/tsconfig.json": tsconfig({ jsx: "react-jsx", jsxImportSource: "preact" }),
      "preact/b.jsx": "export const other = <b />;",
      "classic/tsconfig.json": tsconfig({ jsx: "react", jsxFactory: "h" }),
      "classic/c.tsx": "const h = (tag: string) => `h:${tag}`; export const classic = <c />;",
    },
  ));

Deno.test("JSON, style sheets, images and import.meta.env load as a bundler has them", () =>
  passesInEveryMode(
    `import { found } from "./a"
found
_eql([1, { n: 1 }, "card", "title", true, "<svg/>", "object", true])
Deno.env.set("VITE_NAME", "set")
import "styled"
import "server-only"
import bytes from "./a.svg" with { type: "bytes" }
bytes.length
_eql(6)
[import.meta.env.VITE_NAME, import.meta.env.MODE, require("./b.module.scss").wide]
_eql(["set", "development", "wide"])
`,
    {
      "a.ts": `import data, { n } from "./d.json"; import "./a.css"; import "styled/a.css";
        import styles, { title } from "./a.module.css"; import logo from "./a.svg";
        import text from "./a.svg?raw";
        export const found = [n, data, styles.card, title, Deno.statSync(logo).isFile, text,
          typeof import.meta.env, import.meta.env.DEV];`,
      "d.json": `\ufeff{ "n": 1 }`,
      "a.css": "a { color: red }",
      "a.module.css": ".card {}",
      "b.module.scss": ".wide {}",
      "a.svg": "<svg/>",
      "node_modules/styled/package.json": json({ type: "module" }),
      "node_modules/styled/index.js": `import "./a.css"; import "./part";`,
      "node_modules/styled/part/index.js": "export {};",
      "node_modules/styled/a.css": "a {}",
    },
  ));

const SEMANTICS = {
  "main.ts":
    `import "./log.ts"; import "./slow.ts"; import "./quick.ts"; import { log } from "./log.ts";
    import anonymous, { count, bump, Kind } from "./counter.ts"; import * as all from "./barrel.ts";
    import { fromRing } from "./ring_a.ts"; import Nameless from "./nameless.js";
    const before = count
    bump()
    const shadowed = ((count) => count)("own"), { taken = count } = {} as any;
    let refused; try { (count as any) = 5 } catch (error) { refused = (error as Error).name }
    let failure; try { (Kind as any)() } catch (error) { failure = (error as Error).message }
    export const results = [log, before, count, all.count, all.inner.count, { count }, shadowed, taken,
      Object.keys(all), anonymous.name, Nameless.name, bump(), Kind.B, fromRing, refused, failure,
      eval("count"), this, typeof require, String(() => bump(count)), Deno.inspect(all.inner)];`,
  "log.ts": "export const log: string[] = [];",
  "slow.ts": `import { log } from "./log.ts"; log.push("slow"); await 0; log.push("slow done");`,
  "quick.ts": `import { log } from "./log.ts"; log.push("quick");`,
  "counter.ts": `export let count = 0; export function bump() { count++; return typeof this }
    export enum Kind { A, B } export default function () {}`,
  "nameless.js": "#!/usr/bin/env node\nexport default class {}\n[1].map(String)",
  "barrel.ts": `export * from "./counter.ts"; export * as inner from "./counter.ts";`,
  "ring_a.ts": `import { early } from "./ring_b.ts"; export function hoisted() { return "hoisted" }
    export const late = 1, fromRing = early;`,
  "ring_b.ts": `import { hoisted, late } from "./ring_a.ts"; export const early = [hoisted()];
    try { late } catch (error) { early.push((error as Error).message) }`,
  "package.json": json({ type: "module" }),
};

Deno.test("a module means in irt what it means to Deno", async () => {
  const print = `import { results } from "./main.ts"\nconsole.log(JSON.stringify(results))`;
  using project = new Project({ ...SEMANTICS, "print.ts": print, "t.irt": print });
  const { stdout } = await new Deno.Command(Deno.execPath(), {
    args: ["run", "print.ts"],
    cwd: project.dir,
  }).output();
  const wanted = new TextDecoder().decode(stdout);
  assertHas(wanted, `["slow","quick","slow done"],0,1,1,1`);
  assertHas((await project.run(["t.irt"])).output, wanted);
  assert.equal((await project.run(["--run", "print.ts"])).stdout, wanted);
});

Deno.test("a failure to load is one error, at the module's own line", async () => {
  const rest = "\nf()\n_eql(1)\nf()\n_eql(1)\n";
  using project = new Project({
    "tsconfig.json": tsconfig({ paths: { "~/*": ["./src/*"] } }),
    "src/missing.ts": `type A = 1;\nimport { g } from "~/nope";\nexport const f = g;`,
    "src/broken.ts": "interface A {}\n\nexport const f = (: number) => 1;",
    "src/above.ts": `\nexport * from "./broken";`,
    "src/throws.tsx":
      `interface A {}\nenum E { a }\nexport const f = (<A>() => { throw new RangeError("early") })();`,
    "src/data.ts": `export { f } from "./bad.json";`,
    "src/bad.json": `{\n  "f": ,\n}`,
    "src/plugin.ts": `import "./a.vue";`,
    "src/a.vue": "<template />",
    "src/builtin.ts": `import "node:nope";`,
    "src/empty.ts": `import "";`,
    "src/package.ts": `\n\nimport "absent";`,
  });
  for (
    const [name, ...parts] of [
      [
        "missing",
        `Cannot find module "~/nope"`,
        "tsconfig.json",
        "nope{.ts,.tsx,.js",
        "missing.ts:2:19",
      ],
      ["above", "SyntaxError: ", "broken.ts:3:"],
      ["throws", "RangeError: early", "throws.tsx:3:36"],
      ["plugin", "needs a bundler's plugin", "plugin.ts:1:8"],
      ["empty", `Cannot find module ""`, "empty.ts:1:8"],
      ["builtin", `"node:nope": Deno has no such built-in`, "builtin.ts:1:8"],
      ["data", "SyntaxError: ", "bad.json"],
      ["package", `Cannot find module "absent"`, "node_modules", "package.ts:3:8"],
    ]
  ) {
    project.write("t.irt", `import { f } from "./src/${name}"${rest}`);
    const { output, code } = await project.run(["t.irt"]);
    assertHas(output, ...parts, "t.irt:1:1", "2 not run");
    assert.equal(output.match(/Error: /g)!.length, 1, output);
    assert.doesNotMatch(output, /--unstable|\$irt/);
    assert.equal(code, 1);
  }
});

Deno.test("a long module that is edited, and keeps its length, runs as it is now", async () => {
  using project = new Project({ "t.irt": `import { n } from "./long.js"\nconsole.log("n is", n)` });
  const padding = `/*${"-".repeat(20_000)}*/`;
  for (const [a, b] of [[1, 22222], [11111, 2]]) {
    const code = `function a() { return ${a} } function b() { return ${b} } exports.n = a() + b();`;
    project.write("long.js", code + padding);
    assertHas((await project.run(["t.irt"])).output, `n is ${a + b}`);
  }
});

Deno.test("a module that failed loads once it is mended", async () => {
  using project = new Project({
    "a.ts": `export { n } from "./b";`,
    "b.ts": `throw new Error("not yet"); export const n = 0;`,
  });
  const load = `import { n } from "./a"`;
  const write = (code: string) => `Deno.writeTextFileSync("b.ts", ${json(code)})`;
  const entries = [load, write("export const ="), load, write("export const n = 7"), load, "n"];
  assertHas((await project.session(entries)).stdout, "not yet", "SyntaxError", "=> 7");
});

Deno.test("rr runs a file under a deno.json that was made during the session", {
  ignore: Deno.env.get("IRT_EVALUATOR") === "self",
}, async () => {
  using project = new Project({ "new.json": `{ "unstable": ["kv"] }`, "t.irt": "irt()" });
  const look = "typeof Deno.openKv";
  const entries = [look, "cp new.json deno.json", "undo", "rr", look];
  const { stdout } = await project.session(entries, ["-i", "t.irt"]);
  assert.deepEqual(stdout.match(/=> .*/g), [`=> "undefined"`, `=> "function"`]);
});
