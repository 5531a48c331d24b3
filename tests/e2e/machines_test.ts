// Shells that expand nothing, file systems that ignore case, and other versions of Deno.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { isCompatibleDeno } from "../../src/shared/deno/support.ts";
import { assertHas, assertPassed, Project, ROOT } from "../support/irt.ts";

const TEST = "1; _eql(1);";
const running = (stdout: string) =>
  [...stdout.matchAll(/Running: (.*) \*/g)].map(([, path]) => path.replaceAll("\\", "/"));

Deno.test("irt expands a pattern that the shell did not", async () => {
  const files = ["t/b.irt", "t/a.irt", "t/deep/c.irt", "t/node_modules/d.irt", "[id].irt", "i.irt"];
  using project = new Project({
    "t/help.ts": "",
    ...Object.fromEntries(files.map((f) => [f, TEST])),
  });
  const ran = async (...args: string[]) => running((await project.run(args)).stdout);
  const all = ["t/a.irt", "t/b.irt", "t/deep/c.irt"];
  assert.deepEqual(await ran(join("t", "*.irt"), "t/{a,b}.irt"), all.slice(0, 2));
  assert.deepEqual(await ran("t/**/?.irt", "t/*", "t/**"), all);
  assert.deepEqual(await ran("[id].irt"), ["[id].irt"]);
  const { code, stderr } = await project.run(["t/a.irt", "t/*.ts"]);
  assertHas(stderr, "No .irt file matches t/*.ts");
  assert.equal(code, 2);
});

Deno.test("one file in two letter cases runs once, and two such files both run", async () => {
  using project = new Project({ "cart.irt": TEST });
  const ignoresCase = existsSync(project.path("CART.irt"));
  if (!ignoresCase) project.write("CART.irt", TEST);
  assertPassed(await project.run(["cart.irt", "CART.irt", "."]), ignoresCase ? 1 : 2);
});

/** Runs irt's source on a Deno that some code has disguised. */
async function runDisguised(disguise: string) {
  using project = new Project({ "t.irt": TEST, "disguise.js": disguise }, [
    Deno.execPath(),
    ...["run", "-A", "-q", "--preload=./disguise.js", join(ROOT, "cli.ts")],
  ]);
  return await project.run(["t.irt"]);
}

Deno.test("a Deno that is too old, or lacks an internal, is refused at once", async () => {
  const version = (text: string) =>
    `Object.defineProperty(Deno, "version", { value: { deno: "${text}" } });`;
  const refusals = {
    [version("2.8.3")]: "Deno 2.8.3 is too old",
    [version("2.9.1")]: "Deno 2.9.1 is too old",
    "Deno[Deno.internal].core = { ...Deno[Deno.internal].core, createTimer: undefined };":
      "lacks an internal that irt needs (core.createTimer)",
    "delete Deno[Deno.internal];": "lacks an internal",
  };
  for (const [disguise, message] of Object.entries(refusals)) {
    const { code, stdout, stderr } = await runDisguised(disguise);
    assertHas(stderr, "irt: ", message, "irt runs on Deno 2.9.2 to ");
    assert.deepEqual([code, stdout], [2, ""]);
  }
  assertPassed(await runDisguised(version("2.10.0+canary")), 1);
});

Deno.test("a Deno on the path is used only if it is of this minor version and new enough", () => {
  const versions = ["", "2.8.9", "2.9.0", "2.9.1", "2.9.2", "2.9.10+canary", "2.90.2", "3.9.2"];
  assert.deepEqual(versions.filter(isCompatibleDeno), ["2.9.2", "2.9.10+canary"]);
});

Deno.test(
  "a session outlives its working folder",
  { ignore: Deno.build.os === "windows" },
  async () => {
    using project = new Project({ "gone/x": "" });
    const { output, results } = await project.session(
      [
        "const n = 4",
        "Deno.removeSync(Deno.cwd(), { recursive: true })",
        "rr",
        "n",
        "cd ~",
        "n + 1",
      ],
      [],
      { cwd: "gone" },
    );
    assertHas(output, "rr\nThe working folder has been deleted", "n\nThe working folder has been");
    assert.equal(results.at(-1), "5");
  },
);
