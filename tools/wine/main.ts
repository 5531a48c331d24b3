// deno task test:windows [FILE...] [--filter TEXT]: runs tests on deno.exe, under Wine.
import { runTask } from "../build/run.ts";
import { startWine } from "./set_up.ts";

/** What fits in the time that the whole check can spare. */
const DEFAULT_TESTS = ["--parallel", "tests/e2e/"];

await runTask("test:windows", async () => {
  await using wine = await startWine();
  const tests = Deno.args.length > 0 ? Deno.args : DEFAULT_TESTS;
  Deno.exitCode = await wine.deno([
    "test",
    "-A",
    "--no-check",
    "--cached-only",
    "--preload=./tests/support/wine_preload.ts",
    ...tests,
  ]);
});
