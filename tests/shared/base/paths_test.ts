import assert from "node:assert/strict";
import nodePath from "node:path";
import { fileURLToPath } from "node:url";
import * as fc from "npm:fast-check@5.0.1";
import { nearestName } from "../../../src/shared/base/nearest_name.ts";
import * as paths from "../../../src/shared/base/paths.ts";
import { posixTest, runScript, tempFolder } from "../../support/sandbox.ts";

const pieces = ["/", "/", "..", ".", "a", "b c", "é", "%41", "#", "?", "\\", "\t", " ", "~[|]^"];
const path = fc.array(fc.constantFrom(...pieces), { maxLength: 8 }).map((parts) => parts.join(""));

posixTest("paths agree with node:path and survive a URL", () => {
  fc.assert(
    fc.property(path, path, (a, b) => {
      for (const name of ["resolve", "join", "relative"]) {
        assert.equal(paths[name](a, b), nodePath[name](a, b));
      }
      assert.equal(paths.basename(a), nodePath.basename(a));
      assert.equal(nodePath.resolve(paths.dirname(a)), nodePath.resolve(nodePath.dirname(a)));
      const absolute = nodePath.resolve(a);
      assert.equal(fileURLToPath(paths.toFileUrl(absolute)), absolute);
      assert.equal(paths.fromFileUrl(`${paths.toFileUrl(absolute)}?v=1`), absolute);
    }),
    { seed: 1, numRuns: 2000 },
  );
});

posixTest("a file URL is spelled as Deno spells the module's own", async () => {
  using dir = tempFolder();
  const url = paths.toFileUrl(dir.write("a é#?%20 [x]'~.js", "export default import.meta.url"));
  assert.equal((await import(url)).default, url);
});

Deno.test("a path is shown relative only when it is below the working directory", () => {
  assert.equal(paths.displayPath(nodePath.resolve("..x", "a.irt")), nodePath.join("..x", "a.irt"));
  assert.equal(paths.displayPath("../a.irt"), nodePath.resolve("../a.irt"));
});

posixTest("irt's folders follow XDG, and are unknown without a home or permission", async () => {
  const output = await runScript(
    ["shared/base/paths.ts"],
    `
    console.log(irt.cacheDir(), irt.stateDir(), irt.expandHome("~/a"));
    Deno.env.set("HOME", "/h");
    console.log(irt.expandHome("~/a"), irt.expandHome("~a"), irt.stateDir().startsWith("/h/"));
    Deno.permissions.revokeSync({ name: "env" });
    console.log(irt.homeDir());`,
    { env: { HOME: "", XDG_CACHE_HOME: "/c", XDG_STATE_HOME: "relative" } },
  );
  assert.equal(output, "/c/irt undefined ~/a\n/h/a ~a true\nundefined\n");
});

Deno.test("the nearest name is offered only when one is near", () => {
  const names = ["tailSize", "historySize", "historyFile", "echo", "x"];
  const nearest = ["tail_size", "histroyFile", "ehco", "tail", "banana", "y"].map((name) =>
    nearestName(name, names)
  );
  assert.deepEqual(nearest, ["tailSize", "historyFile", "echo", "tailSize", undefined, undefined]);
});
