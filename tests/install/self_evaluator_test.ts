// The self-started evaluator resolves imports by itself. Deno is the judge of what is right.
import assert from "node:assert/strict";
import { assertHas, assertPassed, Project } from "../support/irt.ts";

const json = JSON.stringify;
const says = (word: string) => `export default "${word}"`;

async function passesInBoth(project: Project, path: string) {
  for (const IRT_EVALUATOR of ["", "self"]) {
    assertPassed(await project.run([path], { env: { IRT_EVALUATOR } }), 1);
  }
}

Deno.test("packages resolve by Node's rules", async () => {
  using project = new Project({
    "package.json": json({
      name: "app",
      type: "module",
      exports: { "./me": "./me.js" },
      imports: { "#lib/*": "./lib/*.ts", "#dep": "old" },
      dependencies: { "@a/new": "1", "old": "1", "linked": "1" },
    }),
    "me.js": says("me"),
    "lib/x.ts": says("x"),
    "node_modules/@a/new/package.json": json({
      version: "1.0.0",
      type: "module",
      exports: {
        ".": { browser: "./no.js", require: "./no.js", node: { import: "./main.js" } },
        "./*": "./no.js",
        "./parts/*.js": ["./dist/*.js"],
        "./parts/hidden.js": null,
      },
    }),
    "node_modules/@a/new/main.js": `export { default } from "old"`,
    "node_modules/@a/new/dist/p.js": says("part"),
    "node_modules/@a/new/dist/hidden.js": says("hidden"),
    "node_modules/@a/new/node_modules/old/package.json": "{}",
    "node_modules/@a/new/node_modules/old/index.js": `module.exports = "nested"`,
    "node_modules/old/package.json": json({ version: "1.0.0", main: "lib/main" }),
    "node_modules/old/lib/main.js": `module.exports = require("./named.js")`,
    "node_modules/old/lib/named.js": `exports.named = "named"`,
    "store/node_modules/linked/package.json": json({ version: "1.0.0", type: "module" }),
    "store/node_modules/linked/index.js": `export { default } from "sibling"`,
    "store/node_modules/sibling/package.json": json({ type: "module" }),
    "store/node_modules/sibling/index.js": says("sibling"),
    "all.ts": `
      import a from "@a/new"; import b from "@a/new/parts/p.js"; import { named as c } from "#dep";
      import d from "#lib/x"; import e from "app/me"; import f from "linked";
      import { named as g } from "npm:old@1/lib/named.js"; import { posix } from "path";
      export const all = [a, b, c, d, e, f, g, posix.sep];`,
    "tests/t.irt": `import { all } from "../all.ts"
[...all, await import("@a/new/parts/hidden.js").catch(() => "refused")]
_eql(["nested", "part", "named", "x", "me", "sibling", "named", "/", "refused"])`,
  });
  Deno.symlinkSync(project.path("store/node_modules/linked"), project.path("node_modules/linked"), {
    type: "junction",
  });
  await passesInBoth(project, "tests");
});

Deno.test("each kind of module loads", async () => {
  using project = new Project({
    "a.cjs": `exports.a = "cjs"`,

    "old/b.js": `exports.b = "declared"`,
    "c.json": `"json"`,
    "empty.wasm": new Uint8Array([0, 97, 115, 109, 1, 0, 0, 0]),
    "package.json": json({ type: "commonjs" }),
    "t.irt": `import { a } from "./a.cjs"
import { b } from "./old/b.js"
import c from "./c.json" with { type: "json" }
import d from "data:text/typescript,export default 'data' as string"
import "./empty.wasm"
[a, b, c, d]
_eql(["cjs", "declared", "json", "data"])`,
  });
  await passesInBoth(project, "t.irt");
});

Deno.test("import maps, their scopes and workspaces apply", async () => {
  using project = new Project({
    "deno.jsonc": `{ /* a "comment" */ "workspace": ["./packages/*"], // another
      "imports": { "who": "./root.ts", "a//b": "./root.ts", "src/": "./src/", },
      "scopes": { "./legacy/": { "who": "./legacy/who.ts" } } }`,
    "root.ts": says("root"),
    "src/deep/x.ts": says("x"),
    "legacy/who.ts": says("legacy"),
    "legacy/ask.ts": `export { default } from "who"`,
    "packages/lib/deno.json": json({ name: "@w/lib", exports: { "./ask": "./ask.ts" } }),
    "packages/lib/ask.ts": `export { default } from "who"`,
    "packages/app/deno.json": json({ imports: { who: "./who.ts" } }),
    "packages/app/who.ts": says("app"),
    "packages/app/t.irt":
      `const names = ["who", "@w/lib/ask", "../../legacy/ask.ts", "src/deep/x.ts"]
await Promise.all(names.map(async (name) => (await import(name)).default))
_eql(["app", "root", "legacy", "x"])`,
  });
  await passesInBoth(project, "packages");
});

Deno.test(`an import map that moves "/" leaves irt and its config where they are`, async () => {
  using project = new Project({
    "deno.json": json({ imports: { "/": "./", "./": "./" } }),
    "src/x.ts": says("x"),
    "~/.irtrc.ts": "export const mine = 1",
    "t.irt": `import x from "/src/x.ts"\n[x, mine]\n_eql(["x", 1])`,
  });
  await passesInBoth(project, "t.irt");
});

Deno.test("what it cannot load gets a message that says what to do", async () => {
  using project = new Project();
  const env = { IRT_EVALUATOR: "self" };
  const entries = [`import "npm:acorn@8"`, `import "jsr:@std/path"`, `import "missing"`];
  const { stdout } = await project.session(entries, [], { env });
  assertHas(stdout, `Run "npm install acorn"`, "install Deno 2.9", "it is not in node_modules");
  project.write("deno.json", "{ nonsense");
  const { code, stderr } = await project.session(["1"], [], { env });
  assertHas(stderr, "Cannot read deno.json");
  assert.equal(code, 1);
});
