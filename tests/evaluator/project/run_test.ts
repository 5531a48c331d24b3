import assert from "node:assert/strict";
import { assertHas, Project } from "../../support/irt.ts";
import { enter } from "../../support/prompt.ts";

async function run(source, { args = [], input = "" } = {}) {
  using project = new Project({ "p.ts": source });
  return await project.run(["--run", "p.ts", ...args], { input });
}

Deno.test("--run runs a program as Deno would: as main, with its input, to its own exit status", async () => {
  const [plain, exits, sets, throws, late] = await Promise.all([
    run(
      `#!/usr/bin/env deno
      const input = await new Response(Deno.stdin.readable).text();
      setTimeout(() => console.log(import.meta.main, Deno.args[0], input, typeof irt), 1);`,
      { args: ["--", "arg"], input: "fed" },
    ),
    run("setInterval(() => Deno.exit(7), 1)"),
    run("Deno.exitCode = 3"),
    run('enum E { A }; throw new Error("early")'),
    run('setInterval(() => { throw new Error("late") }, 1)'),
  ]);
  assert.equal(plain.output, "true arg fed function\n");
  assert.deepEqual([plain, exits, sets, throws, late].map(({ code }) => code), [
    0,
    7,
    3,
    1,
    1,
  ]);
  assertHas(throws.output, "Error: early", "p.ts:1:21");
});

Deno.test("--run names a missing program, and stray paths", async () => {
  using project = new Project({ "p.ts": "" });
  const [missing, stray] = await Promise.all([
    project.run(["--run", "q.ts"]),
    project.run(["--run", "p.ts", "x"]),
  ]);
  assert.deepEqual([missing.code, stray.code], [2, 2]);
  assertHas(missing.stderr + stray.stderr, "no program q.ts", "-- x");
});

Deno.test("irt(binding) in a module sees its locals, and waits without blocking where it can", async () => {
  const { stdout, code } = await run(
    `class Box { #n = 1; read(code: string) { irt(binding); return [this.#n, code] } }
    async function slow(n: number) { irt(binding); return n }
    console.log("irt(binding)", new Box().read("c"), await slow(1));`,
    { input: "this.#n = 2; code += '!'\nx\nn = await Promise.resolve(5)\nx\n" },
  );
  assertHas(stdout, 'irt(binding) [ 2, "c!" ] 5');
  assert.equal(code, 0);
});

Deno.test("irt(binding) in a module works under a .irt file, and is skipped in a batch", async () => {
  using project = new Project({
    "lib.ts": "export function twice(n: number) {\n  irt(binding);\n  return n * 2;\n}",
    "t.irt": 'import { twice } from "./lib.ts"\ntwice(1)\n_eql(8)',
  });
  assertHas(
    (await project.session(["n = 4", "x"], ["t.irt", "-i"])).stdout,
    "[binding lib.ts:2]",
    "1. OK!",
  );
  assertHas((await project.run(["t.irt"])).stdout, "is skipped", "1. DIFFS!");
});

Deno.test("a program that is still awaiting shows its exports, reruns, and hears only a shutdown", async () => {
  using project = new Project({
    "p.ts": `export const version = 1;
      Deno.addSignalListener("SIGINT", () => { console.log("closing"); Deno.exit(5) });
      setInterval(() => {}, 1000);
      console.log("up", version);
      await new Promise(() => {});`,
  });
  await using terminal = await project.terminal(["--run", "p.ts"]);
  const answer = async (letter) => {
    terminal.press("ctrl-c");
    await terminal.waitFor(/ancel\?$/);
    terminal.type(letter);
  };
  await terminal.waitFor("up 1");
  await answer("i");
  await enter(terminal, 1, "version + 10");
  await terminal.waitFor("=> 11");
  project.write("p.ts", project.read("p.ts").replace("version = 1", "version = 2"));
  await enter(terminal, 2, "rr");
  assert.ok(!(await terminal.waitFor("up 2")).includes("closing"));
  await answer("s");
  assert.equal(await terminal.exited, 5);
  assertHas(terminal.screen(), "closing");
});
