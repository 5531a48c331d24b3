import assert from "node:assert/strict";
import { posixTest, runScript, startScript, tempFolder } from "../../support/sandbox.ts";

const JOURNAL = ["host/recording/journal.ts"];
const STAY = 'console.log("ready"); Deno.stdin.readSync(new Uint8Array(1));';

Deno.test("a journal is recovered once its owner is killed, torn or not", async () => {
  using dir = tempFolder();
  const options = { env: { XDG_STATE_HOME: dir.root } };
  const owner = startScript(
    JOURNAL,
    `
    const journal = new irt.Journal({ cwd: "/a", file: "/a/x.irt" });
    journal.write(["1", "undone", "gone"]);
    journal.write(["1"]);
    journal.append("two\\nlines \\udc00");
    ${STAY}`,
    options,
  );
  await owner.until("ready");
  const probe = 'console.log(irt.hasJournal("/a"), irt.recoverJournal("/a"))';
  assert.equal(await runScript(JOURNAL, probe, options), "false undefined\n");
  await owner.kill();
  const [{ name }] = Deno.readDirSync(dir.path("irt/journals"));
  const path = dir.path(`irt/journals/${name}`);
  if (Deno.build.os !== "windows") assert.equal(Deno.statSync(path).mode & 0o777, 0o600);
  Deno.writeTextFileSync(path, '\n[0,"tor', { append: true });
  const output = await runScript(
    JOURNAL,
    `
    const had = [irt.hasJournal("/a"), irt.recoverJournal("/b") !== undefined];
    const found = irt.recoverJournal("/a");
    const twice = irt.recoverJournal("/a") !== undefined;
    found.discard();
    console.log(JSON.stringify([had, found, twice, irt.hasJournal("/a")]));`,
    options,
  );
  const journal = { cwd: "/a", file: "/a/x.irt", steps: ["1", "two\nlines \udc00"] };
  assert.deepEqual(JSON.parse(output), [[true, false], journal, false, false]);
});

Deno.test("only this folder's journal is taken, and a growing one grows in proportion", async () => {
  using dir = tempFolder();
  const output = await runScript(
    JOURNAL,
    `
    const [mine, other, saved] = ["/a", "/b", "/c"].map((cwd) => new irt.Journal({ cwd }));
    const steps = [];
    while (steps.length < 2000) { steps.push("step"); mine.write(steps); }
    other.append("newer");
    saved.append("x");
    saved.write([]);
    for (const journal of [mine, other, saved]) journal.release();
    console.log(irt.recoverJournal("/a").steps.length, irt.hasJournal("/c"));`,
    { env: { XDG_STATE_HOME: dir.root } },
  );
  assert.equal(output, "2000 false\n");
  const sizes = Array.from(
    Deno.readDirSync(dir.path("irt/journals")),
    ({ name }) => dir.read(`irt/journals/${name}`).length,
  );
  assert.ok(sizes.length === 2 && Math.max(...sizes) < 2000 * 20);
});

posixTest("with a missing home, a journal does nothing", async () => {
  using dir = tempFolder();
  const code = 'new irt.Journal({ cwd: "/a" }).append("1"); console.log(irt.hasJournal("/a"))';
  const env = { HOME: dir.path("missing"), XDG_STATE_HOME: "" };
  assert.deepEqual([await runScript(JOURNAL, code, { env }), dir.names()], ["false\n", []]);
});
