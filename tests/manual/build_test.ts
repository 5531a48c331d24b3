import assert from "node:assert/strict";
import { join } from "node:path";
import { stampCompiler } from "../../tools/build/bundle.ts";
import { Project, ROOT } from "../support/irt.ts";

const IDENTITY = "src/host/compiler/identity.ts";

Deno.test("an upgrade in place does not use the code that the old build has cached", () => {
  const stamped = (rewriter: string): string => {
    using stage = new Project({
      [IDENTITY]: Deno.readTextFileSync(join(ROOT, IDENTITY)),
      "src/host/compiler/rewriter.ts": rewriter,
    });
    stampCompiler(stage.path(""));
    return stage.read(IDENTITY);
  };
  assert.equal(stamped("old"), stamped("old"));
  assert.notEqual(stamped("old"), stamped("new"));
});
