import assert from "node:assert/strict";
import { assertHas, Project } from "../../support/irt.ts";

const write = (name: string, code: string) =>
  `Deno.writeTextFileSync("${name}", ${JSON.stringify(code)})`;

const FILES = {
  "util.ts": "export const rate = 1;",
  "store.ts": "export const store: number[] = [];",
  "data.json": `{ "n": 1 }`,
  "old.cjs": `exports.viaRequire = () => rate; const { rate } = require("./util");`,
  "cart.ts":
    `import { rate } from "./util"; import { store } from "./store"; import { n } from "./data.json";
    export { store }; export const total = (x: number) => x * rate * n;`,
};

Deno.test("an edit is announced once, and refresh loads it and keeps the rest", async () => {
  using project = new Project(FILES);
  const { stdout, results } = await project.session([
    `import { store, total } from "./cart"; import * as cart from "./cart"; import { viaRequire } from "./old.cjs"`,
    `import { rate } from "./util"`,
    "const rate = 'mine', twice = (x) => total(x) * 2; store.push(7)",
    write("store.ts", FILES["store.ts"]),
    write("util.ts", "export const rate = 10;"),
    "total(1)",
    "total(2)",
    "refresh",
    "[total(1), cart.total(1), twice(1), viaRequire(), store, rate]",
    write("data.json", `{ "n": 3 }`),
    "refresh",
    "total(1)",
    "refresh",
  ]);
  assert.equal(stdout.match(/changed on disk/g)!.length, 1, stdout);
  assertHas(stdout, "util.ts has changed on disk. Type refresh", "=> 1\n", "=> 2\n");
  assertHas(stdout, "Refreshed util.ts, and 2 modules that import it.", "Refreshed data.json");
  assertHas(stdout, `[ 10, 10, 20, 10, [ 7 ], "mine" ]`, "No module has changed.");
  assert.equal(results.at(-1), "30");
});

Deno.test("code that does not load leaves the old in place, and autoReload needs no command", async () => {
  using project = new Project(FILES);
  const { stdout, results } = await project.session([
    `import { total } from "./cart"`,
    write("util.ts", "\nexport const rate = ;"),
    "refresh",
    write("util.ts", "throw new Error('no'); export const rate = 2;"),
    "refresh",
    `[total(1), (await import("./cart")).total === total, require("./util").rate]`,
    "conf autoReload true",
    write("util.ts", "export const rate = 300;"),
    "total(1)",
  ]);
  assertHas(
    stdout,
    "SyntaxError",
    "util.ts:2:",
    "the old code stays",
    "Error: no",
    "the old code stays",
  );
  assertHas(stdout, "[ 1, true, 1 ]", "Refreshed util.ts");
  assert.equal(results.at(-1), "300");
});

Deno.test("in a terminal, a fix made in the editor is one command away", async () => {
  using project = new Project(FILES);
  await using terminal = await project.terminal();
  await terminal.waitFor("01 >>");
  terminal.type(`import { total } from "./cart"\r`);
  await terminal.waitFor("02 >>");
  project.write("util.ts", "export const rate = 21;");
  terminal.type("total(2)\r");
  await terminal.waitFor("util.ts has changed on disk");
  await terminal.waitFor("03 >>");
  terminal.type("refresh\r");
  await terminal.waitFor("04 >>");
  terminal.type("total(2)\r");
  await terminal.waitFor("=> 42");
});

Deno.test("the history that is added to ~/.irtrc.ts is no change of that module", async () => {
  using project = new Project({ "~/.irtrc.ts": "export const mine = 5;\n" });
  await using terminal = await project.terminal();
  for (const n of [1, 2, 3]) {
    await terminal.waitFor(`0${n} >>`);
    terminal.type(`mine * ${n}\r`);
  }
  await terminal.waitFor("=> 15");
  assertHas(project.read("~/.irtrc.ts"), "mine * 2");
  assert.doesNotMatch(terminal.screen(), /changed on disk/);
});

Deno.test("refresh follows JSON that is required, and a copy with the same size and time", async () => {
  const reader = (factor: number) =>
    `import { createRequire } from "node:module";
    export const n = ${factor} * createRequire(import.meta.url)("./d.json").n;`;
  using project = new Project({ "d.json": `{"n":1}`, "m.ts": reader(1) });
  Deno.utimeSync(project.path("d.json"), 1000, 1000);
  const { results } = await project.session([
    `import { n } from "./m.ts"`,
    write("m.ts", reader(10)),
    "refresh",
    `${write("d.json", `{"n":2}`)}, Deno.utimeSync("d.json", 1000, 1000)`,
    "refresh",
    "n",
  ]);
  assert.equal(results.at(-1), "20");
});

Deno.test("refresh follows an import that now leads to another file", async () => {
  const paths = (to: string) => JSON.stringify({ compilerOptions: { paths: { aliased: [to] } } });
  const map = (to: string) => JSON.stringify({ imports: { mapped: to } });
  using project = new Project({
    "deno.json": `{ "importMap": "map.json" }`,
    "map.json": map("./old.ts"),
    "tsconfig.json": paths("./old.ts"),
    "old.ts": `export default "old";`,
    "new.ts": `export default "new";`,
    "x/index.ts": `export default "old";`,
    "m.ts": `export { default as a } from "aliased"; export { default as x } from "./x";`,
  });
  Deno.symlinkSync(project.path("old.ts"), project.path("link.ts"));
  const { stdout, results } = await project.session([
    `import { a, x } from "./m.ts"; import b from "mapped"; import c from "./link.ts"`,
    "[a, b, c, x].join()",
    write("tsconfig.json", paths("./new.ts")),
    write("map.json", map("./new.ts")),
    write("x.ts", `export default "new";`),
    `Deno.removeSync("link.ts"), Deno.symlinkSync("new.ts", "link.ts")`,
    "refresh",
    "[a, b, c, x].join()",
    "refresh",
  ]);
  assert.deepEqual([results[0], results.at(-1)], [`"old,old,old,old"`, `"new,new,new,new"`]);
  assertHas(stdout, "Refreshed new.ts", "x.ts", "No module has changed.");
});

Deno.test("refresh names the variables that still run the old code", async () => {
  const cart = (n: number) =>
    `import { rate } from "./util"; export class Cart { total() { return ${n} * rate; } }
    export const counter = () => ({ next: () => ${n} });`;
  using project = new Project({ ...FILES, "cart.ts": cart(1) });
  const { stdout } = await project.session([
    `import { Cart, counter } from "./cart"`,
    "const c = new Cart(), all = [c], made = counter(), n = c.total(), own = () => new Cart()",
    write("cart.ts", cart(2)),
    "refresh",
  ]);
  assertHas(stdout, "\nc, all, made still run the old code. Type replay");
});
