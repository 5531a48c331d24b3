import assert from "node:assert/strict";
import { DatabaseSync } from "node:sqlite";
import { exampleProject } from "../../support/examples.ts";
import { assertHas, assertPassed } from "../../support/irt.ts";
import { enter, prompt } from "../../support/prompt.ts";

async function startServer(project) {
  const terminal = await project.terminal(["--run", "server.ts"], { env: { PORT: "0" }, rows: 40 });
  const address = /http:\/\/127\.0\.0\.1:\d+/;
  const [origin] = address.exec(await terminal.waitFor(address));
  const get = async (path) => await (await fetch(origin + path)).json();
  return { terminal, get };
}

Deno.test("the shop's own tests pass", async () => {
  using project = exampleProject("shop");
  assertPassed(await project.run(["tests"]), 3);
});

Deno.test("a request stops at a binding session, and the response shows a changed local", async () => {
  using project = exampleProject("shop");
  const server = await startServer(project);
  await using terminal = server.terminal;
  assert.deepEqual(await server.get("/products/1"), { name: "tea", price: 4 });
  const response = server.get("/products/1?pause").catch(String);
  await enter(terminal, 1, "discount = product.price / 4");
  assertHas(terminal.screen(), "[binding server.ts:18]", "irt(binding)");
  await prompt(terminal, 2);
  terminal.type("1 + requ\t");
  await terminal.waitFor(/02 >> 1 \+ request$/);
  terminal.press("ctrl-u");
  terminal.type("x\r");
  assert.deepEqual(await response, { name: "tea", price: 3 });
});

Deno.test("Ctrl-C offers to cancel, to open a session on the exports, and to shut down", async () => {
  using project = exampleProject("shop");
  const server = await startServer(project);
  await using terminal = server.terminal;
  const answer = async (letter) => {
    const question = /\[s\]hutdown, \[i\]rt or \[c\]ancel\?$/;
    terminal.press("ctrl-c");
    await terminal.waitFor(question);
    terminal.type(letter);
  };
  await answer("c");
  await terminal.waitFor("[c]ancel? c");
  await server.get("/products/1");
  await answer("i");
  await prompt(terminal, 1);
  await server.get("/products/2");
  await enter(terminal, 1, "stats.requests");
  await terminal.waitFor("=> 2");
  assert.equal(terminal.colorOf("SQL SELECT"), "blue");
  await enter(terminal, 2, "x");
  await terminal.waitFor(/\n\[program server\.ts\]$/);
  await server.get("/products/3");
  await answer("s");
  assert.equal(await terminal.exited, 130);
});

Deno.test("rows print as a table, and the view changes neither _ nor what is saved", async () => {
  using project = exampleProject("shop");
  const { stdout } = await project.session(["Product.all()", "tt", "save t.irt"]);
  assertHas(stdout, "│ id │ name │ price │ withTax │", "│  2 │ 抹茶 │  12.5 │      15 │", "3 rows");
  assertHas(project.read("t.irt"), "!Product", "price: 12.5");
  assert.ok(!project.read("t.irt").includes("withTax"));
  assertPassed(await project.run(["t.irt"]), 1);
});

Deno.test("--sandbox leaves the database as it was", async () => {
  using project = exampleProject("shop");
  const options = { env: { DATABASE: project.path("shop.db") } };
  const entries = ['Product.create("pot", 30).id', "Product.all().length"];
  const stored = () => {
    using db = new DatabaseSync(project.path("shop.db"));
    return db.prepare("SELECT count(*) AS n FROM products").get().n;
  };
  assert.deepEqual((await project.session(entries, ["--sandbox"], options)).results, ["4", "4"]);
  assert.equal(stored(), 3);
  await project.session(entries, [], options);
  assert.equal(stored(), 4);
});
