import assert from "node:assert/strict";
import { assertHas, assertPassed, Project } from "../support/irt.ts";
import { enter, prompt } from "../support/prompt.ts";

Deno.test("each mode and each kind of result has its colour", async () => {
  using project = new Project({ "t.irt": "function f(n) { irt(binding) }\n" });
  await using terminal = await project.terminal(["t.irt", "-i"]);
  await enter(terminal, 1, '{ const s = "text"; 41 }');
  await enter(terminal, 2, "6 * 7");
  await prompt(terminal, 3);
  const colors = ["*** Running", "03 >>", "#> 41", "=> 42", "const", '"text"'].map((text) =>
    terminal.colorOf(text)
  );
  assert.deepEqual(colors, ["cyan", "magenta", "yellow", "green", "magenta", "green"]);
  terminal.type("f(1)\r");
  await prompt(terminal, 1);
  assert.equal(terminal.colorOf("01 >>"), "yellow");
  terminal.type("irt [n]\r");
  await terminal.waitFor(/\[binding t.irt:1\] > \[inspect Array\]\n01 >>$/);
  assert.equal(terminal.colorOf("01 >>"), "default");
});

Deno.test("a multi-line entry is indented, recalled and edited as one", async () => {
  using project = new Project();
  await using terminal = await project.terminal();
  await enter(terminal, 1, "function f() {");
  await terminal.waitFor("02 ..");
  terminal.type("return 1\r");
  await terminal.waitFor("03 ..");
  terminal.type("}");
  await terminal.waitFor("01 >> function f() {\n02 ..   return 1\n03 .. }");
  terminal.press("enter");
  await prompt(terminal, 4);
  terminal.press("up", "up", "ctrl-e", "backspace");
  terminal.type("2");
  await terminal.waitFor("05 ..   return 2");
  terminal.press("down", "enter");
  await enter(terminal, 7, "f()");
  await terminal.waitFor("=> 2");
});

Deno.test("a paste is one entry, and a tab in it completes nothing", async () => {
  using project = new Project();
  await using terminal = await project.terminal();
  await prompt(terminal, 1);
  terminal.paste("[3, 1, 2]\n.toSorted()\n.at(-1)");
  terminal.press("enter");
  await prompt(terminal, 4);
  assert.deepEqual(terminal.screen().match(/=> .*/g), ["=> 3"]);
  terminal.paste('"Ma\tth".length\ntt\nconst x = 1\nx');
  terminal.press("enter");
  await terminal.waitFor(/=> 5\n +_eql\(5\);\n +=> 1\n +=> 1\n08 >>$/);
});

Deno.test("the cursor keeps its place after wide characters", async () => {
  using project = new Project();
  await using terminal = await project.terminal();
  await prompt(terminal, 1);
  terminal.type('"☂️☂️z"');
  terminal.press("left", "left");
  terminal.type("y");
  await terminal.waitFor(() => {
    const { row, column } = terminal.cursor();
    return terminal.cell(row, column).text === "z" && terminal.cell(row, column - 1).text === "y";
  });
  terminal.press("enter");
  await terminal.waitFor(/=> "☂.*yz"/);
});

Deno.test("Tab completes names, members, commands and paths, and runs no code", async () => {
  using project = new Project({ "some module.ts": "export const n = 5" });
  await using terminal = await project.terminal();
  const completes = async (typed: string, expected: string) => {
    terminal.type(typed);
    terminal.press("tab");
    await terminal.waitFor((screen) =>
      screen.split("\n").findLast((row) => /^\d\d >>/.test(row)).endsWith(expected)
    );
    terminal.press("ctrl-u");
  };
  await enter(
    terminal,
    1,
    "const q = [['a']], hits = [], shop = { get lazy() { return hits.push(1), q }, proxy: new Proxy({}, { ownKeys: () => (hits.push(2), []) }) }, done = 0",
  );
  await prompt(terminal, 2);
  await completes("2 + sho", "2 + shop");
  await completes("1 + shop.la", "shop.lazy");
  await completes("q[0].len", "q[0].length");
  await completes("'text'.toUpp", "toUpperCase");
  await completes("Deno.readTextFileS", "Deno.readTextFileSync");
  await completes("full_l", "full_log");
  await completes('import "./som', "./some module.ts");
  await completes("q.pop().le", "q.pop().le");
  await completes("shop.lazy.le", "shop.lazy.le");
  await completes("shop.proxy.", "shop.proxy.");
  terminal.type("[q.length, hits.length]\r");
  await terminal.waitFor("=> [ 1, 0 ]");
});

Deno.test("late output and errors appear above the prompt, without a key press", async () => {
  using project = new Project();
  await using terminal = await project.terminal();
  const when = (action: string) =>
    `void (async () => { for await (const _ of Deno.watchFs(".")) break; ${action} })()`;
  await enter(
    terminal,
    1,
    when(
      'console.log("logged"); process.stdout.write("written\\n"); setTimeout(() => JSON.parse("?"), 20)',
    ),
  );
  await prompt(terminal, 2);
  terminal.type("1 +");
  await terminal.waitFor("02 >> 1 +");
  project.write("trigger", "");
  await terminal.waitFor(/\nlogged\nwritten\n +ERROR!\n +SyntaxError[^]*\n02 >> 1 \+$/);
  terminal.type(" 1\r");
  await enter(terminal, 3, "x");
  assert.equal(await terminal.exited, 0);
});

Deno.test("Ctrl-C clears a line, stops a loop and abandons an await, with variables kept", async () => {
  using project = new Project();
  await using terminal = await project.terminal([], { rows: 40 });
  await enter(terminal, 1, "let kept = 1");
  await prompt(terminal, 2);
  terminal.type("kept = 2");
  terminal.press("ctrl-c");
  await terminal.waitFor("kept = 2^C");
  const busy = [
    "for (;;);",
    "while (true) try { for (;;); } catch {}",
    "await new Promise((resolve) => setTimeout(resolve, 1e6))",
    "do await null; while (true)",
  ];
  for (const [index, code] of busy.entries()) {
    // One statement, since a Ctrl-C that falls between two ends the entry with no Interrupt.
    await enter(terminal, index + 2, `{ console.log("go" + ${index}); ${code} }`);
    await terminal.waitFor(`go${index}`);
    terminal.press("ctrl-c");
  }
  await enter(terminal, 6, "kept + 100");
  await terminal.waitFor("=> 101");
  assert.equal(terminal.screen().match(/Interrupt:/g).length, 4);
});

Deno.test("code that cannot be stopped is killed, and the steps are replayed", async () => {
  using project = new Project({
    "spin.ts": 'export function spin() { console.log("spinning"); for (;;); }',
  });
  await using terminal = await project.terminal();
  await enter(terminal, 1, 'import { spin } from "./spin.ts"; const kept = 7');
  await enter(terminal, 2, "spin()");
  await terminal.waitFor("spinning");
  terminal.press("ctrl-c");
  await terminal.waitFor("Ctrl-C again");
  terminal.press("ctrl-c");
  await terminal.waitFor("Replay the 2 recorded steps? [Y/n]");
  terminal.press("enter");
  await enter(terminal, 3, "kept + 1");
  await terminal.waitFor("=> 8");
});

Deno.test("running out of memory loses no step", async () => {
  using project = new Project();
  const { stdout } = await project.session(
    ["const kept = 7", "const hog = []; for (;;) hog.push(new Array(1e5).fill(0.5))", "y", "kept"],
    [],
    { env: { DENO_V8_FLAGS: "--max-old-space-size=64" } },
  );
  assertHas(stdout, "The evaluator", "Replayed 2 steps", "=> 7");
});

Deno.test("--recover brings back the steps of a session that was killed", async () => {
  using project = new Project({ "n.ts": "export const n = 3" });
  {
    await using terminal = await project.terminal();
    await enter(terminal, 1, 'import { n } from "./n.ts"');
    await enter(terminal, 2, "n * 2");
    await enter(terminal, 3, "tt doubles");
    await prompt(terminal, 4);
    terminal.kill("SIGKILL");
    await terminal.exited;
  }
  const { results } = await project.session(["n", "save tests/t.irt"], ["--recover"]);
  assert.deepEqual(results, ["3"]);
  assertPassed(await project.run(["tests"]), 1);
  assert.equal((await project.run(["--recover"])).code, 2);
});

Deno.test("leaving with unsaved tests asks first", async () => {
  using project = new Project();
  await using terminal = await project.terminal();
  await enter(terminal, 1, "1");
  await enter(terminal, 2, "tt");
  await prompt(terminal, 3);
  terminal.press("ctrl-d");
  await terminal.waitFor("1 test is not saved. Leave anyway? [y/N]");
  terminal.press("enter");
  await enter(terminal, 3, "x");
  await terminal.waitFor(/\[y\/N\]$/);
  terminal.type("y");
  assert.equal(await terminal.exited, 0);
});

Deno.test("a failure opens a session in a terminal, unless CI or --batch says no", async () => {
  using project = new Project({ "t.irt": "1\n_eql(2)" });
  for (const [args, env] of [[["--batch"], {}], [[], { CI: "true" }]]) {
    await using terminal = await project.terminal(["t.irt", ...args], { env });
    assert.equal(await terminal.exited, 1);
  }
  await using terminal = await project.terminal(["t.irt"]);
  await enter(terminal, 1, "x");
  assert.equal(await terminal.exited, 1);
});

Deno.test("a missing file is created on a yes", async () => {
  using project = new Project();
  await using terminal = await project.terminal(["tests/new.irt"]);
  await terminal.waitFor("Create it?");
  terminal.type("y");
  await enter(terminal, 1, "1");
  await enter(terminal, 2, "save");
  await prompt(terminal, 3);
  assert.equal(project.read("tests/new.irt"), "1;\n");
});

Deno.test("two consoles keep each other's history, whole", async () => {
  using project = new Project({ "~/.irtrc.ts": "export default { tailSize: 3 };" });
  {
    await using first = await project.terminal();
    await using second = await project.terminal();
    await Promise.all([prompt(first, 1), prompt(second, 1)]);
    first.paste("[1,\n 2]");
    first.press("enter");
    await enter(second, 1, "'two'");
    await enter(second, 2, " 'secret'");
    await Promise.all([prompt(first, 3), prompt(second, 3)]);
  }
  await using terminal = await project.terminal();
  await enter(terminal, 1, "history");
  const screen = await prompt(terminal, 2);
  assert.match(screen, /\[1,\n +2\]/);
  assert.ok(screen.includes("'two'") && !screen.includes("secret"));
  assert.ok(project.read("~/.irtrc.ts").startsWith("export default { tailSize: 3 };"));
});

Deno.test("irt runs with a missing home, and a dumb terminal gets a plain prompt", async () => {
  using project = new Project();
  await using terminal = await project.terminal([], {
    env: { TERM: "dumb", HOME: project.path("nowhere/at all") },
  });
  await terminal.waitFor("01 >>");
  terminal.type("[1,\r");
  await terminal.waitFor("02 ..");
  terminal.press("ctrl-c");
  await terminal.waitFor(/\n01 >>$/);
  terminal.type("6 * 7\r");
  await terminal.waitFor("=> 42\n02 >>");
  terminal.press("ctrl-d");
  assert.equal(await terminal.exited, 0);
  assert.ok(!terminal.output().includes("\x1b["));
});

Deno.test("the terminal is restored when irt is told to end", {
  ignore: Deno.build.os === "windows",
}, async () => {
  using project = new Project();
  await using terminal = await project.terminal();
  await prompt(terminal, 1);
  terminal.kill("SIGTERM");
  assert.equal(await terminal.exited, 143);
  assert.equal(terminal.bracketedPaste, false);
});
