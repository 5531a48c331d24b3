import assert from "node:assert/strict";
import { globSync } from "node:fs";
import { dirname, join } from "node:path";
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

const MAY_IMPORT = {
  host: ["host", "shared"],
  evaluator: ["evaluator", "shared"],
  shared: ["shared"],
  library: ["library", "evaluator", "shared"],
};

Deno.test("the host and the evaluator import from shared, and never from each other", () => {
  const sideOf = (path) => path.split("/")[2];
  assert.ok(imports.size > 100);
  for (const [module, targets] of imports) {
    for (const target of targets) {
      assert.ok(MAY_IMPORT[sideOf(module)].includes(sideOf(target)), `${module} imports ${target}`);
    }
  }
});

Deno.test("the host's folders import only from the rows below in the architecture page", () => {
  const rows = [...read("docs/architecture.md").matchAll(/^[├└]─ (\w+)/gm)].map(([, name]) => name);
  assert.ok(rows.length <= 10, `src/host has ${rows.length} folders`);
  const isHost = (path) => path.startsWith("/src/host/");
  const folderOf = (path) => path.split("/")[3];
  const rowOf = (path) => rows.indexOf(folderOf(path));
  for (const [module, targets] of [...imports].filter(([module]) => isHost(module))) {
    assert.ok(rowOf(module) >= 0, `${module} is in no listed folder`);
    for (const target of targets.filter(isHost)) {
      const isAllowed = folderOf(target) === folderOf(module) || rowOf(target) > rowOf(module);
      assert.ok(isAllowed, `${module} imports ${target}`);
    }
  }
});

Deno.test("only the recorder changes the log", () => {
  const callers = [...imports.keys()].filter((path) => read(path).includes(".editableLog()"));
  assert.deepEqual(callers, ["/src/host/recording/recorder.ts"]);
});

Deno.test("no folder holds more than 20 files", () => {
  const files = globSync("{src,tests}/**/*.*", { cwd: ROOT });
  for (const [folder, inside] of Map.groupBy(files, dirname)) {
    assert.ok(inside.length <= 20, `${folder} holds ${inside.length}`);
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
