import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { assertHas, assertPassed, Project } from "../../../support/irt.ts";
import { enter, prompt } from "../../../support/prompt.ts";

// Windows takes its zone and language from the system alone.
const ignore = Deno.build.os === "windows";
const ABROAD = { env: { TZ: "Asia/Kolkata", LC_ALL: "fr_FR.UTF-8" } };

Deno.test("a sound recording replays, though it reads files, variables, the clock and chance", async () => {
  using project = new Project({ "data.txt": "tea", "d/in.txt": "cup" });
  const { output } = await project.session(
    [
      `[Deno.readTextFileSync("data.txt"), process.env.SHOP, Date.now() > 0, Math.random() < 1]`,
      "tt",
      `console.log("only" + " once")`,
      `Deno.chdir("d"); Deno.readTextFileSync("in.txt")`,
      "tt",
      "save ../t.irt",
      "save",
      "conf verifyOnSave false",
      "Math.random()",
      "tt",
      "save",
    ],
    [],
    { env: { SHOP: "1" } },
  );
  assertHas(output, "t.irt\nIt replays.\n", "There is nothing new to save.\n0", "Saved 1 test");
  assert.equal(output.match(/replay|only once/g)!.length, 2, output);
});

Deno.test(
  "each test that will not replay is named, with its part, cause and remedy",
  { ignore },
  async () => {
    using project = new Project();
    const { output } = await project.session([
      "({ id: crypto.randomUUID(), n: 1 })",
      `tt "makes an id"`,
      `Math.floor(Date.now() / 864e5) + " days"`,
      "tt",
      "new Date(0).getHours()",
      "tt",
      "[(1234.5).toLocaleString()]",
      "tt",
      "const a = [1, 2]",
      "p a.pop()",
      "a",
      "tt",
      "({ pid: Deno.pid })",
      "tt",
      "Math.random() < 0.5",
      "tt",
      "1 + 1",
      "tt",
      `Deno.readTextFileSync(Deno.cwd() + "/nope")`,
      "te",
      "save t.irt",
    ]);
    assertHas(
      output,
      "Note: This changes something, and is not in the log (it is a command).",
      "Saved ",
      `t.irt:5 "makes an id" will not replay: id changes by chance.`,
      "Remedy: loosen",
      "t.irt:8 will not replay: its value changes since it reads the clock.",
      "Remedy: freeze",
      "t.irt:11 will not replay in another zone: its value changes with the time zone.",
      "t.irt:14 will not replay in another language: _[0] changes with the language.",
      "t.irt:18 will not replay: its value changes, probably since a step is missing from the log.",
      "p a.pop()  (it is a command)",
      "t.irt:21 will not replay: pid changes by chance.",
      "Remedy: loosen stops checking what changes.\n",
      "t.irt:24 will not replay: its value changes by chance.",
      `t.irt:30 will not replay in another folder: its error holds a path of this machine, ${project.dir}.`,
    );
    assert.doesNotMatch(output, /t\.irt:27|It replays/);
  },
);

Deno.test("an effect that the log left out is reported, and is never loosened away", async () => {
  using project = new Project({ "m.ts": "export const take = (list) => list.pop();" });
  const { output } = await project.session([
    `import { take } from "./m.ts"`,
    "const a = [1, 2, 3, 4]",
    "a.push(1), null.x",
    "irt a",
    "take(this)",
    "take(this)",
    "x",
    "take(a)",
    "undo",
    "({ a, id: Math.random() })",
    "tt",
    "save t.irt",
    "loosen",
  ]);
  assertHas(
    output,
    "Note: This changes something, and is not in the log (it threw).",
    "will not replay: a and id change, probably since a step is missing from the log.",
    "a.push(1), null.x;  (it threw)",
    "take(this);  (it was typed in the inspect session)",
    "take(a);  (it was undone)",
    "There is nothing to loosen",
  );
});

Deno.test(
  "loosen and freeze mend what the trial has named, for any machine",
  { ignore },
  async () => {
    using project = new Project({ "m.ts": "export const born = Date.now();" });
    const { output } = await project.session([
      `({ id: crypto.randomUUID(), n: 1 })`,
      "tt",
      `[Deno.cwd() + "/a.txt", new URL("file://" + Deno.cwd())]`,
      "tt",
      `new (class Job { at = Deno.cwd() })()`,
      "tt",
      `Deno.readTextFileSync(Deno.cwd() + "/nope")`,
      "te",
      "save t.irt",
      "loosen",
      `import { born } from "./m.ts"`,
      "const made = [born, new Date().getHours(), Math.random()]",
      "tt",
      "save",
      "freeze",
      "made",
      "tt",
      "save",
    ]);
    assertHas(
      output,
      "_any(String), n: 1",
      "It replays.",
      "freeze_time(",
      "It replays.",
      "It replays.",
    );
    assert.match(
      project.read("t.irt"),
      /^\/\/.*\n\nfreeze_time\(".*Z", { zone: ".*" }\);\nseed_random\(1\);\n/,
    );
    using other = new Project({ "t.irt": project.read("t.irt"), "m.ts": project.read("m.ts") });
    assertPassed(await other.run(["t.irt"], ABROAD), 6);
  },
);

Deno.test("freeze alone records the present moment and zone", { ignore }, async () => {
  using project = new Project();
  const entries = [
    "freeze",
    "[new Date().toISOString(), new Date().getHours(), Math.random()]",
    "tt",
  ];
  const { output } = await project.session([...entries, "save t.irt"], [], {
    env: { TZ: "America/Lima" },
  });
  assertHas(output, `{ zone: "America/Lima" });`, "seed_random(1);", "It replays.");
  assertPassed(await project.run(["t.irt"], ABROAD), 1);
});

Deno.test("a trial repeats no effect and raises no alarm for one; verify asks first", async () => {
  using project = new Project();
  const { output } = await project.session([
    `let note = "written"`,
    `try { Deno.writeTextFileSync("log.txt", "x", { append: true }) } catch { note = "refused" }`,
    "note",
    "tt",
    "save t.irt",
    "verify",
    "n",
    "cat log.txt",
    "verify",
    "y",
  ]);
  assertHas(
    output,
    `irt could not check it: the steps need write access to "log.txt", which a trial refuses. verify`,
    "Its effects will happen again. [y/N] n\nNot run.",
    "\nx\n",
    "It replays.",
  );
  assert.doesNotMatch(output, /will not replay/);
  assert.equal(project.read("log.txt"), "xx");
});

Deno.test("programs and connections are refused too", async () => {
  using project = new Project();
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const steps = [
    `new Deno.Command(Deno.execPath(), { args: ["--version"] }).outputSync().code`,
    `(await Deno.connect({ hostname: "127.0.0.1", port: ${listener.addr.port} })).close()`,
  ];
  const { output } = await project.session(steps.flatMap((step) => [step, "save t.irt", "undo"]));
  assertHas(output, "need run access", "need net access");
  assert.doesNotMatch(output, /replay/);
});

Deno.test("a trial has no permission that the session lacks", async () => {
  using project = new Project({ "~/secret.txt": "s" });
  const read = `Deno.readTextFileSync(${JSON.stringify(project.path("~/secret.txt"))})`;
  const { output } = await project.session([read, "te", "save t.irt"], ["--restrict"]);
  assertHas(output, '_throws("NotCapable', "It replays.");
});

Deno.test("steps saved in the middle of a file leave its _ to the tests below", async () => {
  using project = new Project({ "t.irt": "6 * 7\nirt()\n_eql(42)\n_ + 1\nirt()\n5\n_eql(5)\n" });
  const entries = [`"a"`, "tt", "save", "x", `String(1)`, "save", "x"];
  const session = await project.session(entries, ["-i", "t.irt"]);
  assertHas(session.output, "It replays.", "It replays.", "All 2 TESTs are OK!");
  assert.equal(
    project.read("t.irt"),
    `6 * 7\n\n__[0] = _;\n"a";\n_eql("a");\n__[0];\n\nirt()\n_eql(42)\n_ + 1\n\nString(1);\nirt()\n5\n_eql(5)\n`,
  );
  assertPassed(await project.run(["t.irt"]), 3);
});

Deno.test("in a terminal one key applies a remedy, and Ctrl-C skips a trial", async () => {
  using project = new Project();
  await using terminal = await project.terminal([], { rows: 50 });
  await enter(terminal, 1, "({ id: crypto.randomUUID() })");
  await enter(terminal, 2, "tt");
  await enter(terminal, 3, "save t.irt");
  await terminal.waitFor("Press l to loosen, f to freeze, or Enter to leave it:");
  terminal.type("l");
  await terminal.waitFor("It replays.");
  assertHas(project.read("t.irt"), "_eql({ id: _any(String) });");
  // Only a trial is without this permission.
  await enter(
    terminal,
    4,
    `while (Deno.permissions.querySync({ name: "run" }).state !== "granted");`,
  );
  await enter(terminal, 5, "save u.irt");
  await terminal.waitFor("u.irt\nReplaying it as a trial. Ctrl-C skips that.");
  terminal.press("ctrl-c");
  await terminal.waitFor("The trial was skipped.");
  await prompt(terminal, 6);
  assert.ok(existsSync(project.path("u.irt")));
});

Deno.test("a test of code that was edited since is not blamed on the log", async () => {
  using project = new Project({ "m.ts": "export const n = 1;" });
  const { output } = await project.session([
    `import { n } from "./m.ts"`,
    "n",
    "tt",
    `p Deno.writeTextFileSync("m.ts", "export const n = 22;")`,
    "refresh",
    "save t.irt",
  ]);
  assertHas(
    output,
    "t.irt:5 will not replay: its value changes, since the code in m.ts has changed.",
  );
});

Deno.test("loosen keeps an id that several tests share", async () => {
  const shop = `export const create = () => ({ id: crypto.randomUUID() });
    export const read = (id) => ({ link: "/orders/" + id });`;
  using project = new Project({ "shop.ts": shop });
  const start = ['import { create, read } from "./shop.ts"'];
  const steps = ["const order = create()", "tt", "read(order.id)", "tt", "create()", "tt"];
  await project.session([...start, ...steps, "save t.irt", "loosen", ...steps, "save", "loosen"]);
  const saved = project.read("t.irt");
  assertHas(saved, '_any(String, "uid1")', "(?<uid1>", "id: _any(String) }", "(?<uid2>");
  assertPassed(await project.run(["t.irt"]), 6);
  project.write("shop.ts", shop.replace("+ id", "+ crypto.randomUUID()"));
  assertHas((await project.run(["t.irt"])).output, "changed: link", "4 OK, 2 DIFFs");
});

Deno.test("loosen is offered only where it works, and random keys are put down to chance", async () => {
  using project = new Project();
  const { output } = await project.session([
    ...["({ [crypto.randomUUID()]: 1 })", "tt", "({ [Deno.cwd()]: 1 })", "tt"],
    "save t.irt",
  ]);
  assertHas(output, "change by chance", "Remedy: freeze", "test a relative path");
  assert.doesNotMatch(output, /loosen/);

  const steps = ["new Set([Deno.cwd()])", "tt", "class A { m = new Map([[Deno.cwd(), 1]]) }"];
  const loosened = await project.session([...steps, "new A()", "tt", "save u.irt", "loosen"]);
  assertHas(loosened.output, "It replays.");
});
