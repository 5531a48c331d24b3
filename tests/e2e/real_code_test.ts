// Published modules run as `.irt` files, read unchanged from their installed packages.
import "npm:acorn@8.19.2";
import "npm:js-yaml@5.6.0";
import assert from "node:assert/strict";
import { assertPassed, Project, ROOT, runFile } from "../support/irt.ts";
import { fileURLToPath } from "node:url";

const pathOf = (specifier: string) => fileURLToPath(import.meta.resolve(specifier));

Deno.test("acorn's module build runs, and then parses itself", async () => {
  const path = pathOf("npm:acorn@8.19.2");
  const source = Deno.readTextFileSync(path);
  assert.ok(source.split("\n").length > 6000);
  const checks = `
parse(Deno.readTextFileSync(${
    JSON.stringify(path)
  }), { ecmaVersion: "latest", sourceType: "module" }).body.at(-1).type
_eql("ExportNamedDeclaration")
parse("let a = /[/", { ecmaVersion: 2020 })
_throws("SyntaxError: Unterminated regular expression (1:9)")`;
  assertPassed(await runFile(source + checks), 2);
});

Deno.test("js-yaml's module build runs", async () => {
  const checks = `\nload(dump({ a: [1, "two"] }))\n_eql({ a: [1, "two"] })`;
  assertPassed(await runFile(Deno.readTextFileSync(pathOf("npm:js-yaml@5.6.0")) + checks), 1);
});

Deno.test("the examples pass", async () => {
  using project = new Project();
  const { code, stdout } = await project.run([`${ROOT}examples/tour.irt`]);
  assert.match(stdout, /All \d+ TESTs are OK!/);
  assert.equal(code, 0);
});
