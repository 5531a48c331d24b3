import assert from "node:assert/strict";
import { globSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../support/irt.ts";

const read = (path) => Deno.readTextFileSync(join(ROOT, path));

/** Each module of `src`, and what it imports: also lazily, or only for a type. */
const imports = new Map(
  globSync("src/*/**/*.ts", { cwd: ROOT }).map((path) => {
    const url = new URL(path.replaceAll("\\", "/"), "file:///");
    const found = read(path).matchAll(/(?:from |import\()"(\.[^"]+)"/g);
    return [url.pathname, [...found].map(([, name]) => new URL(name, url).pathname)];
  }),
);

Deno.test("folders import only from the rows below their own in the architecture page", () => {
  const table = read("docs/architecture.md").split("## Folders")[1].split("\n## ")[0];
  const rows = [...table.matchAll(/^\| (`[^|]*)\|/gm)].map(([, names]) => names.match(/\w+/g));
  const folderOf = (path) => path.split("/")[2];
  const rowOf = (path) => rows.findIndex((names) => names!.includes(folderOf(path)));
  assert.ok(imports.size > 100);
  for (const [module, targets] of imports) {
    assert.ok(rowOf(module) >= 0, `${module} is in no listed folder`);
    for (const target of targets.filter((each) => folderOf(each) !== folderOf(module))) {
      assert.ok(rowOf(target) > rowOf(module), `${module} imports ${target}`);
    }
  }
});

Deno.test("no module is in an import cycle", () => {
  const done = new Set();
  const visit = (module, way) => {
    assert.ok(!way.includes(module), [...way, module].join(" → "));
    if (done.has(module)) return;
    for (const target of imports.get(module) ?? []) visit(target, [...way, module]);
    done.add(module);
  };
  for (const module of imports.keys()) visit(module, []);
});
