// Every test file pays for what its evaluator loads, so a feature must not add to that unnoticed.
import assert from "node:assert/strict";
import { dirname, join } from "node:path";
import { ROOT } from "../support/irt.ts";

const STATIC_IMPORT = /^(?:import|export) (?!type )(?:[^"(]*? from )?"([^"]+)"/gm;

/** The modules that load with an entry point, the size of their code, and what else they import. */
function loadedWith(entry) {
  const modules = new Set([join(ROOT, entry)]), others = [];
  let size = 0;
  for (const path of modules) {
    const text = Deno.readTextFileSync(path);
    size += text.replace(/^\s*(\/\/|\/?\*).*|\s+/gm, "").length;
    for (const [, name] of text.matchAll(STATIC_IMPORT)) {
      if (name.startsWith(".")) modules.add(join(dirname(path), name));
      else others.push(name);
    }
  }
  return { modules: [...modules].map((path) => path.replaceAll("\\", "/")), size, others };
}

Deno.test("a batch evaluator loads no prompt code, no package, and a bounded amount of code", () => {
  const { modules, size, others } = loadedWith("src/evaluator/main.ts");
  assert.ok(modules.some((path) => path.endsWith("checks/tester.ts")));
  assert.deepEqual(
    modules.filter((path) => /\/(actions|diagnose)\/|prompt|members/.test(path)),
    [],
  );
  assert.deepEqual(others, []);
  assert.ok(size < 375_000, `It loads ${size} characters of code. Load the new feature lazily.`);
});

Deno.test("the host starts its first evaluator before it loads any package", () => {
  const { modules, size, others } = loadedWith("cli.ts");
  assert.ok(modules.some((path) => path.endsWith("fifo_link.ts")));
  assert.deepEqual(others, []);
  assert.ok(size < 165_000, `It loads ${size} characters of code first.`);
});
