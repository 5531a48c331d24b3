// deno task test [OPTION...]: the quick suite. Its tests start irt some 1,500 times, and the bundle
// starts a third sooner than the source. It is also what users run.
import { join } from "node:path";
import { bundleProgram } from "./build/bundle.ts";
import { ROOT, runTask, scratchFolder } from "./build/run.ts";

await runTask("test", async () => {
  using build = scratchFolder();
  if (!Deno.env.has("IRT_BIN")) await bundleProgram(build.path);
  const { code } = await new Deno.Command(Deno.execPath(), {
    args: ["test", "-A", "--no-check", "--parallel", ...Deno.args],
    cwd: ROOT,
    env: { IRT_ENTRY: join(build.path, "cli.js") },
  }).spawn().status;
  Deno.exitCode = code;
});
