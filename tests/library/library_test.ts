import assert from "node:assert/strict";
import { assertHas, Project } from "../support/irt.ts";
import { enter, prompt } from "../support/prompt.ts";
import { startTerminal } from "../support/terminal.ts";

const MOD = new URL("../../src/mod.ts", import.meta.url).href;

function program(source, files = {}) {
  return new Project({
    "p.ts": `import { irt, startConsole } from "${MOD}";\n${source}`,
    ...files,
  });
}

async function pipe(project, entries, flags = ["-A"]) {
  const child = new Deno.Command(Deno.execPath(), {
    args: ["run", "-q", ...flags, "p.ts"],
    cwd: project.dir,
    env: project.env({ NO_COLOR: "1" }),
    clearEnv: true,
    stdin: "piped",
    stdout: "piped",
    stderr: "piped",
  }).spawn();
  await new Response(entries.map((entry) => `${entry}\n`).join("")).body.pipeTo(child.stdin).catch(
    () => {},
  );
  const { code, stdout, stderr } = await child.output();
  return { code, output: new TextDecoder().decode(stdout) + new TextDecoder().decode(stderr) };
}

function inTerminal(project) {
  return startTerminal(Deno.execPath(), ["run", "-q", "-A", "p.ts"], {
    cwd: project.dir,
    env: project.env({ TERM: "xterm-256color" }),
    clearEnv: true,
    rows: 40,
  });
}

Deno.test("importing the library needs no permission and changes nothing, nor does a session that has ended", async () => {
  using project = new Project({
    "p.ts": `
      const state = () => [...Reflect.ownKeys(globalThis).filter((key) => typeof key === "string" && key !== "nodeBootstrap"), console.log, Deno.exit, Deno.stdout.writeSync, Error.prepareStackTrace, Function.prototype.toString];
      const before = state();
      const isSame = () => state().every((each, at) => each === before[at]);
      const { irt } = await import("${MOD}");
      console.log("imported", isSame());
      irt.sync((code) => eval(code));
      console.log("left", isSame());
      throw new Error("still fatal");`,
  });
  assertHas((await pipe(project, [], [])).output, "imported true", "--allow-read and --allow-env");
  const { output, code } = await pipe(project, ["1"]);
  assertHas(output, "imported true", "=> 1", "left true", "still fatal");
  assert.equal(code, 1);
});

Deno.test("sessions read and assign locals, take turns, and return at the end of input", async () => {
  using project = program(`
    function double(n: number) { irt.sync((code) => eval(code)); return n * 2 }
    console.log("doubled", double(1));
    const seen = await Promise.all([1, 2, 3].map(async (id) => { await irt((code) => eval(code)); return id }));
    console.log("seen", seen.join());`);
  const { output, code } = await pipe(project, [
    "n += 4",
    "const own = 1",
    "x",
    "id = await Promise.resolve(id * 10)",
    "typeof own",
    "x",
    "id *= 100",
  ]);
  assertHas(
    output,
    "[binding p.ts:3]",
    "function double",
    "doubled 10",
    '=> "undefined"',
    "seen 10,200,3",
  );
  assert.equal(code, 0);
});

Deno.test("startConsole has a name, a context, the user's commands, and records tests", async () => {
  using project = program(
    `await startConsole({ context: { rate: 3 }, name: "shop" }); console.log("after")`,
    {
      "~/.irtrc.ts": "export default { commands: { hello: () => 'hi there' } }",
    },
  );
  const { output } = await pipe(project, ["rate * 2", "tt", "hello", "rr", "save t.irt"]);
  assertHas(
    output,
    "shop 01 >> rate * 2",
    "=> 6",
    "hi there",
    "not available inside a program",
    "after",
  );
  assertHas(project.read("t.irt"), "rate * 2;", "_eql(6);");
});

Deno.test("in a terminal a synchronous session has the editor, and Ctrl-C is the program's again after it", async () => {
  using project = program(`let quantity = 2;
irt.sync((code) => eval(code));
console.log("quantity is", quantity);
setInterval(() => {}, 1000);`);
  await using terminal = inTerminal(project);
  await prompt(terminal, 1);
  terminal.type("quant\t");
  await terminal.waitFor(/>> quantity$/);
  terminal.type(" = 9\r");
  await enter(terminal, 2, "for (console.log('spin' + 'ning');;);");
  await terminal.waitFor("spinning");
  terminal.press("ctrl-c");
  await enter(terminal, 3, "x");
  await terminal.waitFor("quantity is 9");
  terminal.press("ctrl-c");
  assert.equal(await terminal.exited, 130);
});

Deno.test("startConsole keeps its own prompt and history, and prints the program's output above it", async () => {
  using project = program(`await startConsole({ prompt: "mine> ", historyFile: "past.txt" })`);
  await using terminal = inTerminal(project);
  await terminal.waitFor(/mine>$/);
  terminal.type(
    "void Deno.watchFs('.')[Symbol.asyncIterator]().next().then(() => console.log('no' + 'ticed'))\r",
  );
  await terminal.waitFor(/undefined\nmine>$/);
  terminal.type("half");
  await terminal.waitFor(/mine> half$/);
  project.write("new.txt", "");
  await terminal.waitFor(/noticed\nmine> half$/);
  assertHas(project.read("past.txt"), "watchFs");
});
