// The loader in this process, with the compiler called directly in place of the host.
import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { Loader } from "../../../src/evaluator/modules/loader.ts";
import { toFunction } from "../../../src/host/compiler/modules/module_function.ts";
import { parseJavaScript } from "../../../src/host/compiler/syntax/parser.ts";
import { Project } from "../../support/irt.ts";

function projectOf(files: Record<string, string>) {
  const project = new Project({ "package.json": `{ "type": "module" }`, ...files });
  let unit = 0;
  const loader = new Loader({
    ask({ source: text, declaredAs }) {
      const program = parseJavaScript(text, {});
      const module = toFunction({ text, program }, { declaredAs, isOpen: false });
      return { module, unit: ++unit, digest: `${unit}` };
    },
  } as never);
  const url = (name: string) => pathToFileURL(project.path(name)).href;
  const load = (name: string) => loader.import(`./${name}`, url("main.js"));
  return Object.assign(project, { loader, url, load });
}

Deno.test("modules run once each, after their imports, and a cycle can call a function early", async () => {
  using project = projectOf({
    "log.js": "export const log = [];",
    "a.js": `import { log } from "./log.js"; import "./slow.js"; import "./b.js";
      export function early() { return "early"; } log.push("a");`,
    "b.js": `import { log } from "./log.js"; import { early } from "./a.js"; log.push(early());`,
    "slow.js": `import { log } from "./log.js"; log.push("start"); await 0; log.push("end");`,
  });
  assert.equal(await project.load("a.js"), await project.load("a.js"));
  assert.deepEqual((await project.load("log.js")).namespace.log, ["start", "early", "end", "a"]);
});

Deno.test("replacing an export's slot reaches every kind of importer, until it is restored", async () => {
  using project = projectOf({
    "mailer.js": `export const send = () => "real";`,
    "index.js": `export * from "./mailer.js"; export { send as post } from "./mailer.js";`,
    "users.js": `import { send } from "./mailer.js"; import * as all from "./index.js";
      import { post } from "./index.js"; export const run = () => [send(), all.send(), post()].join();`,
  });
  const run = (await project.load("users.js")).namespace.run as () => string;
  assert.equal(run(), "real,real,real");
  const slot = (await project.load("mailer.js")).slot("send")!;
  const [first, second] = [slot.replace(() => "1"), slot.replace(() => "2")];
  first();
  assert.equal(run(), "2,2,2");
  second();
  assert.equal(run(), "real,real,real");
});

Deno.test("an import follows a variable that its module changes", async () => {
  using project = projectOf({
    "count.js": "export let n = 0; export const bump = () => n++;",
    "a.js": `import { bump, n } from "./count.js"; export const next = () => (bump(), n);`,
  });
  const next = (await project.load("a.js")).namespace.next as () => number;
  assert.deepEqual([next(), next()], [1, 2]);
});

Deno.test("a module that failed loads afresh, and one that loaded stays until a reset", async () => {
  using project = projectOf({
    "a.js": `export { n } from "./b.js";`,
    "b.js": `export const n = 1; throw new Error("no");`,
  });
  await assert.rejects(project.load("a.js"), /^Error: no/);
  project.write("b.js", "export const n = 2;");
  assert.equal((await project.load("a.js")).namespace.n, 2);
  project.write("b.js", "export const n = 3;");
  assert.equal((await project.load("a.js")).namespace.n, 2);
  const stale = project.loader.registry.withImporters([project.url("b.js")]);
  assert.deepEqual([...stale], ["b.js", "a.js"].map(project.url));
  project.loader.reset();
  assert.equal((await project.load("a.js")).namespace.n, 3);
});

Deno.test("a synchronous import refuses a module that awaits", () => {
  using project = projectOf({ "a.js": `import "./b.js";`, "b.js": "await 0;" });
  assert.throws(() => project.loader.importSync("./a.js", project.url("main.js")), {
    code: "ERR_REQUIRE_ASYNC_MODULE",
  });
});
