import assert from "node:assert/strict";
import { globSync } from "node:fs";
import { join } from "node:path";
import { withBranchProbes } from "../../../../src/host/compiler/instrument/branches.ts";
import { withMutants } from "../../../../src/host/compiler/instrument/mutants.ts";
import { toJavaScript } from "../../../../src/host/compiler/modules/to_javascript.ts";
import { assertHas, Project, ROOT } from "../../../support/irt.ts";

const PRICE = `const LIMIT = 10 * 10
export function price(total: number, kind: "a" | "b" = "a"): number {
  if (total >= LIMIT) total -= 5
  return total
}
export function unused(text: string) {
  return text.trim()
}
export const label = "Price" // mutate-ignore
`;
const test = (...pairs) =>
  `import { price } from "./price.ts";\n${
    pairs.map(([n, wanted]) => `price(${n});\n_eql(${wanted});\n`).join("")
  }`;

Deno.test("--mutate lists the survivors apart from unreached code, and leaves no trace", async () => {
  using project = new Project({
    "price.ts": PRICE,
    "a.irt": test([200, 195]),
    "b.irt": test([50, 50]),
  });
  const { code, stdout } = await project.run(["--mutate", "price.ts", "."]);
  assertHas(
    stdout,
    "Caught 8 of 14 mutants.",
    "4 survived",
    "price.ts:1",
    "11 * 10",
    "price.ts:3  total >= LIMIT  →  total > LIMIT",
    "2 in code that no test reaches",
    "price.ts:7",
  );
  assert.equal(code, 1);
  assert.equal(project.read("price.ts"), PRICE);
  const cached = globSync("**/modules/*", { cwd: project.path("~/.cache") });
  assert.deepEqual(cached, []);

  project.write(
    "price.ts",
    PRICE.replace(/export function unused[^}]*}/, "").replace(', kind: "a" | "b" = "a"', ""),
  );
  project.write("b.irt", test([99, 99], [100, 95]));
  const perfect = await project.run(["--mutate", "*.ts", "."]);
  assert.deepEqual([perfect.code, perfect.stdout], [0, "Caught 11 of 11 mutants.\n"]);

  project.write("b.irt", test([99, 1]));
  const broken = await project.run(["--mutate", "price.ts", "."]);
  assertHas(broken.stderr, "must pass before", "b.irt:3");
  assert.deepEqual([broken.code, broken.stdout], [1, ""]);
});

Deno.test("an endless mutant is caught, and one that is denied a permission is not", async () => {
  using project = new Project({
    "lib.js": `exports.count = function (n) {
  let steps = 0;
  // mutate-ignore
  while (n > 0) try { steps++;
    n--;
  } catch {}
  if (steps === 9) Deno.writeTextFileSync(
    "damage", ""); // mutate-ignore
  return steps;
};
exports.save = () => Deno.writeTextFileSync("saved", ""); // mutate-ignore`,
    "a.irt": 'require("./lib.js").count(2);\n_eql(2);',
    "b.irt": 'require("./lib.js").save();\n_eql(undefined);',
  });
  const { stdout } = await project.run(["--mutate", "lib.js", "a.irt"]);
  assert.doesNotMatch(stdout, /n--/);
  assertHas(stdout, "Not judged", "steps === 9  →  true");
  assert.throws(() => project.read("damage"));
  assertHas(
    (await project.run(["--mutate", "lib.js", "b.irt"])).stderr,
    "b.irt was denied a permission",
    "--allow-write",
  );
  assertHas(
    (await project.run(["--mutate", "lib.js", "b.irt", "--allow-write=saved"])).stdout,
    "Caught 0 of",
  );
});

Deno.test("mutants reach a server that a test starts, and a script of run_program", async () => {
  using project = new Project({
    "twice.ts": "export const twice = (n: number) => n * 2;",
    "cli.ts": 'import { twice } from "./twice.ts";\nconsole.log(twice(4));',
    "cli.irt": '(await run_program("./cli.ts")).stdout;\n_eql("8\\n");',
    "server.irt": `import { createServer } from "node:http";
import { twice } from "./twice.ts";
const server = createServer((_, response) => response.end(String(twice(4))));
await new Promise((resolve) => server.listen(0, resolve));
irt_at_exit(() => new Promise((resolve) => server.close(resolve)));
await (await fetch("http://localhost:" + server.address().port)).text();
_eql("8");`,
  });
  for (const file of ["cli.irt", "server.irt"]) {
    assertHas((await project.run(["--mutate", "twice.ts", file, "-j1"])).output, "Caught 2 of 2");
  }
});

Deno.test("at the prompt, the list shrinks as tests are added", async () => {
  using project = new Project({ "price.ts": PRICE });
  const { stdout } = await project.session([
    ...["mutate", 'import { price } from "./price.ts"', "price(200)", "tt", "mutate"],
    ...["[price(99), price(100)]", "tt", "mutate price", "price(100)"],
  ]);
  assertHas(stdout, "import it first", "Caught 6 of 14", "Caught 11 of 14", "=> 95");
});

Deno.test("real modules still compile with their mutants, and with their branch probes", async () => {
  const dialect = { useDefineForClassFields: true };
  const paths = globSync("src/{host/compiler/syntax,shared/value}/*.ts", { cwd: ROOT });
  assert.ok(paths.length > 20);
  for (const path of paths) {
    const source = Deno.readTextFileSync(join(ROOT, path)), probed = withBranchProbes(path, source);
    assert.equal(probed.split("\n").length, source.split("\n").length);
    for (const text of [probed, withMutants(path, source, 0).source]) {
      await toJavaScript({ path, source: text, dialect }).catch((error) => {
        assert.fail(`${path}: ${error.message} at ${text.slice(error.pos - 80, error.pos + 80)}`);
      });
    }
  }
});

Deno.test("state that outlives a run does not count as catching mutants", async () => {
  using project = new Project({
    "package.json": '{ "type": "module" }',
    "node_modules/models/package.json": "{}",
    "node_modules/models/index.js":
      `let isMade; exports.model = () => { if (isMade) throw new Error("twice"); isMade = true }`,
    "user.js": 'import "./setup.js"; export const next = (n) => n + 1',
    "setup.js": 'import { model } from "models"; model()',
    "a.irt": 'import { next } from "./user.js";\ntypeof next(1);\n_eql("number");\n',
    "b.irt": 'import { next } from "./user.js";\nDeno.mkdirSync("made");\nnext(1);\n1;\n_eql(1);\n',
  });
  const { output } = await project.run(["--mutate", "user.js", "a.irt"]);
  assertHas(output, "each run has a new one", "Caught 0 of 2");
  const once = await project.run(["--mutate", "user.js", "b.irt", "--allow-write"]);
  assertHas(once.output, "The tests must pass");
});
